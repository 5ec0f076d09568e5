// The relaxation and the local search on one set of lists, as branch and bound takes them.
import type { Random } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import type { Columns } from '../lists/columns.js';
import { sumOf } from '../problem/sums.js';
import { LocalSearch } from '../search/local-search.js';
import { roundSites } from '../search/rounding.js';
import { BRANCHING } from '../solver/budgets.js';
import type { Branchable, Incumbent } from './branching.js';
import type { Duals } from './lagrangian.js';
import { Relaxation, type ClientScales } from './relaxation.js';

/** The lists must reach to the caps of `scales`. `y` is by candidate. */
export function branchableLists(
  costs: Costs,
  { lists, sites, siting }: Columns,
  start: Duals & { y: Float64Array; typical: number },
  scales: ClientScales,
  incumbent: Incumbent,
  random: Random,
): Branchable {
  const { workspace, clock } = costs;
  const duals = {
    values: workspace.copy(Float64Array, start.values),
    multiplier: start.multiplier,
  };
  const relaxation = new Relaxation(
    workspace,
    clock,
    lists,
    siting.openingCosts,
    siting.k,
    duals,
    scales,
    start.typical,
  );
  const search = new LocalSearch(costs, lists, siting, scales.caps, random, incumbent.cost);
  const own = workspace.floats(sites.length);
  const state = { ...duals, y: relaxation.iterate.y };
  sites.forEach((site, column) => (state.y[column] = start.y[site]));
  return {
    ...{ sites, siting, state },
    fix: (column, y) => relaxation.fix(column, y),
    step() {
      relaxation.multiplier = state.multiplier;
      const mean = relaxation.step(BRANCHING.steps, BRANCHING.gain);
      state.multiplier = relaxation.multiplier;
      return mean;
    },
    price({ values }, sums) {
      workspace.kernels.sumColumns({ lists, duals: values, sums: own });
      workspace.charge(lists.rows.length + 100 * lists.sites);
      sums.set(own);
      return [sumOf(values), 0];
    },
    round({ values, y }) {
      roundSites(lists, y, values, siting.k, 0, random, search.status);
      const { open, cost } = search.start().descend().plan();
      if (cost < incumbent.cost * (1 - 1e-12) && open.length > 0)
        incumbent.consider(open.map((column) => sites[column]));
    },
  };
}
