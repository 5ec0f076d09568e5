// What the steps of in-memory k-means work on.
import type { Cloud, Clusters, Engine, Labeling } from '@facloc/core/internal';

export interface Job {
  engine: Engine;
  cloud: Cloud;
  labeling: Labeling;
  clusters: Clusters;
  /** How many centres, the first ones, never move. */
  fixed: number;
  /** Of the sphere that points and centres lie on, or 0. */
  radius: number;
}

/** The length of row `j`, on a sphere. */
export function lengthOf(rows: Float64Array, j: number, dims: number): number {
  let square = 0;
  for (let at = j * dims; at < (j + 1) * dims; at++) square += rows[at] * rows[at];
  return Math.sqrt(square);
}
