import { RUN, type SamplingKernels } from '../kernels/sampling.js';

function weightedSum(
  weights: Float64Array,
  values: Float64Array,
  from: number,
  to: number,
): number {
  let even = 0;
  let odd = 0;
  let i = from;
  for (; i + 1 < to; i += 2) {
    even += weights[i] * values[i];
    odd += weights[i + 1] * values[i + 1];
  }
  return i < to ? even + odd + weights[i] * values[i] : even + odd;
}

export const samplingKernels: SamplingKernels = {
  sampleByCost({ weights, distances, count, uniforms, draws, runTotals, picks }) {
    let total = 0;
    let lastRun = 0;
    for (let run = 0; run * RUN < count; run++) {
      const sum = weightedSum(weights, distances, run * RUN, Math.min(count, (run + 1) * RUN));
      if (total + sum > total) lastRun = run;
      total += sum;
      runTotals[run] = total;
    }
    if (total === 0) return 0;

    for (let draw = 0; draw < draws; draw++) {
      let target = uniforms[draw] * total;
      let run = 0;
      for (let high = lastRun; run < high;) {
        const middle = (run + high) >> 1;
        if (runTotals[middle] > target) high = middle;
        else run = middle + 1;
      }
      if (run > 0) target -= runTotals[run - 1];
      for (let i = run * RUN; i < Math.min(count, (run + 1) * RUN) && target >= 0; i++) {
        const cost = weights[i] * distances[i];
        if (cost > 0) picks[draw] = i;
        target -= cost;
      }
    }
    return total;
  },
};
