import type { WeightedRows } from './shapes.js';

/** D² sampling. A point's cost is its weight times its squared distance to the nearest centre. */
export interface SamplingKernels {
  /**
   * Turns each of `draws` numbers in [0, 1) into a point, with probability proportional to cost,
   * and returns the total cost. A point of cost 0 is never picked; if the total is 0, `picks` is
   * left alone. `runTotals` is scratch of `runCount(count)` values.
   */
  sampleByCost(args: {
    weights: Float64Array;
    distances: Float64Array;
    count: number;
    uniforms: Float64Array;
    draws: number;
    runTotals: Float64Array;
    picks: Uint32Array;
  }): number;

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

/** Points per partial sum in `sampleByCost`. */
export const RUN = 64;

export function runCount(count: number): number {
  return Math.ceil(count / RUN);
}
