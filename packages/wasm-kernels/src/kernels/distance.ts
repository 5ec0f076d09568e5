import type { Rows } from './shapes.js';

/** Distances. Points are row-major. */
export interface DistanceKernels {
  /** Writes the squared distance from `point` to each of `count` points. */
  squaredDistances(args: Rows & { point: Float64Array; out: Float64Array }): void;
}
