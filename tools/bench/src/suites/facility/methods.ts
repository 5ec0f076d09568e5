import { locate, type LocateMethod } from '@facloc/facility';
import { cities } from '../../data/cities.js';
import { uniformPoints } from '../../data/generated.js';
import { duration, table } from '../../harness/format.js';
import { mean, median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

export function run(): Findings {
  const inputs = [
    {
      name: 'cities, opening cost 10,000 km',
      points: cities().points,
      options: { openingCost: 1e4, metric: 'geo' as const },
    },
    {
      name: '100,000 uniform, opening cost 1',
      points: uniformPoints(100_000, 2, 1),
      options: { openingCost: 1 },
    },
  ];
  const methods: LocateMethod[] = ['local-search', 'mettu-plaxton', 'three-round'];
  const rows = inputs.flatMap(({ name, points, options }) =>
    methods.map((method) => {
      const runs = seeds(method === 'three-round' ? 5 : 1).map((seed) =>
        timed(() => locate(points, { ...options, method, seed })),
      );
      const ratio = mean(runs.map(({ value }) => value.cost / value.lowerBound));
      return [
        name,
        `\`${method}\``,
        ratio.toFixed(3),
        duration(median(runs.map(({ seconds }) => seconds))),
        runs[0].value.messageBits ?? '',
      ];
    }),
  );
  return { markdown: table(['', 'method', 'cost ÷ its own bound', 'time', 'message bits'], rows) };
}
