// Facility location as a mixed-integer program, solved by HiGHS: the independent reference.
import { createRequire } from 'node:module';

export interface Model {
  /** What each client pays at each site, demand included. Infinity forbids the pair. */
  costs: readonly (readonly number[])[];
  openingCosts: readonly number[];
  keepOpen?: readonly number[];
  k?: number;
  capacity?: ArrayLike<number>;
  load?: ArrayLike<number>;
  /** Whether each client goes to one site, under capacities. */
  whole?: boolean;
  /** What each client pays if it is not served, demand included. */
  penalties?: ArrayLike<number>;
  /** Lets sites open in part: the linear relaxation. */
  relaxed?: boolean;
}

interface Highs {
  solve(problem: string, options: object): { Status: string; ObjectiveValue: number };
}

/** When HiGHS may stop before it has proven the optimum. */
export interface Patience {
  seconds: number;
  /** A cost that is good enough. */
  target: number;
}

/** Loads HiGHS, and gives a function from a program in its LP format to the best value found, or Infinity if there is none. */
export async function loadSolver(): Promise<(program: string, patience?: Patience) => number> {
  const highs = await (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
  return (program, patience) => {
    const { Status, ObjectiveValue } = highs.solve(program, {
      mip_rel_gap: 0,
      output_flag: false,
      ...(patience && { time_limit: patience.seconds, objective_target: patience.target }),
    });
    if (Status === 'Infeasible') return Infinity;
    if (Status !== 'Optimal' && !patience) throw new Error(`HiGHS ended with the status ${Status}`);
    return ObjectiveValue;
  };
}

/** Gives a function from a model to the least cost found, or Infinity if there is none. */
export async function loadHighs(): Promise<(model: Model, patience?: Patience) => number> {
  const solve = await loadSolver();
  return (model, patience) =>
    !model.penalties && model.costs.some((row) => row.every((cost) => cost === Infinity))
      ? Infinity
      : solve(lpText(model), patience);
}

/** The strong formulation: each assignment is bounded by its own site, and the open capacity covers the load. */
function lpText(model: Model): string {
  const {
    costs,
    openingCosts,
    keepOpen = [],
    k,
    relaxed,
    capacity,
    load = [],
    whole,
    penalties,
  } = model;
  const sites = openingCosts.map((_, i) => `y${i}`);
  const rows = costs.map((row, j) =>
    row.flatMap((cost, i) =>
      cost < Infinity ? [{ cost, name: `x${j}_${i}`, site: sites[i] }] : [],
    ),
  );
  const left = penalties ? costs.map((_, j) => ({ cost: penalties[j], name: `u${j}` })) : [];
  const total = Array.from(load).reduce((sum, size) => sum + size, 0);
  const holds = (i: number): number => Math.min(total, capacity?.[i] ?? total);
  const capacityRows = sites.map((site, i) => {
    const terms = costs.flatMap((row, j) => (row[i] < Infinity ? `+ ${load[j]} x${j}_${i}` : []));
    return `${terms.join('\n ')} - ${holds(i)} ${site} <= 0`;
  });
  if (!penalties)
    capacityRows.push(`${sites.map((site, i) => `${holds(i)} ${site}`).join('\n + ')} >= ${total}`);
  const binary = [...sites, ...(whole ? rows.flat().map(({ name }) => name) : [])];
  return [
    'Minimize',
    [
      ...openingCosts.map((cost, i) => `${cost} ${sites[i]}`),
      ...[...rows.flat(), ...left].map(({ cost, name }) => `${cost} ${name}`),
    ].join('\n + '),
    'Subject To',
    ...rows.map(
      (row, j) => `${[...row, ...left.slice(j, j + 1)].map(({ name }) => name).join('\n + ')} = 1`,
    ),
    ...rows.flat().map(({ name, site }) => `${name} - ${site} <= 0`),
    ...(capacity ? capacityRows : []),
    ...keepOpen.map((i) => `${sites[i]} = 1`),
    ...(k === undefined ? [] : [`${sites.join('\n + ')} = ${k}`]),
    ...(relaxed ? ['Bounds', ...sites.map((site) => `${site} <= 1`)] : ['Binary', ...binary]),
    'End',
  ].join('\n');
}
