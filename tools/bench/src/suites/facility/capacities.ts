import { locate } from '@facloc/facility';
import { capacitatedInstances } from '../../data/capacitated.js';
import { timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { familyTable } from '../../scores/families.js';

const SEEDS = 3;

export function run(): Findings {
  const markdown = familyTable(
    capacitatedInstances(),
    SEEDS,
    ({ name, load, known, precision }, seed) => {
      const { clients, options } = load();
      const { value, seconds } = timed(() => locate(clients, { ...options, seed }));
      if (value.lowerBound > known + precision)
        throw new Error(`the bound for ${name} exceeds its published cost`);
      return {
        seconds,
        excess: value.cost <= known + precision ? 0 : value.cost / known - 1,
        gap: value.gap,
      };
    },
  );
  return { markdown };
}
