// When certificates fail. Times count from the moment at which the paths were expanded.
import { cubeDistance, type Path } from '../motion/path.js';
import { evaluate, firstAbove } from './polynomial.js';

/** Entering a cube takes a few walls at most. Past this many, waking early is simpler. */
const MAX_WALLS = 8;

/** The way from `a` to `b`, as a polynomial for each dimension. */
function offsets(a: Path, b: Path, dims: number): number[][] {
  const all: number[][] = [];
  for (let d = 0; d < dims; d++) {
    const coefficients: number[] = [];
    for (let at = d; at < a.length || at < b.length; at += dims) {
      coefficients.push((at < b.length ? b[at] : 0) - (at < a.length ? a[at] : 0));
    }
    all.push(coefficients);
  }
  return all;
}

/**
 * When `b` next enters or leaves the closed cube of this radius around `a`. The time is that at
 * which it is past the wall by more than rounding can hide, so that a point on or along a wall
 * raises no endless series of events.
 */
export function cubeCrossing(a: Path, b: Path, dims: number, radius: number): number {
  if (a.length === dims && b.length === dims) return Infinity;
  let magnitude = 0;
  for (let d = 0; d < dims; d++) magnitude = Math.max(magnitude, Math.abs(a[d]));
  const margin = 1e-12 * radius + 2e-15 * magnitude;
  const ways = offsets(a, b, dims);
  let time = 0;
  if (cubeDistance(a, b, dims) <= radius) {
    time = Infinity;
    for (const way of ways)
      time = Math.min(
        time,
        firstAbove(way, 1, radius + margin, 0),
        firstAbove(way, -1, radius + margin, 0),
      );
    return time;
  }
  for (let wall = 0; wall < MAX_WALLS; wall++) {
    let next = time;
    for (const way of ways) {
      const offset = evaluate(way, time);
      if (Math.abs(offset) > radius)
        next = Math.max(next, firstAbove(way, -Math.sign(offset), margin - radius, time));
    }
    if (next === time || next === Infinity) return next;
    time = next;
  }
  return time;
}

/** Adds to a polynomial `weight` times an upper bound on how far `b` moves as seen from `a`. */
export function addDrift(
  drift: number[],
  a: Path,
  b: Path,
  dims: number,
  weight: number,
): number[] {
  for (let m = 1; m * dims < a.length || m * dims < b.length; m++) {
    let sum = 0;
    for (let at = m * dims; at < (m + 1) * dims; at++) {
      sum += ((at < b.length ? b[at] : 0) - (at < a.length ? a[at] : 0)) ** 2;
    }
    drift[m] = (drift[m] ?? 0) + weight * Math.sqrt(sum);
  }
  return drift;
}

/** The earliest that `b` can have moved this far, as seen from `a`. */
export function driftTime(a: Path, b: Path, dims: number, length: number): number {
  return firstAbove(addDrift([0], a, b, dims, 1), 1, length, 0);
}
