import type { DistanceKernels } from '../kernels/distance.js';

/** The squared distance between the rows that start at `a[i]` and `b[j]`. */
export function squaredDistance(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  dims: number,
): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  const end = i + dims;
  for (; i + 3 < end; i += 4, j += 4) {
    const x0 = a[i] - b[j];
    const x1 = a[i + 1] - b[j + 1];
    const x2 = a[i + 2] - b[j + 2];
    const x3 = a[i + 3] - b[j + 3];
    s0 += x0 * x0;
    s1 += x1 * x1;
    s2 += x2 * x2;
    s3 += x3 * x3;
  }
  let sum = s0 + s2 + (s1 + s3);
  for (; i < end; i++, j++) {
    const x = a[i] - b[j];
    sum += x * x;
  }
  return sum;
}

/** Adds `weight` times the row at `points[i]` less the row at `origins[j]` to that at `sums[at]`. */
export function addOffset(
  sums: Float64Array,
  at: number,
  points: Float64Array,
  i: number,
  origins: Float64Array,
  j: number,
  dims: number,
  weight: number,
): void {
  for (let d = 0; d < dims; d++) sums[at + d] += weight * (points[i + d] - origins[j + d]);
}

export const distanceKernels: DistanceKernels = {
  squaredDistances({ point, points, count, dims, out }) {
    for (let i = 0; i < count; i++) out[i] = squaredDistance(point, 0, points, i * dims, dims);
  },
};
