// Moves each open site to the candidate that serves its clients most cheaply.
import { NO_SITE } from '@facloc/core/internal';
import type { Flows } from './flows.js';
import type { Model } from './model.js';

/** The ranks of the clients whose nearest candidates are tried grow by this factor, from the site outwards. */
const SPREAD = 1.35;
/** A site is not looked at again until what its clients pay has changed by this share. */
const UNCHANGED = 0.01;
/** The work of one distance outside the kernels. */
const PAIR_WORK = 20;

/** The new place of each open site. `centred` remembers what the clients of a site paid when it last stayed. */
export function recentre(
  model: Model,
  { open, rows, entries, prices }: Flows,
  centred: Map<number, number>,
): Uint32Array {
  const { space, costs, capacity, openingCosts, load, homes, random, maxDistance } = model;
  const { demand, workspace, clock } = costs;
  const { clientOrder, candidateOrder } = costs.numbering;
  const members = Array.from(open, (): number[] => []);
  for (let j = 0; j < model.clients; j++) members[rows.index[entries[j]]]?.push(j);
  const taken = new Set(open);
  const kept = new Set(model.keepOpen);
  return open.map((site, at) => {
    const paid = members[at].reduce((sum, j) => sum + rows.cost[entries[j]], 0);
    if (kept.has(site) || Math.abs(paid - (centred.get(site) ?? Infinity)) <= UNCHANGED * paid)
      return site;
    const own = members[at].sort(
      (a, b) => rows.cost[entries[a]] / demand[a] - rows.cost[entries[b]] / demand[b],
    );
    const used = Math.min(
      capacity[site],
      own.reduce((sum, j) => sum + load[j], 0),
    );
    let least = (paid + openingCosts[site]) * (1 - 1e-9);
    let best = site;
    for (let rank = 0; rank < own.length; rank = Math.max(rank + 1, rank * SPREAD)) {
      const other =
        homes[own[Math.min(own.length - 1, Math.floor(rank * (1 + (SPREAD - 1) * random())))]];
      if (other === NO_SITE || taken.has(other) || capacity[other] < used) continue;
      let cost =
        openingCosts[other] - prices[at] * Math.min(capacity[other] - capacity[site], 0.1 * used);
      for (let i = 0; i < own.length && cost < least; i++) {
        const distance = space.distance(clientOrder[own[i]], candidateOrder[other]);
        cost += distance > maxDistance ? Infinity : demand[own[i]] * space.power.cost(distance);
      }
      workspace.charge((PAIR_WORK + space.needs.dims) * own.length);
      if (cost < least) [best, least] = [other, cost];
    }
    clock.heed(workspace.work);
    if (best === site) centred.set(site, paid);
    taken.add(best);
    return best;
  });
}
