import type { Random } from '@facloc/core/internal';
import { sumOf } from '../problem/sums.js';

/**
 * Draws about `count` clients by their weights, at even steps along their order. Neighbours stand
 * together there, so the draws are spread more evenly than independent ones.
 */
export function drawClients(
  weights: Float64Array,
  count: number,
  random: Random,
  take: (client: number) => void,
): void {
  const step = sumOf(weights) / count;
  if (!(step > 0 && step < Infinity)) return;
  for (let j = 0, left = step * random(); j < weights.length; j++) {
    if ((left -= weights[j]) >= 0) continue;
    take(j);
    left = (left % step) + step;
  }
}
