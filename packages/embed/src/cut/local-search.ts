// Max-cut by single moves. A point has a sign, 1 or -1, and a pull: the sum of its distances to all
// points, each times that point's sign and weight. Moving it gains its sign × weight × pull.
import type { Float64Points, Metric } from '@facloc/core';
import { countOf, float64s, readOnly, type Run } from '@facloc/core/internal';
import { fromSquare } from '../space.js';

/** The distances from one point to all. The array may be reused by the next call. */
export type Rows = (i: number) => Float64Array;

export interface Cut {
  weights: Float64Array;
  signs: Float64Array;
  pulls: Float64Array;
}

export function withRows<R>(
  points: Float64Points,
  metric: Metric,
  run: Run,
  job: (rows: Rows) => R,
): R {
  const { dims } = points;
  const count = countOf(points);
  const layout = { data: readOnly(points.data), row: float64s(count) };
  return run.backend.run(layout, 'use a MaxCutSketch', ({ data, row }, { kernels }) =>
    job((i) => {
      kernels.squaredDistances({
        point: data.subarray(i * dims),
        points: data,
        count,
        dims,
        out: row,
      });
      for (let j = 0; j < count; j++) row[j] = fromSquare(row[j], metric);
      return row;
    }),
  );
}

/** Puts a point on the other side, and returns the gain. */
export function move({ weights, signs, pulls }: Cut, i: number, row: Float64Array): number {
  const gain = signs[i] * weights[i] * pulls[i];
  const change = 2 * (signs[i] *= -1) * weights[i];
  for (let j = 0; j < pulls.length; j++) pulls[j] += change * row[j];
  return gain;
}

/** Makes the best move until none gains more than `noise`, and returns the gain. */
export function climb(cut: Cut, rows: Rows, noise: number): number {
  const { weights, signs, pulls } = cut;
  for (let total = 0; ;) {
    let best = -1;
    let most = noise;
    for (let i = 0; i < signs.length; i++) {
      const gain = signs[i] * weights[i] * pulls[i];
      if (gain <= most) continue;
      most = gain;
      best = i;
    }
    if (best < 0) return total;
    total += move(cut, best, rows(best));
  }
}

/** A gain that rounding alone could not bring about, for a cut of about this value. */
export function noiseOf(value: number): number {
  return 1e-12 * value;
}
