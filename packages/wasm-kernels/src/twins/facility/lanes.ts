// What one lane of the SIMD code does, where that differs from `Math` on NaN.
import type { Scratch } from '../../kernels/facility/index.js';

/** `a`, unless `b` is less. */
export function lesser(a: number, b: number): number {
  return b < a ? b : a;
}

/** `a`, unless `b` is greater. */
export function greater(a: number, b: number): number {
  return a < b ? b : a;
}

/** The positive part, and 0 for NaN. */
export function positive(x: number): number {
  return x > 0 ? x : 0;
}

/** The scratch as whole numbers, past the cache line that counts the work. Twins have one thread. */
export function roomOf({ values }: Scratch): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset + 64, 2 * values.length - 16);
}

export function countWork(scratch: Scratch, work: number): void {
  scratch.values[0] += work;
}
