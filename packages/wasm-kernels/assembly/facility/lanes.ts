// Small helpers for vectors of two float64, and for each thread's scratch.
import { addF64, row64 } from '../access';
import { scratch } from '../generated/records';

export const LEAF = 16;
/** The bytes of a value for each client of a leaf. */
export const LEAF_BYTES: usize = 128;

export function total(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

export function highest(v: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(v, v128.shuffle<f64>(v, v, 1, 0)), 0);
}

export function lowest(v: v128): f64 {
  return f64x2.extract_lane(f64x2.pmin(v, v128.shuffle<f64>(v, v, 1, 0)), 0);
}

/** The positive part, and 0 for NaN. */
export function positive(v: v128): v128 {
  return f64x2.pmax(f64x2.splat(0), v);
}

/** The start of a thread's scratch, past the cache line that counts its work. */
export function roomOf(thread: i32): usize {
  return row64(scratch.values, thread, scratch.stride) + 64;
}

export function countWork(thread: i32, work: f64): void {
  addF64(row64(scratch.values, thread, scratch.stride), 0, work);
}

/** Four float64 as float32. */
export function narrowed(low: v128, high: v128): v128 {
  return v128.shuffle<i64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

export function upperHalf(v: v128): v128 {
  return v128.shuffle<i64>(v, v, 1, 0);
}
