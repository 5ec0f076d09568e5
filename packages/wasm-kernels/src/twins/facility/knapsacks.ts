import type { CapacityKernels } from '../../kernels/facility/capacity.js';
import { KNAPSACK_ROOM as HEAD } from '../../kernels/facility/sizes.js';
import { countWork } from './lanes.js';

/** The search flips at most this many clients, so that a set of flips is one word. */
const FLIPS = 30;
const STATES = 256;

export const packSites: CapacityKernels['packSites'] = (args, block) => {
  const { pairs, sizes, knapsacks, duals, whole } = args;
  const { start, index, cost } = pairs;
  const { picks, room } = knapsacks;
  // Item t has its entry in picks[first + t], and its ratio and its load in room[HEAD + 2t] and after.
  let first = 0;
  const swap = (a: number, b: number): void => {
    const entry = picks[first + a];
    const ratio = room[HEAD + 2 * a];
    const load = room[HEAD + 1 + 2 * a];
    picks[first + a] = picks[first + b];
    room[HEAD + 2 * a] = room[HEAD + 2 * b];
    room[HEAD + 1 + 2 * a] = room[HEAD + 1 + 2 * b];
    picks[first + b] = entry;
    room[HEAD + 2 * b] = ratio;
    room[HEAD + 1 + 2 * b] = load;
  };
  // The flips have their losses in room[0] on, and their items in room[32] on.
  let [flips, taken, price, best, beyond, work] = [0, 0, 0, 0, 0, 0];
  let bestSet: number;
  const search = (left: number, slackness: number): void => {
    // A state is its room, its loss and its set of flips.
    let from = 64;
    let end = from + 3;
    room[from] = left;
    room[from + 1] = room[from + 2] = 0;
    for (let flip = 0; flip < flips && room[flip] < best && end > from; flip++) {
      const item = room[32 + flip];
      const gain = item < taken ? room[HEAD + 1 + 2 * item] : -room[HEAD + 1 + 2 * item];
      const further = flip + 1 < flips ? room[flip + 1] : Infinity;
      const target = from === 64 ? 64 + 3 * STATES : 64;
      let to = target;
      work += 5 * (end - from);
      for (let kept = from, flipped = from, least = Infinity; kept < end || flipped < end;) {
        const flipping = kept === end || (flipped < end && room[flipped] + gain > room[kept]);
        const state = flipping ? flipped : kept;
        const after = flipping ? room[state] + gain : room[state];
        const loss = flipping ? room[state + 1] + room[flip] : room[state + 1];
        const set = flipping ? room[state + 2] + (1 << flip) : room[state + 2];
        if (flipping) flipped += 3;
        else kept += 3;
        const net = loss + price * after;
        if (net >= least) continue;
        least = net;
        if (after >= slackness && net < best) {
          best = net;
          bestSet = set;
        }
        if (loss + further >= best) continue;
        if (to === target + 3 * STATES) {
          beyond = Math.min(beyond, loss + further);
          continue;
        }
        room[to++] = after;
        room[to++] = loss;
        room[to++] = set;
      }
      from = target;
      end = to;
    }
  };

  for (let at = block * args.size; at < Math.min(args.count, (block + 1) * args.size); at++) {
    const site = args.ids[at];
    const capacity = sizes.capacity[site];
    first = start[site];
    let [count, total, value] = [0, 0, 0];
    for (let entry = first; entry < start[site + 1]; entry++) {
      const profit = duals[index[entry]] - cost[entry];
      const load = sizes.load[index[entry]];
      if (!(profit > 0) || (whole && load > capacity)) continue;
      picks[first + count] = entry;
      room[HEAD + 2 * count] = profit / load;
      room[HEAD + 1 + 2 * count++] = load;
      total += load;
      value += profit;
    }
    work = 20 + 3 * (start[site + 1] - first);
    let share = 1;
    taken = count;
    price = 0;
    if (total > capacity) {
      let left = capacity;
      taken = 0;
      price = knapsacks.prices[site];
      for (let end = count; ; price = room[HEAD + 2 * ((taken + end) >> 1)]) {
        let [above, below, load] = [taken, end, 0];
        work += 8 * (end - taken);
        for (let item = taken; item < below;) {
          const ratio = room[HEAD + 2 * item];
          if (ratio > price) {
            load += room[HEAD + 1 + 2 * item];
            swap(item++, above++);
          } else if (ratio < price) swap(item, --below);
          else item++;
        }
        if (load > left) end = above;
        else {
          left -= load;
          for (taken = above; taken < below && room[HEAD + 1 + 2 * taken] <= left; taken++)
            left -= room[HEAD + 1 + 2 * taken];
          if (taken < below) break;
        }
        if (taken === end) break;
      }
      if (taken < count) price = room[HEAD + 2 * taken];
      // This form is an upper bound whatever the price.
      value = price * capacity;
      best = price * left;
      beyond = Infinity;
      flips = 0;
      for (let item = 0; item < count; item++) {
        const entry = picks[first + item];
        const reduced = duals[index[entry]] - cost[entry] - price * room[HEAD + 1 + 2 * item];
        if (reduced > 0) value += reduced;
        const loss = Math.max(0, item < taken ? reduced : -reduced);
        if (!whole || loss >= best || loss >= beyond) continue;
        let flip = flips++;
        for (; flip > 0 && room[flip - 1] > loss; flip--) {
          room[flip] = room[flip - 1];
          room[32 + flip] = room[31 + flip];
        }
        room[flip] = loss;
        room[32 + flip] = item;
        if (flips > FLIPS) beyond = room[--flips];
      }
      work += 4 * count;
      if (whole) {
        bestSet = 0;
        search(left, -1e-14 * capacity);
        work += 10 * flips;
        value -= Math.min(best, beyond);
        for (let flip = 0; flip < flips; flip++)
          if (bestSet & (1 << flip)) room[HEAD + 2 * room[32 + flip]] = -1;
        let kept = 0;
        for (let item = 0; item < count; item++)
          if (item < taken !== room[HEAD + 2 * item] < 0)
            picks[first + kept++] = picks[first + item];
        taken = kept;
      } else if (taken < count) share = left / room[HEAD + 1 + 2 * taken++];
    }
    knapsacks.values[site] = value;
    knapsacks.prices[site] = price;
    knapsacks.pickCounts[site] = taken;
    knapsacks.lastShares[site] = share;
    countWork(args.scratch, work);
  }
};
