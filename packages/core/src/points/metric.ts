import {
  MAX_MAGNITUDE,
  describe,
  nonNegative,
  nonNegativeInteger,
  oneOf,
} from '../options/validate.js';
import { checkDirections, toUnitLength } from './directions.js';
import { checkLonLat, fromSphere, toSphere } from './geo.js';
import {
  checkCoordinates,
  flatten,
  type Float64Points,
  type Points,
  type PointsLike,
} from './points.js';

/** `'geo'` reads each point as [lon, lat] in degrees and measures great-circle kilometres. */
export type Metric = 'euclidean' | 'geo';

/** `'cosine'` reads each point as a direction, and measures 1 - cos. k-means and `locate` take it. */
export type VectorMetric = Metric | 'cosine';

/** Items known only by index and distance. Made by `metricSpace`. */
export interface MetricSpace {
  readonly kind: 'metric-space';
  readonly size: number;
  distance(i: number, j: number): number;
}

/**
 * Describes `size` items by a function that gives the distance between items `i` and `j`. It must
 * be symmetric and obey the triangle inequality. It is not called with `i === j`, and each value
 * is checked when it is used. For `locate`, Infinity says that one item cannot reach the other.
 */
export function metricSpace(size: number, distance: (i: number, j: number) => number): MetricSpace {
  nonNegativeInteger('size', size);
  return { kind: 'metric-space', size, distance: checkedDistance(distance, true) };
}

/** A distance this little below 0 is taken as 0. Rounding leaves that much of 1 - cosine in float32. */
export const ROUNDING_BELOW_ZERO = 1e-6;

/** Checks each value that the caller's function gives, and spares it an item with itself. */
export function checkedDistance<T>(
  distance: (a: T, b: T) => number,
  allowInfinity = false,
): (a: T, b: T) => number {
  if (typeof distance !== 'function')
    throw new TypeError(`distance must be a function, got ${describe(distance)}`);
  return (a, b) => {
    const value = a === b ? 0 : distance(a, b);
    if (typeof value === 'number' && value >= -ROUNDING_BELOW_ZERO) {
      if (value <= MAX_MAGNITUDE || (allowInfinity && value === Infinity))
        return value > 0 ? value : 0;
    }
    return nonNegative(`distance(${describe(a)}, ${describe(b)})`, value);
  };
}

export function isMetricSpace(value: unknown): value is MetricSpace {
  return (value as MetricSpace | undefined)?.kind === 'metric-space';
}

export function checkMetric(metric: unknown = 'euclidean'): Metric {
  return oneOf('metric', metric, ['euclidean', 'geo']);
}

/** The same where `'cosine'` is allowed too. */
export function checkVectorMetric(metric: unknown = 'euclidean'): VectorMetric {
  return oneOf('metric', metric, ['euclidean', 'geo', 'cosine']);
}

/** Validates points, and returns them flat and in the caller's coordinates. */
export function checkPoints(input: PointsLike, name: string, metric: VectorMetric): Points {
  const points = flatten(input, name);
  checkCoordinates(points, name);
  if (metric === 'geo') checkLonLat(points, name);
  if (metric === 'cosine') checkDirections(points, name);
  return points;
}

/** Where algorithms work with straight lines: as given for `'euclidean'`, and else on a sphere. */
export function toWorkingSpace(points: Points, metric: VectorMetric): Points {
  if (metric === 'cosine') return toUnitLength(points);
  return metric === 'geo' ? toSphere(points) : points;
}

/** How many coordinates a point of `dims` has in the working space. */
export function workingDims(dims: number, metric: VectorMetric): number {
  return metric === 'geo' ? 3 : dims;
}

/** Points from the working space in the caller's coordinates. */
export function toUserSpace(points: Float64Points, metric: VectorMetric): Float64Points {
  return metric === 'geo' ? fromSphere(points) : points;
}

export function readPoints(input: PointsLike, name: string, metric: VectorMetric): Points {
  return toWorkingSpace(checkPoints(input, name, metric), metric);
}
