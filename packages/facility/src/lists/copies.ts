// Addresses are often geocoded to one point for each postal code. Such copies of a candidate all open
// at once in the relaxation and make it swing, so only one of them is considered.
import type { Costs } from '../costs/costs.js';
import type { Siting } from '../problem/plan.js';
import { sumOf } from '../problem/sums.js';
import { select } from './select.js';

/** Moving sites by this share of the mean distance changes a cost by far less than the bound's margin for rounding. */
const NEGLIGIBLE = 1e-14;

/** Candidates among which there is an optimal plan, `open` among them. No plan costs less than `least`. */
export function withoutCopies(
  costs: Costs,
  { openingCosts, k }: Siting,
  open: Uint32Array,
  least: number,
): Uint32Array {
  const { candidates } = costs;
  // To reach k, a second cheap site at one place may be better than a dear one elsewhere.
  if (k !== undefined && openingCosts.some((cost) => cost !== openingCosts[0])) return candidates;
  const originals = costs.originals?.((NEGLIGIBLE * least) / (sumOf(costs.demand) || 1));
  if (!originals) return candidates;
  const chosen = originals.slice();
  for (const site of open) chosen[originals[site]] = site;
  originals.forEach((original, site) => {
    if (openingCosts[site] < openingCosts[chosen[original]]) chosen[original] = site;
  });
  const isOpen = new Set(open);
  return select(
    costs.workspace,
    candidates,
    (site) => chosen[originals[site]] === site || isOpen.has(site),
  );
}
