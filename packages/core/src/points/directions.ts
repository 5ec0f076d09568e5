// Points as directions, for the cosine metric. They work as vectors of length 1, between which
// 1 - cos is half the squared distance.
import { countOf, type Float64Points, type Points } from './points.js';

/** Below this, the inverse of a length could overflow. */
const SHORTEST = 1e-300;
/** Below this, a sum of squares has lost digits to underflow. */
export const TINY_SQUARE = 1e-290;

/** Whether the `dims` values from `at` on have no direction. */
export function isZeroVector(data: Points['data'], at: number, dims: number): boolean {
  let d = 0;
  while (d < dims && Math.abs(data[at + d]) < SHORTEST) d++;
  return d === dims;
}

/** Throws at the first row that has no direction. */
export function checkDirections({ data, dims }: Points, name: string): void {
  for (let at = 0; at < data.length; at += dims) {
    if (!isZeroVector(data, at, dims)) continue;
    throw new RangeError(
      `${name} row ${at / dims} is a zero vector, which has no direction for metric 'cosine'`,
    );
  }
}

/** For each row, the factor that gives it the length 1. */
export function unitFactors(points: Points): Float64Array {
  const { data, dims } = points;
  const factors = new Float64Array(countOf(points));
  for (let i = 0; i < factors.length; i++) {
    let square = 0;
    for (let at = i * dims; at < (i + 1) * dims; at++) square += data[at] * data[at];
    let length = Math.sqrt(square);
    if (square < TINY_SQUARE) {
      length = 0;
      for (let d = 0; d < dims; d++) length = Math.hypot(length, data[i * dims + d]);
    }
    factors[i] = 1 / length;
  }
  return factors;
}

export function toUnitLength(points: Points): Float64Points {
  const { dims } = points;
  const data = new Float64Array(points.data);
  unitFactors(points).forEach((factor, i) => {
    for (let at = i * dims; at < (i + 1) * dims; at++) data[at] *= factor;
  });
  return { data, dims };
}
