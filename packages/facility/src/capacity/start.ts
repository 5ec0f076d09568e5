// The first sites and duals, and the mending of sites that cannot serve everyone.
import { NO_SITE } from '@facloc/core/internal';
import { drawClients } from '../construct/draws.js';
import { unitCostsOf } from '../costs/space.js';
import { sumAt, sumOf } from '../problem/sums.js';
import type { Shortage } from './flows.js';
import type { Model } from './model.js';

/** Without k, the first sites hold this much more than the load, so that they need not all be full. */
const HEADROOM = 1.15;

/** Opens more sites where the load is, and then where clients pay most. */
export function firstSites(model: Model, from: Uint32Array): Uint32Array {
  const {
    costs,
    capacity,
    openingCosts,
    penalty,
    clients,
    homes,
    random,
    k = capacity.length,
  } = model;
  const open = new Set(from);
  const openFor = (client: number): void =>
    void (open.size < k && homes[client] !== NO_SITE && open.add(homes[client]));
  const held = (): number => sumAt(capacity, Uint32Array.from(open));
  const needed = (sumOf(model.load) - held()) / (sumOf(capacity) / capacity.length);
  if (needed > 0) drawClients(model.load, Math.min(0.9 * needed, k - open.size), random, openFor);

  for (let size = -1; open.size > size && open.size < k;) {
    size = open.size;
    const sites = Uint32Array.from(open);
    const paid =
      size === 0
        ? new Float64Array(clients).fill(Infinity)
        : costs.workspace.scoped(() => costs.nearest(sites, 1).costs[0].slice(0, clients));
    for (let j = 0; j < clients; j++)
      paid[j] = paid[j] > model.reach[j] ? penalty[j] : Math.min(penalty[j], paid[j]);
    const stranded = paid.includes(Infinity);
    // In the plane, the best plan pays twice as much for connections as for sites.
    if (model.k === undefined && !stranded && sumOf(paid) < 2 * sumAt(openingCosts, sites)) break;
    drawClients(
      stranded ? paid.map((cost) => Number(cost === Infinity)) : paid,
      Math.min(k - size, 1 + size / 2),
      random,
      openFor,
    );
  }
  const largest = [...capacity.keys()]
    .filter((site) => !open.has(site))
    .sort((a, b) =>
      model.k === undefined
        ? openingCosts[b] / capacity[b] - openingCosts[a] / capacity[a] || 0
        : capacity[a] - capacity[b],
    );
  for (
    let holds = held();
    largest.length > 0 &&
    (model.k === undefined ? holds < HEADROOM * model.required : open.size < k);
  ) {
    const site = largest.pop() as number;
    open.add(site);
    holds += capacity[site];
  }
  // With k, the smallest sites give way to the largest until the load fits.
  const kept = new Set(model.keepOpen);
  const smallest = [...open]
    .filter((site) => !kept.has(site))
    .sort((a, b) => capacity[b] - capacity[a]);
  for (let holds = held(); holds < model.required && largest.length > 0 && smallest.length > 0;) {
    const [leaver, joiner] = [smallest.pop() as number, largest.pop() as number];
    if (capacity[joiner] <= capacity[leaver]) break;
    open.delete(leaver);
    open.add(joiner);
    holds += capacity[joiner] - capacity[leaver];
  }
  return Uint32Array.from(open).sort();
}

/** Opens sites near some of the clients that are short. With k, as many others close. */
export function mended(
  { homes, capacity, keepOpen, k, random }: Model,
  open: Uint32Array,
  { clients, sites }: Shortage,
): Uint32Array {
  const result = new Set(open);
  const pick = (from: ArrayLike<number>): number => from[Math.floor(random() * from.length)];
  const needed = new Set([...keepOpen, ...(sites.length < open.length ? sites : [])]);
  const spare = [...open].filter((site) => !needed.has(site));
  // Clients with no site at all need about one for each site's worth of them.
  const count =
    sites.length > 0 || k !== undefined
      ? 1 + sites.length / 20
      : Math.sqrt(clients.length) + clients.length / 50;
  for (let turn = 0; turn < count; turn++) {
    const home = homes[pick(clients)];
    const joiner =
      home === NO_SITE || result.has(home) ? Math.floor(random() * capacity.length) : home;
    if (result.has(joiner)) continue;
    if (k !== undefined) {
      const [a, b] = [pick(spare), pick(spare)];
      if (!result.delete(capacity[a] < capacity[b] ? a : b)) continue;
    }
    result.add(joiner);
  }
  return Uint32Array.from(result).sort();
}

/** Duals at which the clients of each site share its connection costs by demand, and its opening cost by load. */
export function firstDuals(
  model: Model,
  open: Uint32Array,
  served: Uint32Array | undefined,
): Float64Array {
  const { costs, space, clients, load, penalty, openingCosts, capacity } = model;
  const { demand, numbering } = costs;
  const site =
    served ??
    (open.length === 0
      ? new Uint32Array(clients).fill(NO_SITE)
      : costs.workspace.scoped(() => costs.nearest(open, 1).site.slice(0, clients)));
  const [paid, weight] = [0, 1].map(() => new Float64Array(capacity.length));
  const own = unitCostsOf(space, numbering, site);
  site.forEach((at, j) => {
    if (at === NO_SITE) return;
    paid[at] += own[j] *= demand[j];
    weight[at] += demand[j];
  });
  // In the plane, one more site saves half of what the clients of one pay.
  const shared = sumAt(openingCosts, open) + (model.k === undefined ? 0 : sumOf(paid) / 2);
  const sizes = model.binding ? load : demand;
  const perLoad = shared / sumOf(sizes);
  const mean = (shared + sumOf(paid)) / clients || 1;
  return own.map((cost, j) =>
    Math.min(
      penalty[j],
      site[j] === NO_SITE
        ? mean
        : (cost + (demand[j] * paid[site[j]]) / weight[site[j]]) / 2 + perLoad * sizes[j] ||
            mean / 100,
    ),
  );
}
