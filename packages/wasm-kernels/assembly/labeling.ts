import { addF64, getF64, getI32, row32, row64, setF64, setI32 } from './access';
import { STEPS, codeAt, codeBytes, pointAt, scratchOf } from './codes';
import { squaredDistance } from './distance';
import { cloud, table } from './generated/records';
import { HUGE, loadLane, scoreTile, tileBytes } from './tile';

/** Covers float32 underflow in a score. */
const TINY: f64 = 1e-30;
/** Covers the six roundings to float32 in a score, as a share of (|point| + |centre|)². */
const ROUNDING: f64 = 4e-7;
/** A score above this share of a point's squared length is good to about 1%. */
const RESOLVED: f32 = 1e-4;
/** From this many centres on, so few enter a shortlist that a branch for them is predictable. */
const MANY_CENTERS = 512;
const NO_KEY = 0x7fffffff;
const UNLABELLED = 0;
const LABELLED = 1;
const GUESSED = 2;

function tileOf(scratch: usize): usize {
  return row64(scratch, 2, cloud.dims) + codeBytes();
}

/**
 * Finds the 5 lowest keys of 4 lanes. A key is a score whose low bits, `mask`, give way to its row.
 * `scores` and `keys` have rows of 8.
 */
function selectKeys(scores: usize, mask: i32, keys: usize): void {
  const kept = i32x4.splat(NO_KEY & ~mask);
  const size = table.size;
  let first = i32x4.splat(NO_KEY);
  let second = first;
  let third = first;
  let fourth = first;
  let fifth = first;
  for (let group = 0; group < size; group += 4, scores += 128) {
    if (size >= MANY_CENTERS) {
      const low = i32x4.min_s(v128.load(scores), v128.load(scores, 32));
      const high = i32x4.min_s(v128.load(scores, 64), v128.load(scores, 96));
      // Later rows lose a tie, so a score that is not below the fifth key's cannot enter.
      if (!v128.any_true(i32x4.lt_s(i32x4.min_s(low, high), v128.and(fifth, kept)))) continue;
    }
    let row = i32x4.splat(group);
    for (let at = scores; at < scores + 128; at += 32) {
      const key = v128.or(v128.and(v128.load(at), kept), row);
      fifth = i32x4.min_s(fifth, i32x4.max_s(fourth, key));
      fourth = i32x4.min_s(fourth, i32x4.max_s(third, key));
      third = i32x4.min_s(third, i32x4.max_s(second, key));
      second = i32x4.min_s(second, i32x4.max_s(first, key));
      first = i32x4.min_s(first, key);
      row = i32x4.sub(row, i32x4.splat(-1));
    }
  }
  v128.store(keys, first);
  v128.store(keys, second, 32);
  v128.store(keys, third, 64);
  v128.store(keys, fourth, 96);
  v128.store(keys, fifth, 128);
}

function scoreOf(key: i32, mask: i32): f64 {
  return reinterpret<f32>(key & ~mask) as f64;
}

/**
 * The highest score that a centre at the squared distance `square` or less can have. A code is off
 * by at most `blur` times its length, and such a centre is no longer than the point plus the distance.
 */
function scoreLimit(square: f64, length: f64, blur: f64): f64 {
  if (length * length > HUGE) return Infinity;
  const distance = sqrt(square) * table.unit;
  const lengths = 2 * length + distance;
  const reach = distance + blur * lengths;
  return reach * reach + ROUNDING * lengths * lengths + TINY;
}

export function labelPoints(
  block: i32,
  thread: i32,
  blockSize: i32,
  centers: usize,
  firstLabel: i32,
  settled: usize,
  labels: usize,
  distances: usize,
  start: i32,
  listing: i32,
  rivals: usize,
  seconds: usize,
): void {
  const dims = cloud.dims;
  const size = table.size;
  const scratch = scratchOf(thread);
  const tile = tileOf(scratch);
  const lengths = tile + tileBytes();
  const rows = lengths + 64;
  const keys = rows + 32;
  const scores = keys + 160;
  const mask = -1 >>> clz(size + 3);
  // Half a step in each coordinate, and a little for the rounding of all else.
  const blur = (0.51 * sqrt(dims as f64)) / STEPS;
  const area = 1 / (table.unit * table.unit);
  const end = min(cloud.count, (block + 1) * blockSize);

  for (let next = block * blockSize; next < end;) {
    let filled = 0;
    for (; filled < 8 && next < end; next++) {
      const held = getI32(labels, next);
      if (start === UNLABELLED) setF64(distances, next, Infinity);
      else {
        if (start === GUESSED) {
          const point = inline.always(pointAt(next, scratch));
          setF64(
            distances,
            next,
            inline.always(squaredDistance(point, row64(centers, held, dims), dims)),
          );
        }
        if (getF64(distances, next) <= getF64(settled, held)) continue;
      }
      if (size === 1) {
        const distance = inline.always(squaredDistance(pointAt(next, scratch), centers, dims));
        if (distance >= getF64(distances, next)) continue;
        setF64(distances, next, distance);
        setI32(labels, next, firstLabel);

        continue;
      }
      const code = inline.always(codeAt(next, scratch));
      inline.always(loadLane(tile, filled, code));
      // A little long, so that it counts as huge whenever the tile took it for that.
      setF64(lengths, filled, getF64(code, 0) * (STEPS * 1.01) * table.unit);
      setI32(rows, filled++, next);
    }
    if (filled === 0) break;
    scoreTile(tile, 0, size, scores);
    selectKeys(scores, mask, keys);
    selectKeys(scores + 16, mask, keys + 16);

    for (let lane = 0; lane < filled; lane++) {
      const i = getI32(rows, lane);
      const length = getF64(lengths, lane);
      const ownKeys = row32(keys, lane, 1);
      let best = getF64(distances, i);
      let label = getI32(labels, i);
      if (start === LABELLED && scoreOf(getI32(ownKeys, 0), mask) > scoreLimit(best, length, blur))
        continue;
      const likely = min(getI32(ownKeys, 0) & mask, size - 1);
      if (start !== GUESSED || likely !== label) {
        const center = row64(centers, likely, dims);
        const distance = inline.always(squaredDistance(pointAt(i, scratch), center, dims));
        if (distance < best || (distance === best && firstLabel + likely < label)) {
          best = distance;
          label = firstLabel + likely;
        }
      }

      const limit = inline.always(scoreLimit(best, length, blur));
      if (scoreOf(getI32(ownKeys, 8), mask) <= limit) {
        const point = pointAt(i, scratch);
        for (let j = 0; j < size; j++) {
          const score = row32(scores, 8 * j + lane, 1);
          if ((load<f32>(score) as f64) > limit) continue;
          const distance = squaredDistance(point, row64(centers, j, dims), dims);
          store<f32>(score, (distance * table.unit * table.unit) as f32);
          if (distance < best || (distance === best && firstLabel + j < label)) {
            best = distance;
            label = firstLabel + j;
          }
        }
        // The codes could not tell the whole shortlist apart, but the measured scores can.
        if (listing && scoreOf(getI32(ownKeys, 32), mask) <= limit)
          selectKeys(row32(scores, lane & 4, 1), mask, row32(keys, lane & 4, 1));
      }
      setI32(labels, i, label);
      setF64(distances, i, best);

      if (!listing) continue;
      setF64(seconds, i, scoreOf(getI32(ownKeys, 8), mask) * area);
      for (let at = 0, place = 0; place < 4; at++) {
        const rival = getI32(ownKeys, 8 * at) & mask;
        if (rival !== label) setI32(row32(rivals, i, 4), place++, rival < size ? rival : label);
      }
    }
  }
}

/** The score up to which that of a row of the pool says too little, and the row is measured. */
function scoreFloor(row: i32): f32 {
  return load<f32>(row32(table.terms, row, 2), 4) * RESOLVED + (TINY as f32);
}

function trialDistance(rows: usize, row: i32, trial: i32, score: f32, scratch: usize): f64 {
  if (score > scoreFloor(row)) return (score as f64) / (table.unit * table.unit);
  const point = pointAt(getI32(rows, row), scratch);
  const other = pointAt(getI32(rows, trial), row64(scratch, 1, cloud.dims));
  return squaredDistance(point, other, cloud.dims);
}

/** A trial with a higher score is no nearer to the row than its centre. */
function scoreToBeat(distances: usize, row: i32): f32 {
  return ((getF64(distances, row) * table.unit * table.unit) as f32) + scoreFloor(row);
}

export function scoreTrials(
  block: i32,
  thread: i32,
  rows: usize,
  distances: usize,
  trials: usize,
  scores: usize,
  blockSize: i32,
  weights: usize,
  gains: usize,
): void {
  const scratch = scratchOf(thread);
  const tile = tileOf(scratch);
  const end = min(table.size, (block + 1) * blockSize);
  gains = row64(gains, block, 8);
  for (let lane = 0; lane < 8; lane++) {
    loadLane(tile, lane, table.codes + (getI32(trials, lane) as usize) * codeBytes());
    setF64(gains, lane, 0);
  }
  scoreTile(tile, block * blockSize, end, scores);
  for (let row = block * blockSize; row < end; row++) {
    const own = row32(scores, row, 8);
    const limit = f32x4.splat(inline.always(scoreToBeat(distances, row)));
    let nearer = i32x4.bitmask(f32x4.le(v128.load(own), limit));
    nearer |= i32x4.bitmask(f32x4.le(v128.load(own, 16), limit)) << 4;
    for (; nearer !== 0; nearer &= nearer - 1) {
      const lane = ctz(nearer);
      const score = load<f32>(row32(own, lane, 1));
      const then = inline.always(trialDistance(rows, row, getI32(trials, lane), score, scratch));
      const gain = getF64(distances, row) - then;
      if (gain > 0) addF64(gains, lane, getF64(weights, row) * gain);
    }
  }
}

export function takeTrial(
  rows: usize,
  distances: usize,
  trials: usize,
  scores: usize,
  lane: i32,
): void {
  for (let row = 0; row < table.size; row++) {
    const score = load<f32>(row32(scores, 8 * row + lane, 1));
    if (score > inline.always(scoreToBeat(distances, row))) continue;
    const then = trialDistance(rows, row, getI32(trials, lane), score, scratchOf(0));
    if (then < getF64(distances, row)) setF64(distances, row, then);
  }
}
