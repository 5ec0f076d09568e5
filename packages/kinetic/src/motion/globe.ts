// A path that is polynomial in longitude and latitude is not so in space. It is followed there by
// straight legs, each of which ends before it strays from the true path by more than a tolerance.
import { EARTH_RADIUS, RADIANS, fromSphere, toWorkingSpace } from '@facloc/core/internal';
import { addDrift } from '../certificates/failure-times.js';
import { firstAbove } from '../certificates/polynomial.js';
import type { KineticState } from '../state.js';
import { Trajectory } from './trajectory.js';

export function inSpace(place: readonly number[]): number[] {
  return [...toWorkingSpace({ data: Float64Array.from(place), dims: 2 }, 'geo').data];
}

/** The same place with its longitude within ±180, also if its path has led over a pole. */
export function normalized(place: number[]): number[] {
  if (Math.abs(place[0]) <= 180 && Math.abs(place[1]) <= 90) return place;
  return [...fromSphere({ data: Float64Array.from(inSpace(place)), dims: 3 }).data];
}

/** In km: a ten-thousandth of the farthest that the point would travel to a hub, from 1 cm to 1 km. */
export function toleranceFor(openingCost: number, demand: number): number {
  return Math.min(1, Math.max(1e-5, (1e-4 * openingCost) / (demand || 1)));
}

/** The leg of a plan that starts now, and the time at which it ends. */
export function nextLeg(
  plan: Trajectory,
  tolerance: number,
  state: KineticState,
): { trajectory: Trajectory; end: number } {
  const { now } = state;
  const angle = tolerance / EARTH_RADIUS;
  const drift = addDrift([0], [0, 0], plan.at(now), 2, RADIANS);
  // A chord strays by the square of the angle that it spans, and by the bends of the plan itself.
  const bends = drift.map((size, m) => (m > 1 ? size : 0));
  const end = state.after(
    Math.min(firstAbove(drift, 1, Math.sqrt(2 * angle), 0), firstAbove(bends, 1, angle / 2, 0)),
  );
  const from = inSpace(plan.position(now));
  const to = end < Infinity ? inSpace(plan.position(end)) : from;
  return {
    trajectory: new Trajectory(
      from.map((x, d) => [x, (to[d] - x) / (end - now)]),
      now,
    ),
    end,
  };
}
