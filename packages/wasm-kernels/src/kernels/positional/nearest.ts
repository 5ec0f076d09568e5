import type { Rows, WeightedRows } from '../shapes.js';

export interface SamplingKernels {
  /**
   * Of the points that `trials` lists, returns the one that leaves the least cost as a further
   * centre (-1 without trials), and lowers `distances` to match. `scratch` has
   * `trialCount * (count + 1)` values.
   */
  takeBestTrial(
    args: WeightedRows & {
      trials: Uint32Array;
      trialCount: number;
      scratch: Float64Array;
      distances: Float64Array;
    },
  ): number;
}

/** Nearest-centre search on float32 tiles. Points and centres are row-major. */
export interface DistanceKernels {
  /** Prepares centres for `nearestCenters`. `packed` has `packedLength` values and is opaque. */
  packCenters(args: { centers: Float64Array; k: number; dims: number; packed: Float64Array }): void;

  /**
   * Gives each point of a block the label `firstLabel + j` of its nearest centre `j`, the lowest
   * on a tie, and its squared distance.
   *
   * With `firstLabel` above 0 the points already hold labels below it, and change only where a new
   * centre is strictly nearer. A point with `distances[i] <= settled[labels[i]]` is passed over.
   * `scratch` has `nearestScratchLength` values for each block.
   */
  nearestCenters(
    args: Rows & {
      blockSize: number;
      centers: Float64Array;
      k: number;
      firstLabel: number;
      packed: Float64Array;
      settled: Float64Array;
      scratch: Float32Array;
      labels: Uint32Array;
      distances: Float64Array;
    },
    block: number,
  ): void;
}

export function packedLength(k: number, dims: number): number {
  return (dims + 1) * (1 + 4 * Math.ceil(k / 8));
}

export function nearestScratchLength(k: number, dims: number): number {
  return 4 * (dims + 8 * Math.ceil(k / 8)) + 32;
}
