// The passes that take one site at a time, with the clients that reach it.
import { getF64, getI32, greater, lesser, row32, row64, setF64, setI32 } from '../access';
import { batch, lists, sites, source } from '../generated/records';
import { LEAF, LEAF_BYTES, countWork, highest, lowest, positive, roomOf, total } from './lanes';
import { centerOn, excess, fitPlane, leavesUsed, planeAt } from './planes';
import { screen, tilesScreened } from './screening';
import { power } from './power';
import {
  boxOf,
  costTile,
  gapTo,
  leavesNear,
  leavesReaching,
  measure,
  pointOf,
  tileWork,
} from './tiles';

/** A plane takes the time of this many exact or screened sums, and is tried only for twice as many sites. */
const PLANE_WORK = 3;
const SCREENED_PLANE_WORK = 12;
/** A plane over a box wider than this share of the clients' reach is too loose to clear any site. */
const WIDEST: f64 = 0.25;
/** From this tolerance on, the error of float32 does not matter. */
const SCREENING_TOLERANCE: f64 = 5e-5;

/** The work of finding the leaves that reach a site. */
function siteWork(nearCount: i32): f64 {
  return 60 + (source.dims > 0 ? nearCount * (3 + source.dims / 2) : source.leaves);
}

export function findReaches(limits: usize): void {
  const firstLeaf = source.firstLeaf;
  for (let leaf = 0; leaf < firstLeaf; leaf++) {
    let most = f64x2.splat(0);
    for (let at: usize = 0; leaf < source.leaves && at < LEAF_BYTES; at += 16) {
      const limit = v128.load(row64(limits, leaf, LEAF) + at);
      most = f64x2.pmax(most, f64x2.div(limit, v128.load(row64(source.demand, leaf, LEAF) + at)));
    }
    let reach = highest(most);
    // Past 2^900 powers are cut off, so any distance may be cheap enough.
    if (source.exponent !== 1 && reach > 0)
      reach =
        reach > 1e270
          ? Infinity
          : highest(power(f64x2.splat(greater(reach, 1e-290)), 1 / source.exponent)) / source.scale;
    // An arc is longer than its chord, so the arc serves for both. The floor keeps its square above 0.
    setF64(source.reaches, firstLeaf + leaf, reach > 0 ? reach * (1 + 1e-9) + 1e-150 : 0);
  }
  for (let node = firstLeaf - 1; node >= 1; node--)
    setF64(
      source.reaches,
      node,
      greater(getF64(source.reaches, 2 * node), getF64(source.reaches, 2 * node + 1)),
    );
}

function sumExactly(site: i32, near: usize, nearCount: i32, duals: usize, thread: i32): f64 {
  const tile = roomOf(thread);
  const found = row32(near, source.leaves, 1);
  const count = leavesReaching(site, near, nearCount, found);
  let sums = f64x2.splat(0);
  for (let i = 0; i < count; i++) {
    const leaf = getI32(found, i);
    inline.always(costTile(site, leaf, tile));
    const own = row64(duals, leaf, LEAF);
    let sum = f64x2.splat(0);
    for (let at: usize = 0; at < LEAF_BYTES; at += 16)
      sum = f64x2.add(sum, positive(f64x2.sub(v128.load(own + at), v128.load(tile + at))));
    sums = f64x2.add(sums, sum);
  }
  countWork(thread, count * tileWork() + siteWork(nearCount));
  return total(sums);
}

/** The reach of a leaf near a point. */
function reachNear(point: usize): f64 {
  let node = 1;
  while (node < source.firstLeaf) {
    const left = gapTo(boxOf(source.boxes, 2 * node), point, point);
    node = 2 * node + i32(gapTo(boxOf(source.boxes, 2 * node + 1), point, point) < left);
  }
  return getF64(source.reaches, node);
}

/** Settles the `size` sites from `from` on that are still above their thresholds. */
function settle(
  from: i32,
  size: i32,
  widest: f64,
  duals: usize,
  thresholds: usize,
  tolerance: f64,
  sums: usize,
  thread: i32,
): void {
  const to = min(sites.count, from + size);
  let unsettled = 0;
  for (let at = from; at < to; at++) {
    const site = getI32(sites.ids, at);
    unsettled += i32(getF64(sums, site) > getF64(thresholds, site));
  }
  const screening = source.dims > 0 && source.exponent === 1 && tolerance >= SCREENING_TOLERANCE;
  if (source.dims > 0 && unsettled >= 2 * (screening ? SCREENED_PLANE_WORK : PLANE_WORK)) {
    const room = roomOf(thread);
    const middle = room + 3 * LEAF_BYTES;
    const slopes = row64(middle, source.dims, 1);
    const radius = centerOn(boxOf(sites.boxes, (sites.firstLeaf * LEAF + from) / size), middle);
    if (radius <= widest && radius <= WIDEST * reachNear(middle)) {
      fitPlane(middle, radius, duals, room, row64(slopes, source.dims, 2), slopes);
      countWork(thread, PLANE_WORK * (leavesUsed * tileWork() + siteWork(leavesUsed)));
      let least: f64 = Infinity;
      let margin: f64 = 0;
      for (let at = from; at < to; at++) {
        const site = getI32(sites.ids, at);
        const threshold = getF64(thresholds, site);
        if (getF64(sums, site) <= threshold) continue;
        const bound = planeAt(pointOf(site), middle, slopes);
        if (abs(bound) < Infinity)
          setF64(sums, site, lesser(getF64(sums, site), greater(0, bound)));
        else least = -Infinity;
        least = lesser(least, threshold);
        if (bound > threshold) margin = greater(margin, threshold - bound + excess);
      }
      if (radius === 0 && least > -Infinity) return;
      if (tolerance > 0 && excess < tolerance * least) return;
      // The excess shrinks with the square of the radius. Wait until it could settle some site.
      if (excess > 0 && tolerance > 0)
        widest = radius * sqrt(greater(margin, tolerance * greater(least, 0)) / excess);
    }
  }
  if (unsettled === 0) return;
  if (size > LEAF) {
    settle(from, size >> 1, widest, duals, thresholds, tolerance, sums, thread);
    settle(from + (size >> 1), size >> 1, widest, duals, thresholds, tolerance, sums, thread);
    return;
  }
  const ids = roomOf(thread) + LEAF_BYTES;
  const near = ids + LEAF_BYTES;
  const nearCount = leavesNear(from, near);
  let count = 0;
  for (let at = from; at < to; at++) {
    const site = getI32(sites.ids, at);
    if (getF64(sums, site) > getF64(thresholds, site)) setI32(ids, count++, site);
  }
  if (screening) {
    const box = boxOf(sites.boxes, sites.firstLeaf + from / LEAF);
    if (
      screen(ids, count, box, near, nearCount, duals, row32(near, (nearCount + 15) & ~15, 1), sums)
    ) {
      countWork(
        thread,
        (tilesScreened + 4 * nearCount) * (source.dims + (source.diameter > 0 ? 8 : 4)) +
          count * siteWork(source.dims > 3 ? nearCount : 0),
      );
      return;
    }
  }
  for (let at = 0; at < count; at++)
    setF64(sums, getI32(ids, at), sumExactly(getI32(ids, at), near, nearCount, duals, thread));
}

export function sumContributions(
  block: i32,
  thread: i32,
  duals: usize,
  thresholds: usize,
  tolerance: f64,
  sums: usize,
): void {
  const from = (batch.firstBlock + block) * batch.size;
  for (let at = from; at < min(sites.count, from + batch.size); at++)
    setF64(sums, getI32(sites.ids, at), Infinity);
  settle(from, batch.size, Infinity, duals, thresholds, tolerance, sums, thread);
}

export function cutByTangent(site: i32, duals: usize, sums: usize): void {
  const room = roomOf(0);
  const slopes = room + 3 * LEAF_BYTES;
  fitPlane(pointOf(site), 0, duals, room, row64(slopes, source.dims, 2), slopes);
  for (let at = 0; at < sites.count; at++) {
    const other = getI32(sites.ids, at);
    const bound = planeAt(pointOf(other), pointOf(site), slopes);
    if (abs(bound) < Infinity) setF64(sums, other, lesser(getF64(sums, other), bound));
  }
  countWork(0, PLANE_WORK * leavesUsed * tileWork() + sites.count * (4 + source.dims));
}

export function listColumns(
  block: i32,
  thread: i32,
  limits: usize,
  firstColumn: i32,
  capacity: i32,
  filled: usize,
): void {
  const tile = roomOf(thread);
  const costs = tile + LEAF_BYTES;
  const groups = row64(costs, source.leaves, LEAF);
  const found = row32(groups, source.leaves, 4);
  const near = row32(found, source.leaves, 1);
  let nearCount = 0;
  const from = (batch.firstBlock + block) * batch.size;
  for (let column = from; column < min(sites.count, from + batch.size); column++) {
    const site = getI32(sites.ids, column);
    if (column % LEAF === 0) nearCount = leavesNear(column, near);
    const count = leavesReaching(site, near, nearCount, found);
    let length = 0;
    for (let i = 0; i < count; i++) {
      const leaf = getI32(found, i);
      inline.always(costTile(site, leaf, tile));
      for (let part = 0; part < 4; part++) {
        const low = v128.load(tile + 32 * part);
        const high = v128.load(tile + 32 * part, 16);
        const limit = row64(limits, 4 * leaf + part, 4);
        v128.store(row64(costs, length, 4), low);
        v128.store(row64(costs, length, 4), high, 16);
        setI32(groups, length, 4 * leaf + part);
        length += i32(
          v128.any_true(
            v128.or(f64x2.lt(low, v128.load(limit)), f64x2.lt(high, v128.load(limit, 16))),
          ),
        );
      }
    }
    countWork(thread, count * (tileWork() + 20) + siteWork(nearCount));
    const start = atomic.add<i32>(filled, length);
    if (start + length > capacity || start < 0) continue;
    setI32(lists.columnStart, firstColumn + column, start);
    setI32(lists.columnEnd, firstColumn + column, start + length);
    memory.copy(row64(lists.costs, start, 4), costs, (length as usize) << 5);
    memory.copy(row32(lists.entryGroup, start, 1), groups, (length as usize) << 2);
  }
}

export function boxColumns(block: i32): void {
  const from = (batch.firstBlock + block) * batch.size;
  for (let column = from; column < min(sites.count, from + batch.size); column++) {
    const site = getI32(sites.ids, column);
    for (let leaf = 0; leaf < source.leaves; leaf++) {
      const tile = inline.always(measure(site, leaf, 0));
      let least = v128.load(tile);
      for (let at: usize = 16; at < LEAF_BYTES; at += 16)
        least = f64x2.pmin(least, v128.load(tile + at));
      setF64(row64(source.boxes, getI32(sites.slots, site), source.leaves), leaf, lowest(least));
    }
  }
}
