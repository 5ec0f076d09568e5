import { getF64, getI32, row32, row64, setF64 } from './access';
import { squaredDistance } from './distance';
import { cloud } from './generated/records';

/** The length of a code in steps. No coordinate then overflows 16 bits, and no dot product 32. */
export const STEPS: f64 = 32767;
/** A point with a smaller squared offset gets the code of the origin, as that has lost digits. */
const TINY_SQUARE: f64 = 1e-290;
/** 1.5 × 2^52. Adding it leaves the nearest integer in the low bits. */
const ROUNDER: f64 = 6755399441055744;

export function codeBytes(): usize {
  return (16 + 16 * ((cloud.dims + 7) >> 3)) as usize;
}

/** A thread's scratch starts with room for two points, and then for one code. */
export function scratchOf(thread: i32): usize {
  return row64(cloud.scratch, thread, cloud.stride);
}

/** Point `i` in float64: in its place if it is stored so, and else written to `room`. */
export function pointAt(i: i32, room: usize): usize {
  const dims = cloud.dims;
  if (!(cloud.narrow | cloud.scaled)) return row64(cloud.values, i, dims);
  const factor = cloud.scaled ? getF64(cloud.factors, i) : 1.0;
  const factors = f64x2.splat(factor);
  const end = row64(room, 1, dims & ~1);
  let out = room;
  if (cloud.narrow) {
    let at = row32(cloud.values, i, dims);
    for (; out < end; out += 16, at += 8)
      v128.store(out, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(at)), factors));
    if (dims & 1) store<f64>(out, (load<f32>(at) as f64) * factor);
  } else {
    let at = row64(cloud.values, i, dims);
    for (; out < end; out += 16, at += 16) v128.store(out, f64x2.mul(v128.load(at), factors));
    if (dims & 1) store<f64>(out, load<f64>(at) * factor);
  }
  return room;
}

function inSteps(point: usize, origin: usize, scales: v128): v128 {
  const offsets = f64x2.sub(v128.load(point), v128.load(origin));
  return f64x2.add(f64x2.mul(offsets, scales), f64x2.splat(ROUNDER));
}

function fourInSteps(point: usize, origin: usize, scales: v128): v128 {
  const low = inline.always(inSteps(point, origin, scales));
  const high = inline.always(inSteps(point + 16, origin + 16, scales));
  return v128.shuffle<i32>(low, high, 0, 2, 4, 6);
}

export function encode(point: usize, code: usize): void {
  const dims = cloud.dims;
  let origin = cloud.origin;
  const square = inline.always(squaredDistance(point, origin, dims));
  const scale = square < TINY_SQUARE ? 0.0 : STEPS / sqrt(square);
  const scales = f64x2.splat(scale);
  let squares = i32x4.splat(0);
  let out = code + 16;
  for (const end = row64(point, 1, dims & ~7); point < end; point += 64, origin += 64, out += 16) {
    const low = inline.always(fourInSteps(point, origin, scales));
    const high = inline.always(fourInSteps(point + 32, origin + 32, scales));
    const eight = i16x8.narrow_i32x4_s(low, high);
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(eight, eight));
    v128.store(out, eight);
  }
  squares = i32x4.add(squares, v128.shuffle<i32>(squares, squares, 2, 3, 0, 1));
  let norm = i32x4.extract_lane(squares, 0) + i32x4.extract_lane(squares, 1);
  if (dims & 7) v128.store(out, i32x4.splat(0));
  for (let d = 0; d < (dims & 7); d++, out += 2) {
    const steps = reinterpret<i64>((getF64(point, d) - getF64(origin, d)) * scale + ROUNDER) as i32;
    norm += steps * steps;
    store<i16>(out, steps as i16);
  }
  const step = sqrt(square) * (1 / STEPS);
  setF64(code, 0, step);
  setF64(code, 1, (norm as f64) * step * step);
}

/** The code of point `i`: the stored one, or one made in the thread's scratch. */
export function codeAt(i: i32, scratch: usize): usize {
  if (cloud.coded) return cloud.codes + (i as usize) * codeBytes();
  const code = row64(scratch, 2, cloud.dims);
  encode(pointAt(i, scratch), code);
  return code;
}

export function encodePoints(
  block: i32,
  thread: i32,
  rows: usize,
  listed: i32,
  size: i32,
  blockSize: i32,
  codes: usize,
): void {
  for (let at = block * blockSize; at < min(size, (block + 1) * blockSize); at++) {
    const point = pointAt(listed ? getI32(rows, at) : at, scratchOf(thread));
    encode(point, codes + (at as usize) * codeBytes());
  }
}
