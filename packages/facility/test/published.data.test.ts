import { expect, test } from 'vitest';
import {
  pmedInstances,
  provenInstances,
  uflInstances,
  usaSample,
} from '../../../tools/bench/src/data/facility.js';
import { locate } from '../src/index.js';

function solve(instance, options = {}) {
  const { clients, options: own } = instance.load();
  return locate(clients, { ...own, ...options });
}

test.each([...uflInstances(), ...pmedInstances()])(
  '$name reaches its optimum on 3 seeds',
  (instance) => {
    const { clients, options } = instance.load();
    const slack = instance.precision + 1e-9 * instance.known;
    for (let seed = 0; seed < 3; seed++) {
      const { cost, lowerBound } = locate(clients, { ...options, seed });
      expect(Math.abs(cost - instance.known), `seed ${seed}`).toBeLessThanOrEqual(slack);
      expect(lowerBound).toBeLessThanOrEqual(instance.known + slack);
    }
  },
);

test.each(provenInstances())('$name is within 0.02% of the published cost', (instance) => {
  const { cost, lowerBound } = solve(instance);
  expect(cost).toBeLessThanOrEqual(1.0002 * instance.known);
  expect(lowerBound).toBeLessThanOrEqual(instance.known);
});

test('301 cities of the USA are solved to proven optimality', () => {
  const { points, openingCost } = usaSample();
  const { cost, stop } = locate(points, { openingCost });
  expect([points.data.length / 2, cost.toFixed(2), stop]).toEqual([301, '9540011.74', 'gap']);
});
