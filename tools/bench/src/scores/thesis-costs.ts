import type { Float64Points } from '@facloc/core';
import { selectRows } from '@facloc/core/internal';
import { StreamKMeans, assign } from '@facloc/kmeans';
import { mean, seeds } from '../harness/measure.js';

/** The StreamKM++ column of Table A.4 in the thesis, by k. */
export const TABLE_A4 = {
  Spambase: { 10: 7.85e7, 20: 2.27e7, 30: 1.24e7, 40: 8.64e6, 50: 6.29e6 },
  Intrusion: { 10: 1.27e13, 20: 1.26e12, 30: 4.29e11, 40: 1.95e11, 50: 1.11e11 },
  Normdata: { 100: 1.5e6, 200: 1.5e6 },
};

/** The mean true cost of `StreamKMeans` over 5 seeds, and the worst relative error of its estimate. */
export function streamQuality(
  points: Float64Points,
  k: number,
  coresetSize?: number,
): { cost: number; estimateError: number } {
  const runs = seeds(5).map((seed) => {
    const { centers, estimatedCost } = new StreamKMeans({ k, dims: points.dims, coresetSize, seed })
      .add(points)
      .solve();
    const { cost } = assign(points, centers);
    return { cost, error: Math.abs(estimatedCost / cost - 1) };
  });
  return {
    cost: mean(runs.map((run) => run.cost)),
    estimateError: Math.max(...runs.map((run) => run.error)),
  };
}

export function sortedBy(points: Float64Points, column: number): Float64Points {
  const { data, dims } = points;
  const order = new Uint32Array(data.length / dims).map((_, i) => i);
  return selectRows(
    points,
    order.sort((a, b) => data[a * dims + column] - data[b * dims + column] || a - b),
  );
}
