import type { Float64Points } from '@facloc/core';
import { createRandom, type Random } from '@facloc/core/internal';

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Uniform in the unit cube. */
export function uniformPoints(count: number, dims: number, seed: number): Float64Points {
  const random = createRandom(seed, 'uniform');
  return { data: new Float64Array(count * dims).map(() => random()), dims };
}

/**
 * An even mixture of normal clusters with deviation `spread`, centred uniformly in a cube of side
 * 100. With 100,000 points, 15 dims and a spread of 1 it is the thesis's Normdata (section 6.5.1).
 */
export function normalClusters(
  count: number,
  dims: number,
  clusters: number,
  spread: number,
  seed: number,
): Float64Points {
  const random = createRandom(seed, 'clusters');
  const means = new Float64Array(clusters * dims).map(() => 100 * random());
  const data = new Float64Array(count * dims);
  for (let i = 0; i < count; i++) {
    const mean = Math.floor(random() * clusters) * dims;
    for (let d = 0; d < dims; d++) data[i * dims + d] = means[mean + d] + spread * normal(random);
  }
  return { data, dims };
}

/** The points, and further copies of them up to `times` in all, each moved at random within a cube of side `side`. */
export function scattered(
  { data, dims }: Float64Points,
  times: number,
  side: number,
): Float64Points {
  const random = createRandom(1, 'scattered');
  const moved = (_: number, at: number): number =>
    data[at % data.length] + (at < data.length ? 0 : side * (random() - 0.5));
  return { data: new Float64Array(times * data.length).map(moved), dims };
}
