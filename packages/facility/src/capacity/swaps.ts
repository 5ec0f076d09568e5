// Where no capacity binds, each client takes its nearest site. The local search of the problem without
// limits then applies, on lists that end at the greatest distance or at the price of not being served.
import { LANES, NO_SITE, type Lists } from '@facloc/core/internal';
import { listSites, type Columns } from '../lists/columns.js';
import { sumOf } from '../problem/sums.js';
import { LocalSearch } from '../search/local-search.js';
import { roundSites } from '../search/rounding.js';
import { SWAPS } from './budgets.js';
import type { Model } from './model.js';
import type { Relaxation } from './relaxation.js';

/** Crosses the sites with a rounding of the fractional y, blurred by `noise`, and searches on from there. */
export function swapSites(
  model: Model,
  relaxation: Relaxation,
  open: Uint32Array,
  noise: number,
): Uint32Array {
  const { costs, random, k } = model;
  const { workspace } = costs;
  const { duals } = relaxation.iterate;
  const shares = new Map(
    Array.from(relaxation.sites, (site, column) => [site, relaxation.y[column]]),
  );
  const scale = sumOf(duals);
  for (let pass = 0; pass < SWAPS.passes; pass++) {
    const better = workspace.scoped(() => {
      const { limits, penalties, stranded } = reachesOf(model, open, duals);
      // The lists can mislead a search into leaving a client beyond every site, which the next one mends.
      if (pass > 0 && stranded.length === 0) return undefined;
      const columns = listFavoured(model, relaxation, [...open, ...stranded], limits);
      if (!columns) return undefined;
      const { lists, sites, siting } = columns;
      forbidBeyond(lists, model.reach);
      const search = new LocalSearch(costs, lists, siting, penalties, random, scale);
      search.start(columns.columnsOf(open)).descend();
      if (pass === 0) {
        const own = search.save();
        const y = Float64Array.from(sites, (site) => shares.get(site) ?? 0);
        roundSites(
          lists,
          y,
          limits.map((limit, j) => Math.min(limit, duals[j] ?? 0)),
          k,
          noise,
          random,
          search.status,
        );
        search.start().descend().cross(own);
        const appeal = y.map((share, column) =>
          Math.min(1, Math.abs(share - Math.sign(search.status[column])) + SWAPS.appeal),
        );
        search.perturb(appeal, SWAPS.work * lists.rows.length);
      }
      return search.openSites().map((column) => sites[column]);
    });
    if (!better) break;
    open = better;
  }
  return open.sort();
}

/** How far each client's list goes, what it pays off the list, and the nearest candidates of those that no site reaches. */
function reachesOf(
  { costs, clients, penalty, reach, homes }: Model,
  open: Uint32Array,
  duals: Float64Array,
): { limits: Float64Array; penalties: Float64Array; stranded: number[] } {
  const [first, , third] = costs.nearest(open, 3).costs;
  const [limits, penalties] = [0, 1].map(() => costs.workspace.floats(costs.clients));
  const stranded: number[] = [];
  const dear = sumOf(duals) || 1;
  for (let j = 0; j < clients; j++) {
    const most = Math.min(penalty[j], reach[j] * (1 + 1e-9), dear);
    limits[j] = Math.min(most, SWAPS.margin * Math.max(third[j], duals[j])) + Number.MIN_VALUE;
    penalties[j] = Math.min(penalty[j], limits[j] >= most ? 2 * dear : 2 * limits[j] - first[j]);
    if (
      penalty[j] === Infinity &&
      !(first[j] <= reach[j] && first[j] < Infinity) &&
      homes[j] !== NO_SITE
    )
      stranded.push(homes[j]);
  }
  return { limits, penalties, stranded };
}

/** Lists these sites and as many of the relaxation's favourites as fit. */
function listFavoured(
  { costs, openingCosts, keepOpen, k, room }: Model,
  relaxation: Relaxation,
  needed: number[],
  limits: Float64Array,
): Columns | undefined {
  const { sites, y, choice } = relaxation;
  const order = Uint32Array.from(sites.keys()).sort(
    (a, b) => y[b] - y[a] || choice.reduced[a] - choice.reduced[b],
  );
  const siting = { openingCosts, keepOpen, k, penalty: Infinity };
  for (let count = SWAPS.sites * (needed.length + 10); count >= 1; count /= 2) {
    const listed = new Set([...needed, ...order.subarray(0, count).map((column) => sites[column])]);
    const columns = listSites(costs, siting, Uint32Array.from(listed).sort(), limits, room);
    if (columns) return columns;
  }
  return undefined;
}

/** An entry has a cost for each client of its group, even for those that are out of reach. */
function forbidBeyond({ costs, entryGroup, rows }: Lists, reach: Float64Array): void {
  for (let at = 0; at < (LANES * rows.length) / 2; at++) {
    const j = LANES * entryGroup[Math.floor(at / LANES)] + (at % LANES);
    if (costs[at] > reach[j] * (1 + 1e-9)) costs[at] = Infinity;
  }
}
