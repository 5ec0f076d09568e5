import { isDeepStrictEqual } from 'node:util';
import { StreamKMeans, assign, kmeans } from '@facloc/kmeans';
import { covertype, photo } from '../../data/clustering.js';
import { glove } from '../../data/glove.js';
import { duration, figure, span, table, whole } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

export function run(): Findings {
  const forest = covertype();
  const pixels = photo();
  const words = glove(100_000);
  const centers = glove(1024);
  const rows = [
    compare('`assign`, GloVe, k = 1,024', (_, threads) => assign(words, centers, { threads })),
    ...[256, 1024].map((k) =>
      compare(`\`kmeans\`, GloVe, k = ${whole(k)}`, (seed, threads) =>
        kmeans(words, { k, seed, threads }),
      ),
    ),
    compare('`kmeans`, Covertype subset, k = 50', (seed, threads) =>
      kmeans(forest, { k: 50, seed, threads }),
    ),
    compare('`StreamKMeans`, photo, k = 40', (seed, threads) =>
      new StreamKMeans({ k: 40, dims: 3, seed, threads }).add(pixels).solve(),
    ),
  ];
  return { markdown: table(['', '1 thread', '2 threads', 'speed-up', 'by seed'], rows) };
}

function compare(name: string, work: (seed: number, threads: number) => unknown): string[] {
  const pairs = seeds(5).map((seed) => {
    const [one, two] = [1, 2].map((threads) => timed(() => work(seed, threads)));
    if (!isDeepStrictEqual(one.value, two.value))
      throw new Error(`${name}: threads changed the result`);
    return [one.seconds, two.seconds];
  });
  const [one, two] = [0, 1].map((column) => median(pairs.map((pair) => pair[column])));
  const times = (ratio: number): string => `${figure(ratio)}×`;
  return [
    name,
    duration(one),
    duration(two),
    times(one / two),
    span(
      pairs.map(([a, b]) => a / b),
      times,
    ),
  ];
}
