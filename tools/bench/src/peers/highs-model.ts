// Facility location as a mixed-integer program, solved by HiGHS: the independent reference.
import { createRequire } from 'node:module';

export interface Model {
  /** What each client pays at each site, demand included. Infinity forbids the pair. */
  costs: readonly (readonly number[])[];
  openingCosts: readonly number[];
  keepOpen?: readonly number[];
  k?: number;
  /** Lets sites open in part: the linear relaxation. */
  relaxed?: boolean;
}

interface Highs {
  solve(problem: string, options: object): { Status: string; ObjectiveValue: number };
}

/** Loads HiGHS, and gives a function from a model to its optimum, or Infinity if it has none. */
export async function loadHighs(): Promise<(model: Model) => number> {
  const highs = await (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
  return (model) => {
    const { Status, ObjectiveValue } = highs.solve(lpText(model), {
      mip_rel_gap: 0,
      output_flag: false,
    });
    if (Status === 'Infeasible') return Infinity;
    if (Status !== 'Optimal') throw new Error(`HiGHS ended with the status ${Status}`);
    return ObjectiveValue;
  };
}

/** The strong formulation: each assignment is bounded by its own site. */
function lpText({ costs, openingCosts, keepOpen = [], k, relaxed }: Model): string {
  const sites = openingCosts.map((_, i) => `y${i}`);
  const rows = costs.map((row, j) =>
    row.flatMap((cost, i) =>
      cost < Infinity ? [{ cost, name: `x${j}_${i}`, site: sites[i] }] : [],
    ),
  );
  return [
    'Minimize',
    [
      ...openingCosts.map((cost, i) => `${cost} ${sites[i]}`),
      ...rows.flat().map(({ cost, name }) => `${cost} ${name}`),
    ].join('\n + '),
    'Subject To',
    ...rows.map((row) => `${row.map(({ name }) => name).join('\n + ')} = 1`),
    ...rows.flat().map(({ name, site }) => `${name} - ${site} <= 0`),
    ...keepOpen.map((i) => `${sites[i]} = 1`),
    ...(k === undefined ? [] : [`${sites.join('\n + ')} = ${k}`]),
    ...(relaxed ? ['Bounds', ...sites.map((site) => `${site} <= 1`)] : ['Binary', ...sites]),
    'End',
  ].join('\n');
}
