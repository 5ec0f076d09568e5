// The table of a solver's results on published instances, family by family.
import { duration, percent, span, table } from '../harness/format.js';
import { mean, median, seeds } from '../harness/measure.js';
import { announce } from '../harness/suite.js';

export interface Score {
  /** By what share the result is worse than the published one. */
  excess: number;
  gap: number;
  seconds: number;
}

/** Each figure is a range over the seeds. */
export function familyTable<T extends { family: string }>(
  instances: T[],
  seedCount: number,
  score: (instance: T, seed: number) => Score,
  worse = 'excess',
): string {
  const rows = [...new Set(instances.map(({ family }) => family))].map((family) => {
    announce(family);
    const own = instances.filter((instance) => instance.family === family);
    const bySeed = seeds(seedCount).map((seed) => own.map((instance) => score(instance, seed)));
    const range = (field: 'excess' | 'gap', summary: (values: number[]) => number): string =>
      span(
        bySeed.map((runs) => summary(runs.map((result) => result[field]))),
        (share) => percent(share, 3),
      );
    const times = bySeed.flat().map(({ seconds }) => seconds);
    const worst = range('excess', (values) => Math.max(...values));
    return [
      family,
      own.length,
      range('excess', mean),
      worst,
      range('gap', median),
      duration(median(times)),
      duration(Math.max(...times)),
    ];
  });
  return table(
    [
      '',
      'instances',
      `mean ${worse}`,
      `worst ${worse}`,
      'median proven gap',
      'median time',
      'longest',
    ],
    rows,
  );
}
