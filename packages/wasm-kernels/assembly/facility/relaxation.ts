import { addF64, getF64, getI32, greater, lesser, row32, row64, setF64, setI32 } from '../access';
import { iterate, lists } from '../generated/records';
import { countWork, positive, roomOf, total, upperHalf } from './lanes';
import { roughly } from './lists';

/** A closed site rests one step for each such share by which it falls short, up to `LONGEST_REST`. */
const SHORTFALL_PER_REST: f64 = 0.004;
const LONGEST_REST: f64 = 15;

/** A site that is open by less than this is barely open. */
const LEAST_STOP: f64 = 0.1;

/**
 * Steps two clients, at the byte offset `at` of their arrays and `lane` of each entry. They have
 * `below` open at less than their duals, and `upTo` at no more, from `crowd` sites. From `stops` to
 * `end` stand pairs of words: a site and its entry.
 */
function stepPair(
  at: usize,
  lane: usize,
  below: v128,
  upTo: v128,
  crowd: v128,
  stops: usize,
  end: usize,
  rate: f64,
): void {
  const one = f64x2.splat(1);
  const dual = v128.load(iterate.duals + at);
  const scale = f64x2.add(
    positive(f64x2.sub(dual, v128.load(iterate.bases + at))),
    v128.load(iterate.floors + at),
  );
  const root = f64x2.sqrt(f64x2.add(one, crowd));
  const step = f64x2.div(f64x2.mul(scale, f64x2.splat(rate)), root);
  // A falling dual is handled as a rising one with all signs turned.
  const turn = i64x2.shl(f64x2.gt(below, one), 63);
  const need = f64x2.pmax(positive(f64x2.sub(one, upTo)), f64x2.sub(below, one));
  const from = v128.xor(dual, turn);
  const target = f64x2.add(from, f64x2.mul(step, need));
  let to = target;
  for (const costs = lists.costs + lane, ys = iterate.y; stops < end; stops += 8) {
    const y = v128.load64_splat(row64(ys, load<i32>(stops), 1));
    const cost = v128.xor(v128.load(row64(costs, load<i32>(stops, 4), 4)), turn);
    const stop = f64x2.pmax(cost, f64x2.sub(target, f64x2.mul(step, y)));
    // A cost that lies behind gives all bits set, which is NaN, and which `pmin` passes over.
    to = f64x2.pmin(to, v128.or(stop, f64x2.le(cost, from)));
  }
  const next = f64x2.pmin(positive(v128.xor(to, turn)), v128.load(iterate.caps + at));
  v128.store(iterate.duals + at, next);
  v128.store(iterate.dualSums + at, f64x2.add(v128.load(iterate.dualSums + at), next));
  v128.store(iterate.damping + at, f64x2.mul(scale, root));
}

export function roundY(sites: i32): void {
  for (let site = 0, ys = iterate.y, rough = iterate.roughY; site < sites; site++) {
    const y = getF64(ys, site);
    setI32(
      rough,
      site,
      select<i32>(reinterpret<i32>(-1 as f32), reinterpret<i32>(y as f32), y > LEAST_STOP),
    );
  }
}

export function stepDuals(block: i32, thread: i32, size: i32, rate: f64): void {
  const stops = roomOf(thread);
  const roughY = iterate.roughY;
  const zero = f64x2.splat(0);
  let work = 0;
  for (let group = block * size; group < min(lists.groups, (block + 1) * size); group++) {
    const own = (group as usize) << 5;
    const first = getI32(lists.rowStart, group);
    const length = getI32(lists.rowStart, group + 1) - first;
    const roughDuals = inline.always(roughly(iterate.duals + own));
    let slight = zero;
    let crowds = zero;
    let stopsEnd = stops;
    let costs = row32(lists.rowCosts, first, 4);
    for (
      let at = row32(lists.rows, first, 2), end = row32(at, length, 2);
      at < end;
      at += 8, costs += 16
    ) {
      const entry = load<i64>(at);
      const where = row32(roughY, entry as i32, 1);
      const y = v128.load32_splat(where);
      const counts = v128.and(f32x4.le(v128.load(costs), roughDuals), i32x4.gt_s(y, zero));
      slight = f32x4.add(slight, v128.and(y, counts));
      crowds = i32x4.sub(crowds, counts);
      store<i64>(stopsEnd, entry);
      stopsEnd += (load<u32>(where) >> 31) << 3;
    }
    const dualLow = v128.load(iterate.duals + own);
    const dualHigh = v128.load(iterate.duals + own, 16);
    let belowLow = f64x2.promote_low_f32x4(slight);
    let belowHigh = f64x2.promote_low_f32x4(upperHalf(slight));
    let upToLow = belowLow;
    let upToHigh = belowHigh;
    for (let at = stops; at < stopsEnd; at += 8) {
      const y = v128.load64_splat(row64(iterate.y, load<i32>(at), 1));
      const low = v128.load(row64(lists.costs, load<i32>(at, 4), 4));
      const high = v128.load(row64(lists.costs, load<i32>(at, 4), 4), 16);
      const lowReached = f64x2.le(low, dualLow);
      const highReached = f64x2.le(high, dualHigh);
      belowLow = f64x2.add(belowLow, v128.and(y, f64x2.lt(low, dualLow)));
      belowHigh = f64x2.add(belowHigh, v128.and(y, f64x2.lt(high, dualHigh)));
      upToLow = f64x2.add(upToLow, v128.and(y, lowReached));
      upToHigh = f64x2.add(upToHigh, v128.and(y, highReached));
      crowds = i32x4.sub(crowds, v128.shuffle<i32>(lowReached, highReached, 0, 2, 4, 6));
    }
    const crowdLow = f64x2.convert_low_i32x4_s(crowds);
    const crowdHigh = f64x2.convert_low_i32x4_s(upperHalf(crowds));
    inline.always(stepPair(own, 0, belowLow, upToLow, crowdLow, stops, stopsEnd, rate));
    inline.always(stepPair(own + 16, 16, belowHigh, upToHigh, crowdHigh, stops, stopsEnd, rate));
    work += 40 + (3 * length) / 2 + ((stopsEnd - stops) as i32);
  }
  countWork(thread, work);
}

export function stepSites(
  block: i32,
  thread: i32,
  size: i32,
  rate: f64,
  multiplier: f64,
  clamp: i32,
): void {
  const zero = f64x2.splat(0);
  const entryGroup = lists.entryGroup;
  const duals = iterate.duals;
  const damping = iterate.damping;
  let work = 0;
  for (let site = block * size; site < min(lists.sites, (block + 1) * size); site++) {
    const y = getF64(iterate.y, site);
    addF64(iterate.ySums, site, y);
    const rest = getI32(iterate.rests, site);
    work += 2;
    if (rest > 0) {
      setI32(iterate.rests, site, rest - 1);
      setF64(iterate.siteSteps, site, 0);
      continue;
    }
    const start = getI32(lists.columnStart, site);
    const end = getI32(lists.columnEnd, site);
    let sums = zero;
    let dampings = zero;
    for (
      let entry = start, costs = row64(lists.costs, start, 4);
      entry < end;
      entry++, costs += 32
    ) {
      const at = (getI32(entryGroup, entry) as usize) << 5;
      const low = f64x2.sub(v128.load(duals + at), v128.load(costs));
      const high = f64x2.sub(v128.load(duals + at, 16), v128.load(costs, 16));
      const lowReached = f64x2.ge(low, zero);
      const highReached = f64x2.ge(high, zero);
      sums = f64x2.add(sums, f64x2.add(v128.and(low, lowReached), v128.and(high, highReached)));
      dampings = f64x2.add(
        dampings,
        f64x2.add(
          v128.and(v128.load(damping + at), lowReached),
          v128.and(v128.load(damping + at, 16), highReached),
        ),
      );
    }
    work += 15 + (3 * (end - start)) / 2;
    const sum = total(sums);
    const last = getF64(iterate.contributions, site);
    const cost = getF64(iterate.openingCosts, site) + multiplier;
    const step = rate / greater(greater(total(dampings), abs(cost)), 1e-290);
    // Looking one step ahead damps the swing between the duals and the sites.
    const next = y + step * ((last < 0 ? sum : 2 * sum - last) - cost);
    const rests =
      y === 0 && sum < cost
        ? (lesser((cost - sum) / (SHORTFALL_PER_REST * cost), LONGEST_REST) as i32)
        : 0;
    setF64(iterate.y, site, clamp ? lesser(greater(0, next), 1) : next);
    setF64(iterate.siteSteps, site, step);
    setF64(iterate.contributions, site, rests > 0 ? -1 : sum);
    setI32(iterate.rests, site, rests);
  }
  countWork(thread, work);
}

/** Newton's method, kept within a bracket. */
export function fitCount(sites: i32, k: f64, probe: f64): f64 {
  const ys = iterate.y;
  const steps = iterate.siteSteps;
  const one = f64x2.splat(1);
  const bytes = (sites as usize) << 3;
  let low: f64 = -Infinity;
  let high: f64 = Infinity;
  let change: f64 = 0;
  let round = 0;
  for (; round < 40; round++) {
    let opened = f64x2.splat(0);
    let slopes = opened;
    for (let at: usize = 0; at < bytes; at += 16) {
      const step = v128.load(steps + at);
      const y = positive(f64x2.sub(v128.load(ys + at), f64x2.mul(step, f64x2.splat(change))));
      opened = f64x2.add(opened, f64x2.pmin(y, one));
      slopes = f64x2.add(
        slopes,
        v128.and(step, v128.and(f64x2.gt(y, f64x2.splat(0)), f64x2.lt(y, one))),
      );
    }
    const excess = total(opened) - k;
    const slope = total(slopes);
    if (abs(excess) < 1e-9 * k) break;
    if (excess > 0) low = change;
    else high = change;
    const next = change + (slope > 0 ? excess / slope : copysign(abs(change) + probe, excess));
    const middle = (low + high) / 2;
    if (next > low && next < high) change = next;
    else if (abs(middle) < Infinity) change = middle;
    else break;
  }
  for (let at: usize = 0; at < bytes; at += 16) {
    const y = f64x2.sub(v128.load(ys + at), f64x2.mul(v128.load(steps + at), f64x2.splat(change)));
    v128.store(ys + at, f64x2.pmin(positive(y), one));
  }
  countWork(0, ((round + 2) * sites) / 2);
  return change;
}
