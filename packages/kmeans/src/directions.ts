// What a bucket of unit vectors means under the cosine metric. Its points are centroids, which are
// shorter than 1. With a centre c, the weight w at a centroid m costs w × (1 - m·c), which is
// w × |m| × (1 - cos) and a part that is the same for all centres, w × (1 - |m|).
import { TINY_SQUARE } from '@facloc/core/internal';
import type { Bucket } from './bucket.js';

export interface Directions extends Bucket {
  /** Each weight times the length of its centroid, and above 0: what it counts for in a clustering. */
  pulls: Float64Array;
}

/** The same with points of length 1, and a residual that is the weighted sum of 1 - cos. */
export function toDirections({ data, weights, residual }: Bucket, dims: number): Directions {
  const units = new Float64Array(data.length);
  const pulls = new Float64Array(weights.length);
  for (let i = 0, at = 0; i < weights.length; i++, at += dims) {
    let square = 0;
    for (let d = 0; d < dims; d++) square += data[at + d] * data[at + d];
    const length = Math.sqrt(square);
    // Vectors that cancel cost the same with any centre, so any direction stands for them.
    if (square < TINY_SQUARE) units[at] = 1;
    else for (let d = 0; d < dims; d++) units[at + d] = data[at + d] / length;
    pulls[i] = Math.max(weights[i] * Math.max(length, Number.EPSILON), Number.MIN_VALUE);
    // The residual holds w × (1 - |m|²). Going on from that keeps the digits of a tight cluster.
    residual += weights[i] * (1 - length) ** 2;
  }
  return { data: units, weights, pulls, residual: residual / 2 };
}
