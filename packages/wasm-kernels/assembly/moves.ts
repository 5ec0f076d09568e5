import { addF64, getF64, getI32, greater, row32, row64, setF64, setI32 } from './access';
import { codeBytes, encode, pointAt, scratchOf } from './codes';
import { addOffset, squaredDistance } from './distance';
import { cloud, clusters } from './generated/records';

/** A point with more than this share of its cluster's mass stays, as the rest would lose its digits. */
const MAX_SHARE: f64 = 1 - 1e-6;
/** A move must save more than rounding could, so that no tie goes back and forth. */
const CLEARLY: f64 = 1 - 1e-9;
/** Rounding moves a distance between codes by about 0.4 steps. A margin below this many is measured. */
const DOUBT_STEPS: f64 = 2;

function centerAt(j: i32): usize {
  return row64(clusters.centers, j, cloud.dims);
}

/** By what factor a cluster's mass grows when a point joins with `share` of it, or leaves if negative. */
function growth(square: f64, share: f64): f64 {
  const flat = 1 + share;
  if (clusters.curvature === 0) return flat;
  return sqrt(greater(0, flat * flat - share * square * clusters.curvature));
}

/** What each unit of a point's weight adds to a cluster's cost by joining, or saves by leaving. */
function price(square: f64, share: f64): f64 {
  return (2 * square) / (1 + share + inline.always(growth(square, share)));
}

function tallyPoint(tally: usize, point: usize, center: usize, weight: f64): void {
  inline.always(addOffset(tally, point, center, cloud.dims, weight));
  addF64(tally, cloud.dims, weight);
}

export function tallyClusters(block: i32, thread: i32, blockSize: i32, tallies: usize): void {
  const width = cloud.dims + 1;
  const tally = row64(tallies, block, clusters.k * width);
  memory.fill(tally, 0, row64(0, clusters.k, width));
  for (let i = block * blockSize; i < min(cloud.count, (block + 1) * blockSize); i++) {
    const label = getI32(clusters.labels, i);
    const point = inline.always(pointAt(i, scratchOf(thread)));
    const weight = getF64(clusters.weights, i);
    inline.always(tallyPoint(row64(tally, label, width), point, centerAt(label), weight));
  }
}

/** `price` for two clusters that a point could join. */
function joiningPrices(squares: v128, weights: v128, first: i32, second: i32): v128 {
  const masses = f64x2(getF64(clusters.masses, first), getF64(clusters.masses, second));
  const shares = f64x2.div(weights, masses);
  const flat = f64x2.add(f64x2.splat(1), shares);
  let grown = flat;
  if (clusters.curvature !== 0) {
    const bend = f64x2.mul(f64x2.mul(shares, squares), f64x2.splat(clusters.curvature));
    grown = f64x2.sqrt(f64x2.pmax(f64x2.splat(0), f64x2.sub(f64x2.mul(flat, flat), bend)));
  }
  return f64x2.div(f64x2.add(squares, squares), f64x2.add(flat, grown));
}

/** The squared distances from a code to two others, whose dot products with it are the low `dots`. */
function codedSquares(code: usize, first: usize, second: usize, dots: v128): v128 {
  const steps = v128.shuffle<f64>(v128.load(first), v128.load(second), 0, 2);
  const norms = v128.shuffle<f64>(v128.load(first), v128.load(second), 1, 3);
  const products = f64x2.mul(
    f64x2.mul(f64x2.convert_low_i32x4_s(dots), steps),
    v128.load64_splat(code),
  );
  const sums = f64x2.add(norms, v128.load64_splat(code, 8));
  return f64x2.pmax(f64x2.splat(0), f64x2.sub(sums, f64x2.add(products, products)));
}

/** The sum of the lanes of `a`, and then that of `b`, twice over. */
function addEach(a: v128, b: v128): v128 {
  const halves = i32x4.add(
    v128.shuffle<i32>(a, b, 0, 4, 1, 5),
    v128.shuffle<i32>(a, b, 2, 6, 3, 7),
  );
  return i32x4.add(halves, v128.shuffle<i32>(halves, halves, 2, 3, 0, 1));
}

/** Writes the squared distances from a code to those of the four rivals, and then of the own centre. */
function scoreShortlist(code: usize, rivals: usize, label: i32, squares: usize): void {
  const bytes = codeBytes();
  const a = clusters.codes + (getI32(rivals, 0) as usize) * bytes;
  const b = clusters.codes + (getI32(rivals, 1) as usize) * bytes;
  const c = clusters.codes + (getI32(rivals, 2) as usize) * bytes;
  const d = clusters.codes + (getI32(rivals, 3) as usize) * bytes;
  const own = clusters.codes + (label as usize) * bytes;
  let withA = i32x4.splat(0);
  let withB = withA;
  let withC = withA;
  let withD = withA;
  let withOwn = withA;
  let at: usize = 16;
  do {
    const eight = v128.load(code + at);
    withA = i32x4.add(withA, i32x4.dot_i16x8_s(eight, v128.load(a + at)));
    withB = i32x4.add(withB, i32x4.dot_i16x8_s(eight, v128.load(b + at)));
    withC = i32x4.add(withC, i32x4.dot_i16x8_s(eight, v128.load(c + at)));
    withD = i32x4.add(withD, i32x4.dot_i16x8_s(eight, v128.load(d + at)));
    withOwn = i32x4.add(withOwn, i32x4.dot_i16x8_s(eight, v128.load(own + at)));
    at += 16;
  } while (at < bytes);
  const low = inline.always(addEach(withA, withB));
  const high = inline.always(addEach(withC, withD));
  const last = inline.always(addEach(withOwn, withOwn));
  v128.store(squares, inline.always(codedSquares(code, a, b, low)));
  v128.store(squares, inline.always(codedSquares(code, c, d, high)), 16);
  v128.store(squares, inline.always(codedSquares(code, own, own, last)), 32);
}

function travelOf(label: i32, rivals: usize): f64 {
  return getF64(clusters.travel, label) + getF64(clusters.travel, getI32(rivals, 0));
}

export function proposeMoves(
  block: i32,
  thread: i32,
  blockSize: i32,
  proposals: usize,
  counts: usize,
  from: i32,
  to: i32,
  patience: f64,
  wakes: usize,
  distances: usize,
  seconds: usize,
): void {
  const scratch = scratchOf(thread);
  const squares = row64(scratch, 1, cloud.dims);
  const start = from + block * blockSize;
  proposals = row32(proposals, block, blockSize);
  // Without a branch, since it cannot be predicted who is awake.
  let awake = 0;
  for (let i = start; i < min(to, start + blockSize); i++) {
    const travel = inline.always(
      travelOf(getI32(clusters.labels, i), row32(clusters.rivals, i, 4)),
    );
    setI32(proposals, awake, i);
    awake += i32(travel >= getF64(wakes, i));
  }

  let proposed = 0;
  for (let next = 0; next < awake; next++) {
    const i = getI32(proposals, next);
    const label = getI32(clusters.labels, i);
    const rivals = row32(clusters.rivals, i, 4);
    const weight = getF64(clusters.weights, i);
    const share = weight / getF64(clusters.masses, label);
    let best: i32;
    let margin: f64;
    for (let exact = !cloud.coded; ; exact = true) {
      let doubt: f64 = 0;
      if (exact) {
        const point = pointAt(i, scratch);
        for (let at = 0; at < 5; at++) {
          const center = centerAt(at < 4 ? getI32(rivals, at) : label);
          setF64(squares, at, inline.always(squaredDistance(point, center, cloud.dims)));
        }
      } else {
        const code = cloud.codes + (i as usize) * codeBytes();
        inline.always(scoreShortlist(code, rivals, label, squares));
        const centerStep = getF64(clusters.codes + (label as usize) * codeBytes(), 0);
        doubt = DOUBT_STEPS * (getF64(code, 0) + centerStep);
      }
      const weights = f64x2.splat(weight);
      const own = i32x4.eq(v128.load(rivals), i32x4.splat(label));
      const never = f64x2.splat(Infinity);
      let low = inline.always(
        joiningPrices(v128.load(squares), weights, getI32(rivals, 0), getI32(rivals, 1)),
      );
      let high = inline.always(
        joiningPrices(v128.load(squares, 16), weights, getI32(rivals, 2), getI32(rivals, 3)),
      );
      low = v128.bitselect(never, low, v128.shuffle<i32>(own, own, 0, 0, 1, 1));
      high = v128.bitselect(never, high, v128.shuffle<i32>(own, own, 2, 2, 3, 3));
      const pair = f64x2.pmin(low, high);
      const both = f64x2.pmin(pair, v128.shuffle<f64>(pair, pair, 1, 0));
      const least = f64x2.extract_lane(both, 0);
      // With the last bit set, a price that is no number still names a rival.
      best = ctz(
        i64x2.bitmask(f64x2.eq(low, both)) | (i64x2.bitmask(f64x2.eq(high, both)) << 2) | 8,
      );
      const saving = share < MAX_SHARE ? inline.always(price(getF64(squares, 4), -share)) : 0.0;
      margin = sqrt(least) - sqrt(saving);
      if (exact || abs(margin) > doubt) break;
    }
    const rival = getI32(rivals, best);
    setI32(rivals, best, getI32(rivals, 0));
    setI32(rivals, 0, rival);
    setF64(distances, i, getF64(squares, 4));
    setF64(seconds, i, getF64(squares, best));
    setF64(wakes, i, inline.always(travelOf(label, rivals)) + patience * margin);
    setI32(proposals, proposed, i);
    proposed += i32(margin < 0);
  }
  setI32(counts, block, proposed);
}

/** Moves a centre to the mean of its cluster with the point, or without it if `share` is negative. */
function shiftCenter(j: i32, point: usize, square: f64, share: f64): void {
  const center = centerAt(j);
  const grown = growth(square, share);
  // Where the sum all but cancels or overflows, its direction is noise. A recount sets that right.
  if (share === 0 || !(grown > (1 - MAX_SHARE) * (1 + share) && grown < Infinity)) return;
  // Offsets keep the digits that a large coordinate would take. Without a sphere, `lift` is 1.
  const lift = (1 + share) / grown;
  const pull = share / grown;
  const lifts = f64x2.splat(lift);
  const pulls = f64x2.splat(pull);
  const wideEnd = row64(0, 1, cloud.dims & ~1);
  let at: usize = 0;
  for (; at < wideEnd; at += 16) {
    const old = v128.load(center + at);
    const shift = f64x2.mul(pulls, f64x2.sub(v128.load(point + at), old));
    v128.store(center + at, f64x2.add(f64x2.mul(lifts, old), shift));
  }
  if (cloud.dims & 1) {
    const old = load<f64>(center + at);
    store<f64>(center + at, lift * old + pull * (load<f64>(point + at) - old));
  }
  setF64(clusters.masses, j, getF64(clusters.masses, j) * grown);
  setI32(clusters.moved, j, 1);
}

export function makeMoves(blockSize: i32, proposals: usize, counts: usize, blocks: i32): f64 {
  let saved: f64 = 0;
  for (let block = 0; block < blocks; block++) {
    for (let next = 0; next < getI32(counts, block); next++) {
      const i = getI32(row32(proposals, block, blockSize), next);
      const rivals = row32(clusters.rivals, i, 4);
      const old = getI32(clusters.labels, i);
      const label = getI32(rivals, 0);
      const weight = getF64(clusters.weights, i);
      const leaving = weight / getF64(clusters.masses, old);
      const joining = weight / getF64(clusters.masses, label);
      if (!(leaving < MAX_SHARE)) continue;
      const point = pointAt(i, scratchOf(0));
      const before = inline.always(squaredDistance(point, centerAt(old), cloud.dims));
      const after = inline.always(squaredDistance(point, centerAt(label), cloud.dims));
      const saving = price(before, -leaving);
      const cost = price(after, joining);
      if (!(cost < CLEARLY * saving)) continue;
      shiftCenter(old, point, before, -leaving);
      shiftCenter(label, point, after, joining);
      setI32(clusters.labels, i, label);
      setI32(rivals, 0, old);
      saved += weight * (saving - cost);
    }
  }
  return saved;
}

export function trackCenters(block: i32, blockSize: i32, measuring: i32): void {
  const dims = cloud.dims;
  for (let j = block * blockSize; j < min(clusters.k, (block + 1) * blockSize); j++) {
    const center = centerAt(j);
    if (cloud.coded && getI32(clusters.moved, j))
      encode(center, clusters.codes + (j as usize) * codeBytes());
    setI32(clusters.moved, j, 0);
    if (!measuring) continue;
    const tracked = row64(clusters.tracked, j, dims);
    addF64(clusters.travel, j, sqrt(squaredDistance(center, tracked, dims)));
    memory.copy(tracked, center, row64(0, 1, dims));
  }
}

export function splitCluster(
  block: i32,
  thread: i32,
  members: usize,
  starts: usize,
  steps: i32,
  halves: usize,
): void {
  const dims = cloud.dims;
  halves = row64(halves, block, 4 * dims + 2);
  const tally = row64(halves, 2, dims);
  for (let step = 0; step < steps; step++) {
    memory.fill(tally, 0, row64(0, 2, dims + 1));
    for (let at = getI32(starts, block); at < getI32(starts, block + 1); at++) {
      const i = getI32(members, at);
      const point = pointAt(i, scratchOf(thread));
      const toFirst = squaredDistance(point, halves, dims);
      const side = i32(squaredDistance(point, row64(halves, 1, dims), dims) < toFirst);
      const weight = getF64(clusters.weights, i);
      tallyPoint(row64(tally, side, dims + 1), point, row64(halves, side, dims), weight);
    }
    for (let side = 0; side < 2; side++) {
      const sums = row64(tally, side, dims + 1);
      const weight = getF64(sums, dims);
      for (let d = 0; weight > 0 && d < dims; d++)
        addF64(row64(halves, side, dims), d, getF64(sums, d) / weight);
    }
  }
}
