// Nearest-centre search. A float32 tile of 4 points by 8 centres gives a proven lower bound on
// each squared distance; every centre that the bound cannot rule out is then measured in float64.
import { getF64, getI32, row32, row64, setF64, setI32 } from '../access';
import { squaredDistance } from '../distance';

/** Covers float32 underflow, in scaled units. */
const TINY: f64 = 1e-30;
/** Past this scaled squared norm, the tile may have overflowed. */
const HUGE: f64 = 1e30;

/** Shrinking both squared norms by this factor outweighs all float32 rounding in a score. */
function shrink(dims: i32): f64 {
  return 1 - ((dims + 16) as f64) * 1.3e-7;
}

// packed: origin (dims float64), scale (float64), then for each 8 centres their norms (8 float32)
// and their coordinates times -2 (dims × 8 float32).
function groupsOf(packed: usize, dims: i32): usize {
  return row64(packed, 1, dims + 1);
}

export function packCenters(centers: usize, k: i32, dims: i32, packed: usize): void {
  // The origin is the centre nearest to the mean. Unlike the mean itself it lies in the data even
  // when one centre is far out, which keeps norms, and so rounding errors, small.
  for (let d = 0; d < dims; d++) {
    let sum: f64 = 0;
    for (let j = 0; j < k; j++) sum += getF64(row64(centers, j, dims), d);
    setF64(packed, d, sum / (k as f64));
  }
  let origin = centers;
  let least: f64 = Infinity;
  let most: f64 = 0;
  for (let j = 0; j < k; j++) {
    const distance = squaredDistance(packed, row64(centers, j, dims), dims);
    if (distance < least) origin = row64(centers, j, dims);
    least = min(least, distance);
    most = max(most, distance);
  }
  if (k > 0) memory.copy(packed, origin, (dims as usize) << 3);
  const scale = most > 1e-280 ? 1 / sqrt(most) : 1.0;
  setF64(packed, dims, scale);

  for (let j = 0; j < ((k + 7) & ~7); j++) {
    const lane = row32(groupsOf(packed, dims), j >> 3, 8 * (dims + 1)) + (((j & 7) as usize) << 2);
    let norm: f64 = 0;
    for (let d = 0; d < dims; d++) {
      const x = j < k ? (getF64(row64(centers, j, dims), d) - getF64(packed, d)) * scale : 0.0;
      store<f32>(row32(lane, d + 1, 8), (-2 * x) as f32);
      norm += x * x;
    }
    store<f32>(lane, j < k ? ((norm * shrink(dims)) as f32) : f32.POSITIVE_INFINITY);
  }
}

/** Writes a point as centred, scaled float32 and returns its squared norm. */
function narrow(point: usize, packed: usize, dims: i32, out: usize): f64 {
  const scale = getF64(packed, dims);
  const scales = f64x2.splat(scale);
  let norms = f64x2.splat(0);
  const wideEnd = ((dims & ~1) as usize) << 3;
  let at: usize = 0;
  for (; at < wideEnd; at += 16, out += 8) {
    const x = f64x2.mul(f64x2.sub(v128.load(point + at), v128.load(packed + at)), scales);
    norms = f64x2.add(norms, f64x2.mul(x, x));
    v128.store64_lane(out, f32x4.demote_f64x2_zero(x), 0);
  }
  let norm = f64x2.extract_lane(norms, 0) + f64x2.extract_lane(norms, 1);
  if (dims & 1) {
    const x = (load<f64>(point + at) - load<f64>(packed + at)) * scale;
    norm += x * x;
    store<f32>(out, x as f32);
  }
  return norm;
}

/** Scores 4 narrowed points against all centres: |c|² - 2 x·c, in 4 rows of `width`. */
function scoreTile(tile: usize, group: usize, dims: i32, width: i32, scores: usize): void {
  const stride = (dims as usize) << 2;
  const scoreStride = (width as usize) << 2;
  for (const end = scores + scoreStride; scores < end; scores += 32) {
    let a0 = v128.load(group);
    let a1 = v128.load(group, 16);
    let b0 = a0;
    let b1 = a1;
    let c0 = a0;
    let c1 = a1;
    let d0 = a0;
    let d1 = a1;
    group += 32;
    let at = tile;
    const atEnd = tile + stride;
    do {
      const low = v128.load(group);
      const high = v128.load(group, 16);
      let x = v128.load32_splat(at);
      a0 = f32x4.add(a0, f32x4.mul(x, low));
      a1 = f32x4.add(a1, f32x4.mul(x, high));
      x = v128.load32_splat(at + stride);
      b0 = f32x4.add(b0, f32x4.mul(x, low));
      b1 = f32x4.add(b1, f32x4.mul(x, high));
      x = v128.load32_splat(at + 2 * stride);
      c0 = f32x4.add(c0, f32x4.mul(x, low));
      c1 = f32x4.add(c1, f32x4.mul(x, high));
      x = v128.load32_splat(at + 3 * stride);
      d0 = f32x4.add(d0, f32x4.mul(x, low));
      d1 = f32x4.add(d1, f32x4.mul(x, high));
      group += 32;
      at += 4;
    } while (at < atEnd);
    v128.store(scores, a0);
    v128.store(scores, a1, 16);
    v128.store(scores + scoreStride, b0);
    v128.store(scores + scoreStride, b1, 16);
    v128.store(scores + 2 * scoreStride, c0);
    v128.store(scores + 2 * scoreStride, c1, 16);
    v128.store(scores + 3 * scoreStride, d0);
    v128.store(scores + 3 * scoreStride, d1, 16);
  }
}

/** The position of the lowest of `width` scores, found without a branch on the data. */
function lowestScore(scores: usize, width: i32): i32 {
  let least = v128.load(scores);
  let positions = i32x4(0, 1, 2, 3);
  let where = positions;
  for (let j = 4; j < width; j += 4) {
    const next = v128.load(scores + ((j as usize) << 2));
    positions = i32x4.add(positions, i32x4.splat(4));
    where = i32x4.max_s(where, v128.and(positions, f32x4.lt(next, least)));
    least = f32x4.pmin(least, next);
  }
  let all = f32x4.pmin(least, v128.shuffle<f32>(least, least, 2, 3, 0, 1));
  all = f32x4.pmin(all, v128.shuffle<f32>(all, all, 1, 0, 3, 2));
  where = v128.and(where, f32x4.eq(least, all));
  where = i32x4.max_s(where, v128.shuffle<i32>(where, where, 2, 3, 0, 1));
  return max(i32x4.extract_lane(where, 0), i32x4.extract_lane(where, 1));
}

/** The highest score that a centre at squared distance `distance` or less can have. */
function scoreLimit(distance: f64, scale: f64, norm: f64, dims: i32): f32 {
  if (norm > HUGE) return f32.POSITIVE_INFINITY;
  return ((distance * scale * scale + TINY) * 1.000001 - norm * shrink(dims)) as f32;
}

export function nearestCenters(
  block: i32,
  blockSize: i32,
  points: usize,
  count: i32,
  dims: i32,
  centers: usize,
  k: i32,
  firstLabel: i32,
  packed: usize,
  settled: usize,
  scratch: usize,
  labels: usize,
  distances: usize,
): void {
  if (k === 0) return;
  const width = (k + 7) & ~7;
  const scale = getF64(packed, dims);
  const norms = row32(scratch, block, 4 * (dims + width) + 32);
  const rows = norms + 32;
  const tile = rows + 16;
  const scores = row32(tile, 4, dims);
  const end = min(count, (block + 1) * blockSize);

  for (let next = block * blockSize; next < end;) {
    let filled = 0;
    for (; filled < 4 && next < end; next++) {
      if (firstLabel > 0 && getF64(distances, next) <= getF64(settled, getI32(labels, next))) {
        continue;
      }
      const point = row64(points, next, dims);
      setF64(norms, filled, narrow(point, packed, dims, row32(tile, filled, dims)));
      setI32(rows, filled++, next);
    }
    scoreTile(tile, groupsOf(packed, dims), dims, width, scores);

    for (let t = 0; t < filled; t++) {
      const i = getI32(rows, t);
      const point = row64(points, i, dims);
      const own = row32(scores, t, width);
      const norm = getF64(norms, t);
      let best: f64 = firstLabel > 0 ? getF64(distances, i) : Infinity;
      let label = getI32(labels, i);
      const likely = min(lowestScore(own, width), k - 1);
      if (load<f32>(row32(own, likely, 1)) > scoreLimit(best, scale, norm, dims)) continue;

      const first = inline.always(squaredDistance(point, row64(centers, likely, dims), dims));
      if (first < best) {
        best = first;
        label = firstLabel + likely;
      }
      store<f32>(row32(own, likely, 1), f32.POSITIVE_INFINITY);
      const limit = f32x4.splat(scoreLimit(best, scale, norm, dims));
      for (let j = 0; j < k; j += 4) {
        // Negated, so that a NaN score from an overflow counts as a close call.
        let close = i32x4.bitmask(f32x4.gt(v128.load(row32(own, j, 1)), limit)) ^ 15;
        for (; close !== 0; close &= close - 1) {
          const rival = j + ctz(close);
          if (rival >= k) break;
          const distance = squaredDistance(point, row64(centers, rival, dims), dims);
          if (distance < best || (distance === best && firstLabel + rival < label)) {
            best = distance;
            label = firstLabel + rival;
          }
        }
      }
      setI32(labels, i, label);
      setF64(distances, i, best);
    }
  }
}
