// From a set of open sites to who is served where, and at what cost.
import type { Costs, Nearest } from '../costs/costs.js';
import type { Problem } from './problem.js';
import { sumAt } from './sums.js';

/** The rules for opening sites. */
export interface Siting extends Pick<Problem, 'openingCosts' | 'keepOpen' | 'k'> {
  /** What a client pays whom no open site may serve: more than any plan that serves everyone. */
  penalty: number;
}

/** Some open sites, as the solver sees them: its clients are in the order of their `Costs`. */
export interface Plan {
  open: Uint32Array;
  /** For each client, its nearest open site or `NO_SITE`, and what it pays. */
  site: Uint32Array;
  paid: Float64Array;
  cost: number;
  unserved: number;
}

/** The arrays of the result lie in the workspace. */
export function evaluate(costs: Costs, siting: Siting, open: Uint32Array): Plan {
  return planFrom(siting, open, costs.nearest(open, 1));
}

export function planFrom(
  { openingCosts, penalty }: Siting,
  open: Uint32Array,
  nearest: Nearest,
): Plan {
  const paid = nearest.costs[0];
  let cost = 0;
  let unserved = 0;
  for (let j = 0; j < paid.length; j++) {
    if (paid[j] === Infinity) {
      paid[j] = penalty;
      unserved++;
    }
    cost += paid[j];
  }
  return { open, site: nearest.site, paid, cost: cost + sumAt(openingCosts, open), unserved };
}

/** Copies a plan into the arrays of another, which outlive its own. */
export function copyInto<T extends Pick<Plan, 'site' | 'paid'>>(
  { site, paid }: Pick<Plan, 'site' | 'paid'>,
  plan: T,
): T {
  site.set(plan.site);
  paid.set(plan.paid);
  return { ...plan, site, paid };
}
