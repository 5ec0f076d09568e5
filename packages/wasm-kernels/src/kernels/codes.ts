// Points as 16-bit integers, of which one instruction multiplies eight pairs.
//
// The code of a point stands for its offset from a common origin. It holds the length of one step,
// the squared length of what it stands for, and then the whole number of steps in each coordinate.
// Each code has a step of its own, so one far point does not blur the others. Codes only narrow
// down what is worth measuring: no label and no cost rests on them alone.
import type { Int } from './facility/records.js';

/** The points of a job, in the precision in which they came. */
export interface Cloud {
  values: Float32Array | Float64Array;
  /** 1 for float32. */
  narrow: Int;
  /** If `scaled` is 1, each point is its row of `values` times its factor. */
  factors: Float64Array;
  scaled: Int;
  count: Int;
  dims: Int;
  origin: Float64Array;
  /** If `coded` is 1, the code of each point. Otherwise codes are made as they are needed. */
  codes: Float64Array;
  coded: Int;
  /** Room for each thread: `stride` values, which is `cloudScratchLength`. */
  scratch: Float64Array;
  stride: Int;
}

/** The codes that a tile measures its `TILE_POINTS` points against. Both arrays have `tableRows` rows. */
export interface Table {
  codes: Float64Array;
  size: Int;
  /** Scales lengths into the range of float32. A score is a squared distance at that scale. */
  unit: number;
  /** For each code, -2 × its step and its squared length, both scaled. Spare rows: 0 and Infinity. */
  terms: Float32Array;
}

export interface CodeKernels {
  /** Writes the codes of a block of the points 0 to `size - 1`, or with `listed` 1, of `rows`. */
  encodePoints(
    args: {
      cloud: Cloud;
      rows: Uint32Array;
      listed: number;
      size: number;
      blockSize: number;
      codes: Float64Array;
    },
    block: number,
    thread: number,
  ): void;
}

/** The points of a tile. */
export const TILE_POINTS = 8;

/** In float64 values: two, and then the integers, filled up to a multiple of 8. */
export function codeLength(dims: number): number {
  return 2 + 2 * Math.ceil(dims / 8);
}

/** A tile takes four rows at a time. */
export function tableRows(size: number): number {
  return 4 * Math.ceil(size / 4);
}

/** Two points, a code, a tile with what it knows of its points, and its scores for `k` centres. */
export function cloudScratchLength(k: number, dims: number): number {
  // Whole cache lines, so that threads share none.
  return 8 * Math.ceil((2 * dims + 9 * codeLength(dims) + 48 + 4 * tableRows(k)) / 8);
}
