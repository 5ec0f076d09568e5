// Points and metric spaces behind one face.
import type { Float64Points, Metric, MetricSpace, Points, PointsLike } from '@facloc/core';
import {
  checkMetric,
  checkSameDims,
  checkedDistance,
  chordToArc,
  countOf,
  isMetricSpace,
  readPoints,
  squaredDistance,
  toFloat64,
} from '@facloc/core/internal';

export interface Space {
  size: number;
  distance(i: number, j: number): number;
  /** In the working space, where there are coordinates. */
  points?: Float64Points;
}

export interface PointSpace extends Space {
  points: Float64Points;
  metric: Metric;
}

/** Lengths below this lose their digits when squared, unless they are magnified first. */
export const TINY = 2 ** -500;
export const MAGNIFIED = 2 ** 600;

export function readSpace(input: PointsLike | MetricSpace, givenMetric: unknown): Space {
  if (!isMetricSpace(input)) return readPointSpace(input, givenMetric);
  if (givenMetric !== undefined)
    throw new TypeError('metric is for points; a metricSpace has its own distance');
  // Unlike `locate`, these summaries have no use for an infinite distance.
  return { size: input.size, distance: checkedDistance(input.distance) };
}

export function readPointSpace(input: PointsLike, givenMetric: unknown): PointSpace {
  const metric = checkMetric(givenMetric);
  return pointSpace(readPoints(input, 'points', metric), metric);
}

/** Takes points that are in the working space already. */
export function pointSpace(working: Points, metric: Metric): PointSpace {
  const { data, dims } = toFloat64(working);
  return {
    size: countOf(working),
    points: { data, dims },
    metric,
    distance(i, j) {
      let square = squaredDistance(data, i * dims, data, j * dims, dims);
      if (square > TINY * TINY) return fromSquare(square, metric);
      square = 0;
      for (let d = 0; d < dims; d++)
        square += (MAGNIFIED * (data[i * dims + d] - data[j * dims + d])) ** 2;
      return Math.sqrt(square) / MAGNIFIED;
    },
  };
}

/** The distance that a squared distance in the working space stands for. */
export function fromSquare(square: number, metric: Metric): number {
  return metric === 'geo' ? chordToArc(Math.sqrt(square)) : Math.sqrt(square);
}

/** Validates further points against the `dims` of earlier ones, and brings them to the working space. */
export function readMorePoints(
  input: PointsLike,
  name: string,
  dims: number,
  metric: Metric,
): Points {
  const points = readPoints(input, name, metric);
  if (metric === 'geo') return points;
  checkSameDims(points, name, dims, 'the input');
  return { data: points.data, dims };
}
