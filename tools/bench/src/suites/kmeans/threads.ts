import { isDeepStrictEqual } from 'node:util';
import { StreamKMeans, kmeans } from '@facloc/kmeans';
import { covertype, photo } from '../../data/clustering.js';
import { duration, figure, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

export function run(): Findings {
  const forest = covertype();
  const pixels = photo();
  const rows = [
    compare('`kmeans`, Covertype subset, k = 50', (seed, threads) =>
      kmeans(forest, { k: 50, seed, threads }),
    ),
    compare('`StreamKMeans`, photo, k = 40', (seed, threads) =>
      new StreamKMeans({ k: 40, dims: 3, seed, threads }).add(pixels).solve(),
    ),
  ];
  return { markdown: table(['', '1 thread', '2 threads', 'speed-up'], rows) };
}

function compare(name: string, work: (seed: number, threads: number) => unknown): string[] {
  const pairs = seeds(9).map((seed) => {
    const [one, two] = [1, 2].map((threads) => timed(() => work(seed, threads)));
    if (!isDeepStrictEqual(one.value, two.value))
      throw new Error(`${name}: threads changed the result`);
    return [one.seconds, two.seconds];
  });
  const typical = (column: number): string => duration(median(pairs.map((pair) => pair[column])));
  return [name, typical(0), typical(1), `${figure(median(pairs.map(([one, two]) => one / two)))}×`];
}
