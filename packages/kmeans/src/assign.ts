import type { BackendName, VectorMetric, PointsLike, RunOptions } from '@facloc/core';
import {
  checkVectorMetric,
  checkSameDims,
  countOf,
  findNearest,
  readPoints,
  readRunOptions,
} from '@facloc/core/internal';
import { distanceAt, readInput, readWeights, totalCost } from './objective.js';

export interface AssignOptions extends RunOptions {
  /** One number of 0 or more for each point. They affect only the cost. Default: 1 each. */
  weights?: ArrayLike<number>;
  /** Default `'euclidean'`. */
  metric?: VectorMetric;
}

export interface AssignResult {
  /** The index of each point's nearest centre, the lowest on a tie. */
  labels: Uint32Array;
  /** Each point's distance to that centre: not squared, in km for `'geo'`, and 1 - cos for `'cosine'`. */
  distances: Float64Array;
  /** The weighted sum of squared distances to the nearest centre, in km² for `'geo'`, or of 1 - cos. */
  cost: number;
  backend: BackendName;
}

/**
 * Finds the nearest centre of each point, in time proportional to points × centres × dims.
 * It has no partial result, so `onProgress` cannot stop it.
 */
export function assign(
  points: PointsLike,
  centers: PointsLike,
  options: AssignOptions = {},
): AssignResult {
  const run = readRunOptions(options, ['weights', 'metric']);
  const metric = checkVectorMetric(options.metric);
  const sites = readPoints(centers, 'centers', metric);
  const input = readInput(points, metric);
  const k = countOf(sites);
  const count = countOf(input);
  const weights = readWeights(options.weights, count);
  if (k === 0) throw new RangeError('centers must have at least one row, got none');
  if (count > 0) checkSameDims(sites, 'centers', input.dims, 'the points');

  const { labels, distances } = findNearest(input, sites, run, metric === 'cosine');
  const cost = totalCost(distances, weights, metric);
  return {
    labels,
    distances: distances.map((square) => distanceAt(square, metric)),
    cost,
    backend: run.backend.name,
  };
}
