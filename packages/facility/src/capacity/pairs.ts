// A few sites for each client, read off the kernels' lists.
import { NO_SITE, type Pairs } from '@facloc/core/internal';
import { eachColumn } from '../lists/each-column.js';
import { largestAt, type Model } from './model.js';

/** Which pairs a client's row gets: of those below its limit, the `width` cheapest at these prices for a unit of load. */
export interface Choice {
  limits: Float64Array;
  width: number;
  prices: Float64Array;
  /** Only pairs that cost less than this with their price, and that these rows do not have. */
  below?: Float64Array;
  without?: Pairs;
  /** For each client, a site that is listed whatever its price. */
  favourites?: Uint32Array;
  /** Leaves out the entry for being unserved. */
  bare?: boolean;
}

/** A row for each client, whose indices are positions in `sites`. Being unserved is the position after the last. */
export function listRows(
  model: Model,
  sites: Uint32Array,
  { limits, width, prices, below, without, favourites, bare }: Choice,
): Pairs {
  const { clients, load, penalty } = model;
  const stride = Math.min(width, sites.length) + 1;
  const firsts = new Uint32Array(clients + 1);
  for (let j = 0; j < clients; j++) firsts[j + 1] = firsts[j] + (limits[j] > 0 ? stride : 1);
  const index = new Uint32Array(firsts[clients]);
  const cost = new Float64Array(index.length);
  const lengths = new Uint32Array(clients);
  const worst = below?.slice() ?? new Float64Array(clients).fill(Infinity);
  eachColumn(model, sites, limits, (column, found, paid, length) => {
    const largest = largestAt(model, sites[column]);
    for (let at = 0; at < length; at++) {
      const j = found[at];
      const favourite = favourites ? favourites[j] : NO_SITE;
      if (
        load[j] > largest ||
        (paid[at] + prices[column] * load[j] >= worst[j] && sites[column] !== favourite)
      )
        continue;
      if (without?.index.subarray(without.start[j], without.start[j + 1]).includes(column))
        continue;
      const first = firsts[j];
      let end = first + lengths[j]++;
      index[end] = column;
      cost[end++] = paid[at];
      if (lengths[j] < stride) continue;
      let dearest = first;
      let [highest, second] = [-Infinity, -Infinity];
      for (let entry = first; entry < end; entry++) {
        if (sites[index[entry]] === favourite) continue;
        const priced = cost[entry] + prices[index[entry]] * load[j];
        second = Math.max(second, Math.min(highest, priced));
        if (priced <= highest) continue;
        highest = priced;
        dearest = entry;
      }
      for (let entry = dearest + 1; entry < end; entry++) {
        index[entry - 1] = index[entry];
        cost[entry - 1] = cost[entry];
      }
      lengths[j]--;
      worst[j] = second;
    }
    return true;
  });
  const start = new Uint32Array(clients + 1);
  for (let j = 0, to = 0; j < clients; start[++j] = to) {
    for (let entry = firsts[j]; entry < firsts[j] + lengths[j]; entry++) {
      index[to] = index[entry];
      cost[to++] = cost[entry];
    }
    if (bare || penalty[j] === Infinity) continue;
    index[to] = sites.length;
    cost[to++] = penalty[j];
  }
  model.costs.workspace.charge(10 * index.length);
  return {
    start,
    index: index.subarray(0, start[clients]),
    cost: cost.subarray(0, start[clients]),
  };
}

/** Merges each row of `a` with that of `b`, to whose indices it adds `offset`. */
export function joinRows(a: Pairs, b: Pairs, offset = 0): Pairs {
  const start = new Uint32Array(a.start.length);
  const index = new Uint32Array(a.index.length + b.index.length);
  const cost = new Float64Array(index.length);
  for (let j = 0, to = 0; j < start.length - 1; start[++j] = to) {
    for (let [x, y] = [a.start[j], b.start[j]]; x < a.start[j + 1] || y < b.start[j + 1]; to++) {
      const first =
        y === b.start[j + 1] || (x < a.start[j + 1] && a.index[x] < offset + b.index[y]);
      index[to] = first ? a.index[x] : offset + b.index[y];
      cost[to] = first ? a.cost[x++] : b.cost[y++];
    }
  }
  return { start, index, cost };
}
