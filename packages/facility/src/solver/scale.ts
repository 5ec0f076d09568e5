// A large exponent takes costs out of the range of float64. Distances are then measured in a unit
// in which the plan costs about 1, and opening costs are scaled to match.
import { fromInput, toInput, type Numbering } from '../costs/numbering.js';
import { distancesOf } from '../costs/space.js';
import type { Plan, Siting } from '../problem/plan.js';
import { sumAt } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';

/** A plan's cost may be this far from 1, which leaves room for all pairs that matter beside it. */
const RANGE = 1e120;
/** Dearer sites count as costing this, which only lowers the bound. */
const DEAREST_SITE = 1e270;

/** The rules for opening sites, in the solver's numbering and in this scale. */
export function scaledSiting(
  { openingCosts, keepOpen, k, space }: Problem,
  numbering: Numbering,
  scale: number,
): Siting {
  const log = space.power.exponent * Math.log(scale);
  const scaled = new Float64Array(openingCosts.length);
  for (let site = 0; site < scaled.length; site++) {
    const cost = openingCosts[numbering.candidateOrder[site]];
    scaled[site] = scale === 1 ? cost : Math.min(DEAREST_SITE, Math.exp(Math.log(cost) + log));
  }
  return { openingCosts: scaled, keepOpen: fromInput(numbering, keepOpen), k, penalty: Infinity };
}

/** The factor for distances to change to, or undefined if the present one serves. */
export function betterScale(
  { space, demand, openingCosts }: Problem,
  numbering: Numbering,
  plan: Plan,
  scale: number,
): number | undefined {
  const { exponent } = space.power;
  if (exponent === 1 || plan.unserved > 0 || (plan.cost > 1 / RANGE && plan.cost < RANGE))
    return undefined;
  let longest =
    sumAt(
      openingCosts,
      plan.open.map((site) => numbering.candidateOrder[site]),
    ) **
    (1 / exponent);
  distancesOf(space, toInput(numbering, plan.site)).forEach((distance, client) => {
    if (demand[client] > 0) longest = Math.max(longest, distance);
  });
  // With extreme demands, the cost can be out of range although the scale is right.
  return longest > 1e-300 && Math.abs(exponent * Math.log10(longest * scale)) > 10
    ? 1 / longest
    : undefined;
}
