import type { VectorMetric, Points, PointsLike, RunOptions } from '@facloc/core';
import {
  checkVectorMetric,
  checkSameDims,
  countOf,
  nonNegative,
  nonNegativeInteger,
  oneOf,
  positiveInteger,
  readPoints,
  readRunOptions,
  toUserSpace,
} from '@facloc/core/internal';
import { DEFAULTS, cluster, type ClusterSettings, type KMeansResult } from './cluster.js';
import { distinctPoints } from './distinct-points.js';
import { checkNotEmpty, readWeights } from './objective.js';

export interface KMeansOptions extends RunOptions {
  /** The number of clusters. */
  k: number;
  /** One number of 0 or more for each point. Default: 1 each. */
  weights?: ArrayLike<number>;
  /** Default `'euclidean'`. */
  metric?: VectorMetric;
  /** The starting centres: greedy k-means++ (default), random rows, or `k` given points. */
  init?: 'k-means++' | 'uniform' | PointsLike;
  /** How many starts to try, keeping the cheapest result. Given centres run once. Default 1. */
  restarts?: number;
  /** The most iterations for each start. Default 300. */
  maxIterations?: number;
  /** Stop once moving the centres would save no more than this share of the cost. Default 1e-5. */
  tolerance?: number;
}

/**
 * Groups points into `k` clusters of least squared distance to their centres. An iteration takes
 * at most time proportional to points × k × dims, and usually far less.
 */
export function kmeans(points: PointsLike, options: KMeansOptions): KMeansResult {
  const run = readRunOptions(options, [
    'k',
    'weights',
    'metric',
    'init',
    'restarts',
    'maxIterations',
    'tolerance',
  ]);
  const k = positiveInteger('k', options.k);
  const metric = checkVectorMetric(options.metric);
  const restarts = positiveInteger('restarts', options.restarts ?? DEFAULTS.restarts);
  const maxIterations = nonNegativeInteger(
    'maxIterations',
    options.maxIterations ?? DEFAULTS.maxIterations,
  );
  const tolerance = nonNegative('tolerance', options.tolerance ?? DEFAULTS.tolerance);
  const input = readPoints(points, 'points', metric);
  const weights = readWeights(options.weights, countOf(input));
  checkNotEmpty(countOf(input), weights);
  const init = readInit(options.init ?? DEFAULTS.init, input, k, metric);

  const distinct = distinctPoints(input, weights);
  const result = cluster(
    distinct?.points ?? input,
    distinct?.weights ?? weights,
    { k, metric, init, restarts, maxIterations, tolerance },
    run,
  );
  return {
    ...result,
    centers: toUserSpace(result.centers, metric),
    labels: distinct?.rows.map((row) => result.labels[row]) ?? result.labels,
    backend: run.backend.name,
  };
}

function readInit(
  init: string | PointsLike,
  points: Points,
  k: number,
  metric: VectorMetric,
): ClusterSettings['init'] {
  if (typeof init === 'string') return oneOf('init', init, ['k-means++', 'uniform'] as const);
  const centers = readPoints(init, 'init', metric);
  if (countOf(centers) !== k) {
    throw new RangeError(`init must have k (${k}) rows, got ${countOf(centers)}`);
  }
  checkSameDims(centers, 'init', points.dims, 'the points');
  return centers;
}
