// What the weights and the metric mean for the cost.
import type { Points, PointsLike, VectorMetric } from '@facloc/core';
import { checkPoints, chordToArc, nonNegativeList, readPoints } from '@facloc/core/internal';

/** Validated points in the working space, but that directions keep their length, which spares a copy. */
export function readInput(points: PointsLike, metric: VectorMetric): Points {
  return (metric === 'cosine' ? checkPoints : readPoints)(points, 'points', metric);
}

/** Validated weights, or undefined if every point weighs 1. */
export function readWeights(weights: unknown, count: number): Float64Array | undefined {
  return weights === undefined ? undefined : nonNegativeList('weights', weights, count, 'point');
}

/** Throws unless there is something to cluster. */
export function checkNotEmpty(count: number, weights: Float64Array | undefined): void {
  if (count === 0) throw new RangeError('points must have at least one row, got none');
  if (weights?.every((weight) => weight === 0)) {
    throw new RangeError('weights must have at least one positive value, got only zeros');
  }
}

/** The distance under the metric, from the squared straight-line distance in the working space. */
export function distanceAt(square: number, metric: VectorMetric): number {
  if (metric === 'cosine') return square / 2;
  return metric === 'geo' ? chordToArc(Math.sqrt(square)) : Math.sqrt(square);
}

/** The weighted sum of squared distances under the metric, from squared straight-line distances. */
export function totalCost(
  distances: Float64Array,
  weights: Float64Array | undefined,
  metric: VectorMetric,
): number {
  let cost = 0;
  for (let i = 0; i < distances.length; i++) {
    const squared = metric === 'geo' ? chordToArc(Math.sqrt(distances[i])) ** 2 : distances[i];
    cost += weights ? weights[i] * squared : squared;
  }
  return metric === 'cosine' ? cost / 2 : cost;
}
