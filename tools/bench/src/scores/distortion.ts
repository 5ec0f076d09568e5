// Scores summaries of distances on fresh random pairs, with none of the product's code.
import type { Points } from '@facloc/core';
import { createRandom } from '@facloc/core/internal';

export type Distance = (i: number, j: number) => number;

export function euclidean({ data, dims }: Points): Distance {
  return (i, j) => {
    let sum = 0;
    for (let d = 0; d < dims; d++) sum += (data[i * dims + d] - data[j * dims + d]) ** 2;
    return Math.sqrt(sum);
  };
}

/** The claimed distance over the true one, for random pairs of different items. */
export function ratios(
  size: number,
  truth: Distance,
  claim: Distance,
  pairs = 100_000,
): Float64Array {
  const random = createRandom('fresh pairs', size);
  return new Float64Array(pairs).map(() => {
    const i = Math.floor(random() * size);
    const j = (i + 1 + Math.floor(random() * (size - 1))) % size;
    const [claimed, real] = [claim(i, j), truth(i, j)];
    return claimed === real ? 1 : claimed / real;
  });
}

export function missedShare(all: Float64Array, epsilon: number): number {
  return all.filter((ratio) => Math.abs(ratio - 1) > epsilon).length / all.length;
}

/** What an embedding says of the items by index. */
export function claimOf<Items>(
  embedding: { map(items: Items): Uint32Array; distance: Distance },
  items: Items,
): Distance {
  const labels = embedding.map(items);
  return (i, j) => embedding.distance(labels[i], labels[j]);
}
