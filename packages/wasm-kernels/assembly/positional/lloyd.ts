import { addF64, getF64, getI32, greater, lesser, row32, row64, setF64, setI32 } from '../access';
import { addOffset, squaredDistance } from '../distance';

/** Widens a bound by more than its rounding error, so that it never hides a tie. */
const SAFE: f64 = 1 + 1e-10;

/** Points that `reassign` filters at a time. */
const BATCH = 256;

export function centerNeighbors(
  block: i32,
  blockSize: i32,
  centers: usize,
  k: i32,
  dims: i32,
  width: i32,
  neighbors: usize,
  gaps: usize,
): void {
  for (let a = block * blockSize; a < min(k, (block + 1) * blockSize); a++) {
    const ids = row32(neighbors, a, width);
    const own = row64(gaps, a, width);
    for (let at = 0; at < width; at++) setF64(own, at, Infinity);
    let filled = 0;
    for (let j = 0; j < k; j++) {
      if (j === a) continue;
      const gap = sqrt(squaredDistance(row64(centers, a, dims), row64(centers, j, dims), dims));
      if (gap >= getF64(own, width - 1)) continue;
      let at = min(filled++, width - 1);
      for (; at > 0 && getF64(own, at - 1) > gap; at--) {
        setF64(own, at, getF64(own, at - 1));
        setI32(ids, at, getI32(ids, at - 1));
      }
      setF64(own, at, gap);
      setI32(ids, at, j);
    }
  }
}

/** Adds a point to a row of the tally, or takes it out with a `sign` of -1. */
function tallyPoint(sum: usize, point: usize, center: usize, dims: i32, w: f64, sign: f64): void {
  inline.always(addOffset(sum, point, center, dims, sign * w));
  addF64(sum, dims, sign * w);
  addF64(sum, dims + 1, sign);
}

/** Zeroes and returns the tally of one block. */
function freshTally(tallies: usize, block: i32, k: i32, dims: i32): usize {
  const length = k * (dims + 2) + 1;
  const tally = row64(tallies, block, length);
  memory.fill(tally, 0, (length as usize) << 3);
  return tally;
}

export function addTallies(tallies: usize, blocks: i32, length: i32, sums: usize): void {
  const wideEnd = ((length & ~1) as usize) << 3;
  for (let block = 0; block < blocks; block++) {
    const tally = row64(tallies, block, length);
    for (let at: usize = 0; at < wideEnd; at += 16) {
      v128.store(sums + at, f64x2.add(v128.load(sums + at), v128.load(tally + at)));
    }
    if (length & 1) addF64(sums, length - 1, getF64(tally, length - 1));
  }
}

export function clusterSums(
  block: i32,
  blockSize: i32,
  points: usize,
  weights: usize,
  count: i32,
  dims: i32,
  centers: usize,
  k: i32,
  labels: usize,
  distances: usize,
  tallies: usize,
): void {
  const tally = freshTally(tallies, block, k, dims);
  const end = min(count, (block + 1) * blockSize);
  let cost: f64 = 0;
  for (let i = block * blockSize; i < end; i++) {
    const point = row64(points, i, dims);
    const label = getI32(labels, i);
    const center = row64(centers, label, dims);
    const weight = getF64(weights, i);
    const distance = inline.always(squaredDistance(point, center, dims));
    setF64(distances, i, distance);
    if (weight === 0) continue;
    cost += weight * distance;
    inline.always(tallyPoint(row64(tally, label, dims + 2), point, center, dims, weight, 1));
  }
  setF64(tally, k * (dims + 2), cost);
}

export function reassign(
  block: i32,
  blockSize: i32,
  points: usize,
  weights: usize,
  count: i32,
  dims: i32,
  centers: usize,
  k: i32,
  drift: usize,
  width: i32,
  neighbors: usize,
  gaps: usize,
  perCenter: i32,
  centerBounds: usize,
  bounds: usize,
  scratch: usize,
  labels: usize,
  tallies: usize,
): void {
  const tally = freshTally(tallies, block, k, dims);
  const totals = row64(tally, k, dims + 2);
  const travel = row64(drift, k, 5);
  const doubtful = row32(scratch, block, BATCH);
  const end = min(count, (block + 1) * blockSize);

  // Each test filters a whole batch without branching. Whether a point passes is unpredictable,
  // and this way the loads of many points overlap.
  for (let from = block * blockSize; from < end; from += BATCH) {
    let loose = 0;
    for (let i = from; i < min(end, from + BATCH); i++) {
      const moves = row64(drift, getI32(labels, i), 5);
      const own = row64(bounds, i, 2);
      const upper = getF64(own, 0) + getF64(moves, 0);
      const was = getF64(own, 1);
      const local = lesser(was - getF64(moves, 2), getF64(moves, 3) - upper * SAFE);
      const lower = greater(was - getF64(moves, 1), local);
      setF64(own, 0, upper);
      setF64(own, 1, lower);
      setI32(doubtful, loose, i);
      loose += i32(upper * SAFE >= greater(lower, getF64(moves, 4)));
    }

    let tight = 0;
    for (let at = 0; at < loose; at++) {
      const i = getI32(doubtful, at);
      const label = getI32(labels, i);
      const own = row64(bounds, i, 2);
      const center = row64(centers, label, dims);
      const distance = inline.always(squaredDistance(row64(points, i, dims), center, dims));
      const upper = sqrt(distance);
      setF64(own, 0, upper);
      setI32(doubtful, tight, i);
      tight += i32(upper * SAFE >= greater(getF64(own, 1), getF64(row64(drift, label, 5), 4)));
    }

    for (let next = 0; next < tight; next++) {
      const i = getI32(doubtful, next);
      const old = getI32(labels, i);
      const own = row64(bounds, i, 2);
      const point = row64(points, i, dims);
      const upper = getF64(own, 0);
      const ids = row32(neighbors, old, width);
      const ownGaps = row64(gaps, old, width);
      const known = row64(centerBounds, i, perCenter ? k : 0);
      if (perCenter) setF64(known, old, upper + getF64(travel, old));
      // The list of neighbours serves if it is complete or reaches past every possible rival.
      const listed = width >= k - 1 || getF64(ownGaps, width - 1) > 2 * upper * SAFE;
      const rivals = listed ? min(width, k - 1) : k;
      let label = old;
      let best = upper;
      // A lower bound on the distance to every centre but `label`.
      let second: f64 =
        listed && width < k - 1 ? getF64(ownGaps, width - 1) - upper * SAFE : Infinity;

      for (let at = 0; at < rivals; at++) {
        let j = at;
        if (listed) {
          const beyond = getF64(ownGaps, at) - upper * SAFE;
          if (beyond > (perCenter ? best : second)) {
            second = lesser(second, beyond);
            break;
          }
          j = getI32(ids, at);
        } else if (j === old) continue;
        if (perCenter) {
          const bound = getF64(known, j) - getF64(travel, j) * SAFE;
          if (bound > best * SAFE) {
            second = lesser(second, bound);
            continue;
          }
        }
        const distance = sqrt(inline.always(squaredDistance(point, row64(centers, j, dims), dims)));
        if (perCenter) setF64(known, j, distance + getF64(travel, j));
        second = lesser(second, greater(best, distance));
        if (distance < best || (distance === best && winsTie(point, centers, dims, j, label))) {
          best = distance;
          label = j;
        }
      }
      setF64(own, 0, best);
      setF64(own, 1, second);
      if (label === old) continue;

      setI32(labels, i, label);
      const weight = getF64(weights, i);
      if (weight === 0) continue;
      tallyPoint(row64(tally, old, dims + 2), point, row64(centers, old, dims), dims, weight, -1);
      tallyPoint(
        row64(tally, label, dims + 2),
        point,
        row64(centers, label, dims),
        dims,
        weight,
        1,
      );
      addF64(totals, 0, weight * (best * best - upper * upper));
    }
  }
}

/** Settles two equal distances by their squares, which are finer, and then by the lower index. */
function winsTie(point: usize, centers: usize, dims: i32, rival: i32, holder: i32): bool {
  const ofRival = squaredDistance(point, row64(centers, rival, dims), dims);
  const ofHolder = squaredDistance(point, row64(centers, holder, dims), dims);
  return ofRival < ofHolder || (ofRival === ofHolder && rival < holder);
}
