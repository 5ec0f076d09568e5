import { cover } from '@facloc/facility';
import { coveringInstances } from '../../data/covering.js';
import { timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { familyTable } from '../../scores/families.js';

const SEEDS = 2;

export function run(): Findings {
  const markdown = familyTable(
    coveringInstances(),
    SEEDS,
    ({ name, load, known, k, radius }, seed) => {
      const { points, demand } = load();
      const { value, seconds } = timed(() =>
        cover(points, { metric: 'geo', demand, k, radius, seed }),
      );
      if ((value.upperBound as number) < known)
        throw new Error(`the bound for ${name} is below its published value`);
      return { seconds, excess: 1 - value.coveredDemand / known, gap: value.gap };
    },
    'shortfall',
  );
  return { markdown };
}
