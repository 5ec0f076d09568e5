// Covering as a mixed-integer program, solved by HiGHS: the independent reference.
import { loadSolver, type Patience } from './highs-model.js';

export interface CoverModel {
  /** For each client, the sites that cover it. */
  rows: readonly (readonly number[])[];
  demand: readonly number[];
  openingCosts: readonly number[];
  keepOpen?: readonly number[];
  k?: number;
  share?: number;
  capacity?: readonly number[];
  load?: readonly number[];
  split?: boolean;
}

/** Gives a function from a model to the most demand with k, and else to the least cost or Infinity. */
export async function loadHighsCover(): Promise<
  (model: CoverModel, patience?: Patience) => number
> {
  const solve = await loadSolver();
  return (model, patience) => solve(lpText(model), patience);
}

/** The model of Church and ReVelle: x says how far a client is covered. Under capacities, z says by whom. */
function lpText({
  rows,
  demand,
  openingCosts,
  keepOpen = [],
  k,
  share = 1,
  capacity,
  load = demand,
  split,
}: CoverModel): string {
  const sum = (terms: string[]): string => terms.join('\n + ') || '0 y0';
  const sites = openingCosts.map((_, i) => `y${i}`);
  const covered = sum(demand.map((weight, j) => `${weight} x${j}`));
  const pairs = capacity
    ? rows.flatMap((row, j) => row.map((i) => ({ i, j, name: `z${j}_${i}` })))
    : [];
  const needed = share * demand.reduce((a, b) => a + b);
  return [
    k === undefined
      ? `Minimize\n${sum(sites.map((site, i) => `${openingCosts[i]} ${site}`))}`
      : `Maximize\n${covered}`,
    'Subject To',
    k === undefined ? `${covered} >= ${needed * (1 - 1e-12)}` : `${sum(sites)} = ${k}`,
    ...rows.map(
      (row, j) => `${sum(row.map((i) => (capacity ? `z${j}_${i}` : sites[i])))} - x${j} >= 0`,
    ),
    ...pairs.map(({ i, name }) => `${name} - ${sites[i]} <= 0`),
    ...(capacity ?? []).map(
      (holds, site) =>
        `${sum(pairs.filter(({ i }) => i === site).map(({ j, name }) => `${load[j]} ${name}`))} <= ${holds}`,
    ),
    ...keepOpen.map((i) => `${sites[i]} = 1`),
    'Bounds',
    ...demand.map((_, j) => `x${j} <= 1`),
    'Binary',
    ...sites,
    ...(split ? [] : pairs.map(({ name }) => name)),
    'End',
  ].join('\n');
}
