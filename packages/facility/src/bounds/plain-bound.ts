// The bound that needs no search: the cheapest sites, and every client at its cheapest candidate.
import { NO_SITE } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import { nearestCandidate } from '../costs/space.js';
import type { Siting } from '../problem/plan.js';
import { sumAt, sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';

/** For each client, its nearest of all candidates and what it would pay there. */
export interface Cheapest {
  site: Uint32Array;
  paid: Float64Array;
}

/** If the clock strikes first, each client gets some candidate, and is taken to pay nothing. */
export function findCheapest({ space }: Problem, costs: Costs): Cheapest {
  const { workspace, clock, candidates, clients } = costs;
  const { clientOrder } = costs.numbering;
  const known = space.selfServed ? undefined : clock.attempt(() => costs.nearest(candidates, 1));
  if (known) {
    // This names the client that has none.
    if (known.site.includes(NO_SITE))
      nearestCandidate(space, clientOrder[known.site.indexOf(NO_SITE)]);
    return { site: known.site, paid: known.costs[0] };
  }
  const site = workspace.words(clients);
  if (space.selfServed) site.set(candidates);
  else
    for (let j = 0; j < clients; j++)
      site[j] = candidates[Math.floor((j * candidates.length) / clients)];
  return { site, paid: workspace.floats(clients) };
}

/** The sites that cost least to open, among all sets that the problem allows and that hold `given`. */
export function cheapestSites(
  { openingCosts, keepOpen, k = 1 }: Omit<Siting, 'penalty'>,
  given: Iterable<number> = keepOpen,
): Uint32Array {
  const open = new Set(given);
  const missing = k - open.size;
  if (missing > 0) {
    const others = openingCosts.slice();
    for (const site of open) others[site] = Infinity;
    const limit =
      missing === 1 ? others.reduce((a, b) => Math.min(a, b)) : others.sort()[missing - 1];
    for (let site = 0; site < others.length; site++) if (openingCosts[site] < limit) open.add(site);
    for (let site = 0; site < others.length && open.size < k; site++)
      if (openingCosts[site] === limit) open.add(site);
  }
  return Uint32Array.from(open);
}

export function plainBound(siting: Siting, paid: Float64Array): number {
  return (sumAt(siting.openingCosts, cheapestSites(siting)) + sumOf(paid)) * (1 - 1e-12);
}
