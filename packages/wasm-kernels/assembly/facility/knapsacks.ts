// A site's knapsack. A weighted quickselect finds the continuous solution and its price. Any whole
// solution loses against that the reduced profits of the clients that it flips, and the price of the
// room that it leaves, so a short search over the cheapest flips finds the best.
import { getF64, getI32, greater, lesser, row32, row64, setF64, setI32 } from '../access';
import { knapsacks, pairs, sizes } from '../generated/records';
import { countWork } from './lanes';

/** The search flips at most this many clients, so that a set of flips is one word. */
const FLIPS = 30;
/** It keeps at most this many states. With more, the value is only a bound. */
const STATES: usize = 256;

/** For each item: its entry, and its ratio of profit to load together with its load. */
let entries: usize = 0;
let items: usize = 0;
/** The items before this one are in the continuous solution, which leaves `left` of the capacity. */
let taken = 0;
let left: f64 = 0;
let price: f64 = 0;
/** The flips by rising loss. Their items follow 32 values on. */
let losses: usize = 0;
let flips = 0;
/** The least loss of any solution that the search has found, and of any that it has left out. */
let beyond: f64 = 0;
let best: f64 = 0;
let bestSet = 0;
let work = 0;

function ratioOf(item: i32): f64 {
  return load<f64>(row64(items, item, 2));
}

function loadOf(item: i32): f64 {
  return load<f64>(row64(items, item, 2), 8);
}

function swap(a: i32, b: i32): void {
  const entry = getI32(entries, a);
  const item = v128.load(row64(items, a, 2));
  setI32(entries, a, getI32(entries, b));
  v128.store(row64(items, a, 2), v128.load(row64(items, b, 2)));
  setI32(entries, b, entry);
  v128.store(row64(items, b, 2), item);
}

function selectByRatio(count: i32, pivot: f64): void {
  taken = 0;
  for (let end = count; ; pivot = ratioOf((taken + end) >> 1)) {
    let above = taken;
    let below = end;
    let sum: f64 = 0;
    work += 8 * (end - taken);
    for (let item = taken; item < below;) {
      const ratio = ratioOf(item);
      if (ratio > pivot) {
        sum += loadOf(item);
        inline.always(swap(item++, above++));
      } else if (ratio < pivot) inline.always(swap(item, --below));
      else item++;
    }
    if (sum > left) end = above;
    else {
      left -= sum;
      for (taken = above; taken < below && loadOf(taken) <= left; taken++) left -= loadOf(taken);
      if (taken < below) break;
    }
    if (taken === end) break;
  }
  price = taken < count ? ratioOf(taken) : pivot;
}

/**
 * Dynamic programming over the flips. A state is its room, its loss and its set of flips. The states
 * stand by falling room, and one is dropped if another has as much room and more profit.
 */
function search(slackness: f64): void {
  const first = row64(losses, 64, 1);
  let from = first;
  let end = from + 24;
  v128.store(from, f64x2(left, 0));
  store<i32>(from, 0, 16);
  for (let flip = 0; flip < flips && getF64(losses, flip) < best && end > from; flip++) {
    const item = getF64(losses, 32 + flip) as i32;
    const gain = item < taken ? loadOf(item) : -loadOf(item);
    const lost = getF64(losses, flip);
    const further = flip + 1 < flips ? getF64(losses, flip + 1) : Infinity;
    const target = from === first ? first + 24 * STATES : first;
    let to = target;
    work += 5 * (((end - from) >> 3) as i32);
    for (let kept = from, flipped = from, least = Infinity; kept < end || flipped < end;) {
      const flipping =
        kept === end || (flipped < end && load<f64>(flipped) + gain > load<f64>(kept));
      const state = flipping ? flipped : kept;
      const after = load<f64>(state) + (flipping ? gain : 0);
      const loss = load<f64>(state, 8) + (flipping ? lost : 0);
      const set = load<i32>(state, 16) | (i32(flipping) << flip);
      flipped += flipping ? 24 : 0;
      kept += flipping ? 0 : 24;
      const net = loss + price * after;
      if (net >= least) continue;
      least = net;
      if (after >= slackness && net < best) {
        best = net;
        bestSet = set;
      }
      if (loss + further >= best) continue;
      if (to === target + 24 * STATES) {
        beyond = lesser(beyond, loss + further);
        continue;
      }
      v128.store(to, f64x2(after, loss));
      store<i32>(to, set, 16);
      to += 24;
    }
    from = target;
    end = to;
  }
}

function addFlip(item: i32, loss: f64): void {
  let flip = flips++;
  for (; flip > 0 && getF64(losses, flip - 1) > loss; flip--) {
    setF64(losses, flip, getF64(losses, flip - 1));
    setF64(losses, 32 + flip, getF64(losses, 31 + flip));
  }
  setF64(losses, flip, loss);
  setF64(losses, 32 + flip, item);
}

function applyFlips(count: i32): void {
  for (let flip = 0; flip < flips; flip++)
    if (bestSet & (1 << flip)) store<f64>(row64(items, getF64(losses, 32 + flip) as i32, 2), -1);
  let kept = 0;
  for (let item = 0; item < count; item++)
    if (item < taken !== ratioOf(item) < 0) setI32(entries, kept++, getI32(entries, item));
  taken = kept;
}

export function packSites(
  block: i32,
  thread: i32,
  ids: usize,
  count: i32,
  size: i32,
  duals: usize,
  whole: i32,
): void {
  const index = pairs.index;
  const cost = pairs.cost;
  const loads = sizes.load;
  losses = row64(knapsacks.room, thread, knapsacks.stride);
  items = row64(losses, 64 + 6 * (STATES as i32), 1);
  for (let at = block * size; at < min(count, (block + 1) * size); at++) {
    const site = getI32(ids, at);
    const capacity = getF64(sizes.capacity, site);
    const largest = whole ? capacity : Infinity;
    const first = getI32(pairs.start, site);
    const end = getI32(pairs.start, site + 1);
    const own = (entries = row32(knapsacks.picks, first, 1));
    let length = 0;
    for (let entry = first; entry < end; entry++) {
      setI32(own, length, entry);
      length += i32(getF64(duals, getI32(index, entry)) - getF64(cost, entry) > 0);
    }
    let fitting = 0;
    let total: f64 = 0;
    let value: f64 = 0;
    for (let item = 0; item < length; item++) {
      const entry = getI32(own, item);
      const client = getI32(index, entry);
      const profit = getF64(duals, client) - getF64(cost, entry);
      const weight = getF64(loads, client);
      if (weight > largest) continue;
      setI32(own, fitting, entry);
      v128.store(row64(items, fitting++, 2), f64x2(profit / weight, weight));
      total += weight;
      value += profit;
    }
    work = 20 + 3 * (end - first);
    let share: f64 = 1;
    taken = fitting;
    price = 0;
    if (total > capacity) {
      left = capacity;
      selectByRatio(fitting, getF64(knapsacks.prices, site));
      // This form is an upper bound whatever the price.
      value = price * capacity;
      best = price * left;
      beyond = Infinity;
      flips = 0;
      for (let item = 0; item < fitting; item++) {
        const entry = getI32(own, item);
        const reduced =
          getF64(duals, getI32(index, entry)) - getF64(cost, entry) - price * loadOf(item);
        if (reduced > 0) value += reduced;
        if (!whole) continue;
        const loss = greater(0, item < taken ? reduced : -reduced);
        if (loss >= best || loss >= beyond) continue;
        addFlip(item, loss);
        if (flips > FLIPS) beyond = getF64(losses, --flips);
      }
      work += 4 * fitting;
      if (whole) {
        bestSet = 0;
        search(-1e-14 * capacity);
        work += 10 * flips;
        value -= lesser(best, beyond);
        applyFlips(fitting);
      } else if (taken < fitting) share = left / loadOf(taken++);
    }
    setF64(knapsacks.values, site, value);
    setF64(knapsacks.prices, site, price);
    setI32(knapsacks.pickCounts, site, taken);
    setF64(knapsacks.lastShares, site, share);
    countWork(thread, work);
  }
}
