import type { Float64Points } from '@facloc/core';
import { countOf, createRandom, selectRows } from '@facloc/core/internal';
import { EmbeddingSketch, embed, wspd, type PointEmbedding } from '@facloc/embed';
import { cities } from '../../data/cities.js';
import { mnist } from '../../data/clustering.js';
import { duration, figure, percent, table, whole } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { claimOf, euclidean, missedShare, ratios } from '../../scores/distortion.js';

interface Goal {
  epsilon: number;
  slack: number;
}

const GOAL = { epsilon: 0.1, slack: 0.05 };

function sketchOf(points: Float64Points, goal: Goal, seed = 0): EmbeddingSketch {
  return new EmbeddingSketch({ dims: points.dims, ...goal, seed }).insert(points);
}

function row(
  name: string,
  points: Float64Points,
  goal: Goal,
  runs: number,
  make: (seed: number) => PointEmbedding,
): string[] {
  const results = seeds(runs).map((seed) => {
    const { value: embedding, seconds } = timed(() => make(seed));
    const all = ratios(countOf(points), euclidean(points), claimOf(embedding, points));
    return { ...embedding, seconds, measured: missedShare(all, goal.epsilon) };
  });
  const most = (key: 'size' | 'measured' | 'slack'): number =>
    Math.max(...results.map((result) => result[key]));
  return [
    name,
    `${goal.epsilon}, ${goal.slack}`,
    whole(most('size')),
    percent(most('slack')),
    percent(most('measured')),
    `${results.filter(({ measured }) => measured <= goal.slack).length} of ${runs}`,
    [...new Set(results.map(({ stop }) => stop))].join(', '),
    duration(median(results.map(({ seconds }) => seconds))),
  ];
}

export function run(): Findings {
  const { points } = cities();
  const rows = seeds(countOf(points));
  const [kept, gone] = [0, 1].map((half) =>
    selectRows(
      points,
      rows.filter((i) => i % 2 === half),
    ),
  );
  const digits = mnist();
  const loose = { epsilon: 0.25, slack: 0.1 };
  const quality = table(
    ['input', 'epsilon, slack', 'size', 'slack reported', 'measured', 'met', 'stop', 'time'],
    [
      row('cities, `embed`', points, GOAL, 20, (seed) => embed(points, { ...GOAL, seed })),
      row('cities, sketch', points, GOAL, 20, (seed) => sketchOf(points, GOAL, seed).embedding()),
      row('cities, sketch, half deleted', kept, GOAL, 20, (seed) =>
        sketchOf(points, GOAL, seed).delete(gone).embedding(),
      ),
      row('MNIST, `embed`', digits, loose, 3, (seed) => embed(digits, { ...loose, seed })),
      ...[loose, GOAL].map((goal) =>
        row('MNIST, sketch', digits, goal, 3, (seed) => sketchOf(digits, goal, seed).embedding()),
      ),
    ],
  );

  const random = createRandom('tenfold');
  const tenfold = {
    data: new Float64Array(10 * points.data.length).map(
      (_, at) => points.data[at % points.data.length] + (random() - 0.5) / 50,
    ),
    dims: 2,
  };
  const growth = (
    name: string,
    work: (input: Float64Points, seed: number) => unknown,
  ): string[] => {
    const [few, many] = [points, tenfold].map((input) =>
      median(seeds(5).map((seed) => timed(() => work(input, seed)).seconds)),
    );
    return [name, duration(few), duration(many), `${figure(many / few)}×`];
  };
  const [small, large] = [points, tenfold].map(
    (input) => sketchOf(input, GOAL).toBytes().length / 1e6,
  );
  const scaling = table(
    ['', 'cities', 'ten times as many', 'growth'],
    [
      growth('`embed`', (input, seed) => embed(input, { ...GOAL, seed })),
      growth('sketch', (input, seed) => sketchOf(input, GOAL, seed).embedding()),
      ['sketch, saved', `${figure(small)} MB`, `${figure(large)} MB`, `${figure(large / small)}×`],
    ],
  );

  const decompositions = (['adaptive', 'nets', 'quadtree'] as const).map((method) => {
    const { value, seconds } = timed(() => wspd(points, { separation: 10, slack: 0.05, method }));
    return [method, whole(value.count), percent(value.slack, 4), duration(seconds)];
  });
  const pairs = table(['`wspd` of the cities', 'pairs', 'slack', 'time'], decompositions);
  return { markdown: [quality, scaling, pairs].join('\n\n') };
}
