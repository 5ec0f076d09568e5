import { expect, test } from 'vitest';
import { tsplibInstances } from '../../../tools/bench/src/data/facility.js';
import { locate } from '../src/index.js';

test.each(tsplibInstances())('$family: $name is within 0.05% of the best known', (instance) => {
  const { clients, options } = instance.load();
  const { cost, lowerBound } = locate(clients, options);
  expect(cost).toBeLessThanOrEqual(1.0005 * instance.known);
  // The unrounded values were published with errors of up to 0.01%; see docs/benchmarks.md.
  expect(lowerBound).toBeLessThanOrEqual(
    instance.known * (instance.family.includes('rounded') ? 1 : 1.0001),
  );
});
