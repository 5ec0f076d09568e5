import alea from 'seedrandom/lib/alea.js';

/** An integer or a string. 7 is the same seed as `'7'`. */
export type Seed = number | string;

/** Returns the next uniform number in [0, 1). */
export type Random = () => number;

/**
 * A generator for one purpose. Each list of labels gives an independent sequence, so a step's
 * draws never depend on how many numbers another step used.
 */
export function createRandom(seed: Seed, ...labels: (string | number)[]): Random {
  return alea(JSON.stringify([String(seed), ...labels])).double;
}

export function fillUniform(array: Float64Array, random: Random, count = array.length): void {
  for (let i = 0; i < count; i++) array[i] = random();
}

/** Uniform 32-bit words, such as the salts of a hash. */
export function randomWords(count: number, random: Random): Uint32Array {
  return new Uint32Array(count).map(() => random() * 2 ** 32);
}

/** Puts the items in a uniformly random order, in place. */
export function shuffle<T extends Uint32Array | unknown[]>(items: T, random: Random): T {
  for (let i = items.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    const item = items[i];
    items[i] = items[j];
    items[j] = item;
  }
  return items;
}
