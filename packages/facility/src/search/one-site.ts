// With one site to choose, the best is simply the one with the most contributions, if each client's
// dual is what it would pay without it. Planes rule out whole regions of candidates at a time.
import type { Incumbent } from '../bounds/branching.js';
import { roundingMargin } from '../bounds/lagrangian.js';
import type { Costs } from '../costs/costs.js';
import type { Siting } from '../problem/plan.js';
import { sumAt, sumOf } from '../problem/sums.js';
import { select } from '../lists/select.js';

/** Each pass takes this many times the candidates of the last, whose best site sets its thresholds. */
const GROWTH = 32;
/** A tangent takes as long as pricing this many sites. */
const TANGENT_WORK = 4;

/** Improves `incumbent`, and returns a bound that meets it unless the costs were dearer than expected. */
export function bestSingleSite(
  costs: Costs,
  siting: Siting,
  incumbent: Pick<Incumbent, 'cost' | 'consider'>,
): number {
  const { workspace, candidates, demand } = costs;
  const { keepOpen, openingCosts } = siting;
  const kept = new Set(keepOpen);
  let others = select(workspace, candidates, (site) => !kept.has(site));
  const thresholds = workspace.floats(candidates.length);
  const sums = workspace.floats(candidates.length);
  const duals = workspace.floats(costs.clients, Infinity);
  if (kept.size > 0) duals.set(costs.nearest(keepOpen, 1).costs[0]);
  const without = duals.slice();
  if (kept.size === 0) others = withoutRuledOut(costs, openingCosts, others, sums);
  for (let count = GROWTH; ; count *= GROWTH) {
    const { cost } = incumbent;
    const ceiling = Math.min(siting.penalty, 2 * cost);
    const dearest = costs.dearest();
    for (let j = 0; j < duals.length; j++)
      duals[j] = Math.min(without[j], ceiling, costs.forbids ? Infinity : demand[j] * dearest);
    const total = sumOf(duals) + sumAt(openingCosts, keepOpen);
    const stride = Math.ceil(others.length / count);
    let at = 0;
    const sites = select(workspace, others, () => at++ % stride === 0);
    for (const site of sites) thresholds[site] = total + openingCosts[site] - cost;
    costs.contributions(duals, sites, thresholds, 0, sums);
    const saving = (site: number): number => sums[site] - openingCosts[site];
    const best = sites.reduce((a, b) => (saving(b) > saving(a) ? b : a));
    incumbent.consider(Uint32Array.from([...keepOpen, best]));
    const drowned = incumbent.cost < 1e-3 * cost;
    // Against a far dearer plan, the sums were too coarse to tell the good sites apart.
    if (stride === 1 && !drowned)
      return total - saving(best) - roundingMargin(duals.length) * total;
  }
}

/**
 * Without other sites the cost is convex in the position, so the tangent at one candidate rules out
 * about half of the others in few dims. It goes on for as long as that is quicker than pricing them.
 */
function withoutRuledOut(
  costs: Costs,
  openingCosts: Float64Array,
  sites: Uint32Array,
  sums: Float64Array,
): Uint32Array {
  const dearest = costs.dearest();
  const duals = costs.workspace.copy(
    Float64Array,
    costs.demand.map((demand) => 2 * demand * dearest),
  );
  const margin = 4 * roundingMargin(duals.length) * sumOf(duals);
  sums.fill(Infinity);
  for (
    let turn = 1, best = -Infinity, credit = TANGENT_WORK * GROWTH;
    costs.cutByTangent && credit > 0 && sites.length > GROWTH;
    turn++
  ) {
    // The golden ratio spreads the turns over the sites.
    const site = sites[Math.floor(((turn * 0.618034) % 1) * sites.length)];
    costs.cutByTangent(duals, site, sites, sums);
    if (sums[site] < Infinity) best = Math.max(best, sums[site] - openingCosts[site]);
    const left = select(
      costs.workspace,
      sites,
      (other) => sums[other] - openingCosts[other] >= best - margin,
    );
    credit = Math.min(TANGENT_WORK * GROWTH, credit + sites.length - left.length - TANGENT_WORK);
    sites = left;
  }
  return sites;
}
