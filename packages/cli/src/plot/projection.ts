// From points in any space to a flat picture of them, still in the data's units.
import type { Float64Points } from '@facloc/core';
import { NO_PLACE, coordinateNames, type Report } from '../output/report.js';
import { principalAxes } from './principal-axes.js';

export interface Flat {
  x: Float64Array;
  y: Float64Array;
}

/** What a plot shows. */
export interface Layers<T> {
  points: T;
  places: T;
  /** Possible places that were not chosen. */
  unused: T;
}

export interface Projection extends Layers<Flat> {
  /** `map`: degrees, with x unwrapped. `line`: y is a distance, on a scale of its own. */
  kind: 'map' | 'plane' | 'line';
  axisNames: string[];
}

/** A map that crosses the antimeridian must be this many degrees narrower than the usual one. */
const WORTH_TURNING = 30;

/** `placeOf` gives each point's index among the places, or `NO_PLACE`. */
export function project(
  layers: Layers<Float64Points>,
  placeOf: Uint32Array,
  { input, noun }: Report,
): Projection {
  const { points, places, unused } = layers;
  const { dims } = points;
  const names = coordinateNames(input);
  type Coordinate = (data: Float64Array, at: number) => number;
  const flatten = (x: Coordinate, y: Coordinate): Layers<Flat> => {
    const [a, b, c] = [points, places, unused].map(({ data }) => ({
      x: new Float64Array(data.length / dims).map((_, row) => x(data, row * dims)),
      y: new Float64Array(data.length / dims).map((_, row) => y(data, row * dims)),
    }));
    return { points: a, places: b, unused: c };
  };
  const first: Coordinate = (data, at) => data[at];
  const second: Coordinate = (data, at) => data[at + 1];

  if (input.metric === 'geo') {
    const west = westEdge([points, places, unused]);
    const lon: Coordinate = (data, at) => eastOf(west, data[at]);
    return { kind: 'map', axisNames: [], ...flatten(lon, second) };
  }
  if (dims === 1) {
    const flat = flatten(first, () => 0);
    flat.points.y = flat.points.x.map((x, row) =>
      placeOf[row] === NO_PLACE ? 0 : Math.abs(x - places.data[placeOf[row]]),
    );
    return { kind: 'line', axisNames: [names[0], `distance to its ${noun}`], ...flat };
  }
  if (dims === 2) return { kind: 'plane', axisNames: names, ...flatten(first, second) };

  const { mean, axes } = principalAxes(points);
  const [x, y] = axes.map((axis): Coordinate => (data, at) => {
    let sum = 0;
    for (let d = 0; d < dims; d++) sum += axis[d] * (data[at + d] - mean[d]);
    return sum;
  });
  const axisNames = [`first principal axis of ${dims} columns`, 'second principal axis'];
  return { kind: 'plane', axisNames, ...flatten(x, y) };
}

/** The same meridian as `lon`, within one turn east of `west`. */
export function eastOf(west: number, lon: number): number {
  return lon - 360 * Math.floor((lon - west) / 360);
}

/** Where to cut the globe open: at the antimeridian, or after the widest stretch with no point. */
function westEdge(layers: readonly Float64Points[]): number {
  const occupied = new Uint8Array(360);
  for (const { data } of layers) {
    for (let at = 0; at < data.length; at += 2) {
      occupied[Math.floor(eastOf(-180, data[at])) + 180] = 1;
    }
  }
  const degrees = [...occupied.keys()].filter((degree) => occupied[degree]);
  let west = 0;
  let widest = degrees[0] + 360 - degrees[degrees.length - 1] + WORTH_TURNING;
  for (let i = 1; i < degrees.length; i++) {
    const gap = degrees[i] - degrees[i - 1];
    if (gap > widest) [west, widest] = [degrees[i], gap];
  }
  return west - 180;
}
