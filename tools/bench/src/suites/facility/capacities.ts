import { locate } from '@facloc/facility';
import { capacitatedInstances } from '../../data/capacitated.js';
import { duration, percent, span, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';

const SEEDS = 3;

export function run(): Findings {
  const instances = capacitatedInstances();
  const rows = [...new Set(instances.map(({ family }) => family))].map((family) => {
    announce(family);
    const own = instances.filter((instance) => instance.family === family);
    const bySeed = seeds(SEEDS).map((seed) =>
      own.map(({ name, load, known, precision }) => {
        const { clients, options } = load();
        const { value, seconds } = timed(() => locate(clients, { ...options, seed }));
        if (value.lowerBound > known + precision)
          throw new Error(`the bound for ${name} exceeds its published cost`);
        return {
          seconds,
          excess: value.cost <= known + precision ? 0 : value.cost / known - 1,
          gap: value.gap,
        };
      }),
    );
    const range = (field: 'excess' | 'gap', summary: (values: number[]) => number): string =>
      span(
        bySeed.map((runs) => summary(runs.map((result) => result[field]))),
        (share) => percent(share, 3),
      );
    const times = bySeed.flat().map(({ seconds }) => seconds);
    return [
      family,
      own.length,
      range('excess', (values) => values.reduce((a, b) => a + b) / values.length),
      range('excess', (values) => Math.max(...values)),
      range('gap', median),
      duration(median(times)),
      duration(Math.max(...times)),
    ];
  });
  return {
    markdown: table(
      [
        '',
        'instances',
        'mean excess',
        'worst excess',
        'median proven gap',
        'median time',
        'longest',
      ],
      rows,
    ),
  };
}
