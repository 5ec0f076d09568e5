import type { Points } from '@facloc/core';

/** Points of positive weight that stand for other points. Its arrays are never changed. */
export interface Bucket {
  data: Float64Array;
  weights: Float64Array;
  /** The weighted sum of squared distances from the original points to those that stand for them. */
  residual: number;
}

/** Weighted points in any numeric array. */
export interface Part {
  data: ArrayLike<number>;
  weights: Float64Array;
}

export function sizeOf(parts: readonly Part[]): number {
  return parts.reduce((sum, part) => sum + part.weights.length, 0);
}

export function residualOf(buckets: readonly Bucket[]): number {
  return buckets.reduce((sum, bucket) => sum + bucket.residual, 0);
}

export function totalWeight(parts: readonly Part[]): number {
  let total = 0;
  for (const { weights } of parts) for (let i = 0; i < weights.length; i++) total += weights[i];
  return total;
}

/** Below this, a weight that has decayed counts as 0, well before its products lose digits to underflow. */
const FADED = 1e-250;

export function unlessFaded(weight: number): number {
  return weight < FADED ? 0 : weight;
}

/** The bucket with its weights multiplied, and without the points that have then faded. */
export function reweighed(bucket: Bucket, dims: number, factor: number): Bucket {
  const all = bucket.weights.map((weight) => unlessFaded(weight * factor));
  const { data, weights = all } = withoutWeightless({ data: bucket.data, dims }, all);
  const residual = weights.length > 0 ? bucket.residual * factor : 0;
  return { data: data as Float64Array, weights, residual };
}

/** Writes the parts one after the other. */
export function copyParts(
  parts: readonly Part[],
  dims: number,
  target: Omit<Bucket, 'residual'>,
): void {
  let at = 0;
  for (const { data, weights } of parts) {
    target.data.set(data, at * dims);
    target.weights.set(weights, at);
    at += weights.length;
  }
}

export function joinBuckets(buckets: readonly Bucket[], dims: number): Bucket {
  const count = sizeOf(buckets);
  const joined = { data: new Float64Array(count * dims), weights: new Float64Array(count) };
  copyParts(buckets, dims, joined);
  return { ...joined, residual: residualOf(buckets) };
}

/** The points that have weight. Copies them only if some have none. */
export function withoutWeightless(
  points: Points,
  weights: Float64Array | undefined,
): { data: Points['data']; weights: Float64Array | undefined } {
  const { data, dims } = points;
  if (!weights?.includes(0)) return { data, weights };
  const kept = weights.filter((weight) => weight > 0);
  const rows = new Float64Array(kept.length * dims);
  for (let i = 0, at = 0; i < weights.length; i++) {
    if (weights[i] > 0) for (let d = 0; d < dims; d++) rows[at++] = data[i * dims + d];
  }
  return { data: rows, weights: kept };
}
