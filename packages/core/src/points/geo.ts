// Places on the globe are computed with as points on a sphere in space, in kilometres. Straight
// chords order pairs exactly as great circles do, and the poles and 180° need no special case.
import { countOf, type Float64Points, type Points } from './points.js';

/** The mean radius of the Earth (IUGG), in kilometres. */
export const EARTH_RADIUS = 6371.0088;

/** In one degree. */
export const RADIANS = Math.PI / 180;

/** Throws unless every row is a [longitude, latitude] in degrees. */
export function checkLonLat(points: Points, name: string): void {
  const { data, dims } = points;
  if (data.length > 0 && dims !== 2) {
    throw new RangeError(`${name} must have 2 dims, [lon, lat], for metric 'geo', got ${dims}`);
  }
  for (let i = 0; i < countOf(points); i++) {
    if (Math.abs(data[2 * i + 1]) > 90) {
      throw new RangeError(
        `${name} row ${i} has latitude ${data[2 * i + 1]}, outside -90 to 90; ` +
          'is the row in the order [lon, lat]?',
      );
    }
    if (Math.abs(data[2 * i]) > 360) {
      throw new RangeError(`${name} row ${i} has longitude ${data[2 * i]}, outside -360 to 360`);
    }
  }
}

/** From [lon, lat] rows to points in space. Every spelling of one place gives the same point. */
export function toSphere({ data }: Points): Float64Points {
  const out = new Float64Array((data.length / 2) * 3);
  for (let i = 0, at = 0; i < data.length; i += 2, at += 3) {
    const lon = data[i] > 180 ? data[i] - 360 : data[i] <= -180 ? data[i] + 360 : data[i];
    const lat = data[i + 1];
    const ring = Math.abs(lat) === 90 ? 0 : EARTH_RADIUS * Math.cos(lat * RADIANS);
    out[at] = ring * Math.cos(lon * RADIANS);
    out[at + 1] = ring * Math.sin(lon * RADIANS);
    out[at + 2] = EARTH_RADIUS * Math.sin(lat * RADIANS);
  }
  return { data: out, dims: 3 };
}

/** The [lon, lat] above each point in space, with longitudes in (-180, 180]. */
export function fromSphere({ data }: Points): Float64Points {
  // Twelve decimals are a ten-thousandth of a millimetre, and hide the round trip's noise.
  const degrees = (angle: number): number => Math.round((angle / RADIANS) * 1e12) / 1e12 + 0;
  const out = new Float64Array((data.length / 3) * 2);
  for (let i = 0, at = 0; i < data.length; i += 3, at += 2) {
    const lon = degrees(Math.atan2(data[i + 1], data[i]));
    out[at] = lon === -180 ? 180 : lon;
    out[at + 1] = degrees(Math.atan2(data[i + 2], Math.hypot(data[i], data[i + 1])));
  }
  return { data: out, dims: 2 };
}

/** The great-circle distance between two places that are `chord` apart in a straight line. */
export function chordToArc(chord: number): number {
  const x = chord / (2 * EARTH_RADIUS);
  if (x > 0.06) return 2 * EARTH_RADIUS * Math.asin(Math.min(1, x));
  // Up to 760 km the series of the arcsine is exact to the last bit, and several times as fast.
  const y = x * x;
  return (
    chord + chord * y * (1 / 6 + y * (3 / 40 + y * (5 / 112 + y * (35 / 1152 + y * (63 / 2816)))))
  );
}

/** The inverse of `chordToArc`. An arc of half the globe or more reaches everything. */
export function arcToChord(arc: number): number {
  if (arc >= Math.PI * EARTH_RADIUS) return Infinity;
  return 2 * EARTH_RADIUS * Math.sin(arc / (2 * EARTH_RADIUS));
}
