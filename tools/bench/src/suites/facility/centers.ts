import { kCenter } from '@facloc/facility';
import { centerInstances } from '../../data/covering.js';
import { timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { familyTable } from '../../scores/families.js';

const SEEDS = 2;

export function run(): Findings {
  const markdown = familyTable(
    centerInstances(),
    SEEDS,
    ({ name, load, known, precision, k }, seed) => {
      const clients = load();
      const { value, seconds } = timed(() => kCenter(clients, { k, seed }));
      if (value.lowerBound > known + precision)
        throw new Error(`the bound for ${name} exceeds its published radius`);
      return {
        seconds,
        excess: value.radius <= known + precision ? 0 : value.radius / known - 1,
        gap: value.gap,
      };
    },
  );
  return { markdown };
}
