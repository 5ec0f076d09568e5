// Addresses are often geocoded to one point for each postal code. Such copies of a candidate all open
// at once in the relaxation and make it swing, so only one of them is considered.
import type { Costs } from '../costs/costs.js';
import type { Siting } from '../problem/plan.js';
import { select } from './select.js';

/** Candidates among which there is an optimal plan. They include `open`, which holds those to keep open. */
export function withoutCopies(
  costs: Costs,
  { openingCosts, k }: Siting,
  open: Uint32Array,
): Uint32Array {
  const { candidates } = costs;
  // To reach k, a second cheap site at one place may be better than a dear one elsewhere.
  if (k !== undefined && openingCosts.some((cost) => cost !== openingCosts[0])) return candidates;
  const originals = costs.originals();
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
