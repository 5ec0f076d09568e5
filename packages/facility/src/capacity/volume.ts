// The volume algorithm (Barahona and Anbil) is a subgradient method that follows a running mean of
// the subgradients. The same mean of the choices estimates the fractional y. These are its loops over
// the clients, each of whose duals lies between 0 and a cap and moves in proportion to a scale.
import { VOLUME } from './budgets.js';

/** Where the iteration stands. It can go on from there with other sites. */
export interface Iterate {
  duals: Float64Array;
  /** For each client, the mean share by which it was not served. */
  direction: Float64Array;
  /** The length of a step, as a share of the one that would reach the target. */
  stride: number;
}

/** Of the direction, without the duals that it would push out of their range. */
export function squaredLength(
  { duals, direction }: Iterate,
  scales: Float64Array,
  caps: Float64Array,
): number {
  let sum = 0;
  for (let j = 0; j < duals.length; j++) {
    const slope = direction[j];
    if ((duals[j] >= caps[j] && slope > 0) || (duals[j] <= 0 && slope <= 0)) continue;
    sum += scales[j] * slope * slope;
  }
  return sum;
}

export function moveDuals(
  { duals, direction }: Iterate,
  scales: Float64Array,
  caps: Float64Array,
  length: number,
  trial: Float64Array,
): void {
  const { leap } = VOLUME;
  for (let j = 0; j < duals.length; j++) {
    const move = length * direction[j];
    const dual = duals[j] + (move > leap ? leap : move < -leap ? -leap : move) * scales[j];
    trial[j] = dual > caps[j] ? caps[j] : dual > 0 ? dual : 0;
  }
}

/** Mixes the subgradient at `trial` into the direction, with the weight that makes that shortest. */
export function blend(
  { direction }: Iterate,
  scales: Float64Array,
  caps: Float64Array,
  trial: Float64Array,
  gradient: Float64Array,
): { weight: number; agrees: boolean } {
  let along = 0;
  let own = 0;
  let mean = 0;
  for (let j = 0; j < direction.length; j++) {
    if (trial[j] === caps[j] && direction[j] > 0) continue;
    along += scales[j] * gradient[j] * direction[j];
    own += scales[j] * gradient[j] * gradient[j];
    mean += scales[j] * direction[j] * direction[j];
  }
  const { least, most } = VOLUME.weight;
  const weight = Math.max(least, Math.min(most, (mean - along) / (own + mean - 2 * along) || 1));
  for (let j = 0; j < direction.length; j++) direction[j] += weight * (gradient[j] - direction[j]);
  return { weight, agrees: along >= 0 };
}
