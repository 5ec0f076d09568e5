import { MetricEmbeddingSketch, embed, type Embedding } from '@facloc/embed';
import { editDistance, rome, words } from '../../data/metrics.js';
import { duration, figure, percent, table, whole } from '../../harness/format.js';
import { seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { claimOf, missedShare, ratios } from '../../scores/distortion.js';

function row<T>(
  name: string,
  items: T[],
  distance: (a: T, b: T) => number,
  make: () => Embedding<T[]>,
): string[] {
  const { value: embedding, seconds } = timed(make);
  const some = items.filter((_, i) => i % Math.ceil(items.length / 20_000) === 0);
  const truth = (i: number, j: number): number => distance(some[i], some[j]);
  const all = ratios(some.length, truth, claimOf(embedding, some)).sort();
  return [
    name,
    whole(embedding.size),
    figure(embedding.epsilon),
    percent(embedding.slack),
    percent(missedShare(all, embedding.epsilon)),
    [0, 0.5, 0.9].map((share) => figure(all[share * all.length])).join(', '),
    embedding.stop,
    duration(seconds),
  ];
}

export function run(): Findings {
  const roads = rome();
  const nodes = seeds(roads.size);
  const list = words();
  const slack = 0.1;
  const sketched = <T>(
    name: string,
    items: T[],
    distance: (a: T, b: T) => number,
    epsilon?: number,
  ): string[] =>
    row(name, items, distance, () =>
      new MetricEmbeddingSketch({ distance, slack, epsilon }).insert(items).embedding(),
    );
  return {
    markdown: table(
      [
        'input',
        'size',
        'epsilon',
        'slack reported',
        'measured',
        'stretch: least, median, 90%',
        'stop',
        'time',
      ],
      [
        row('Rome, `embed`', nodes, roads.distance, () => embed(roads, { epsilon: 0.25, slack })),
        sketched('Rome, sketch', nodes, roads.distance, 0.25),
        sketched('Rome, general sketch', nodes, roads.distance),
        sketched('words, sketch', list, editDistance, 0.1),
        sketched('words, general sketch', list, editDistance),
      ],
    ),
  };
}
