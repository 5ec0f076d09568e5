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
}

/** Points per partial sum in `sampleByCost`. */
export const RUN = 64;

export function runCount(count: number): number {
  return Math.ceil(count / RUN);
}
