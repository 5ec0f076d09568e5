import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { costCurve, facilityCost, locate } from '../src/index.js';
import {
  U,
  bruteForce,
  checkBound,
  costOf,
  everyForm,
  expectNear,
  instances,
  uniform,
} from './oracle.js';

test('each point of the curve is the optimum for its k, as brute force confirms', () => {
  fc.assert(
    fc.property(instances({ ...everyForm, k: fc.constant(undefined) }), (instance) => {
      const at = (k) => ({ ...instance, options: { ...instance.options, k } });
      const all = instance.openingCosts
        .map((_, site) => site + 1)
        .filter((k) => bruteForce(at(k)) < Infinity);
      const curve = costCurve(instance.clients, {
        ...instance.options,
        k: [all[0], all.at(-1)],
        gap: 0,
      });
      expect(curve.map(({ k, open }) => [k, open.length])).toEqual(all.map((k) => [k, k]));
      for (const point of curve) {
        const optimum = bruteForce(at(point.k));
        expectNear(point.cost, costOf(instance, [...point.open]));
        expectNear(point.cost, optimum, 1e-7);
        checkBound(point, optimum, 1e-10);
      }
    }),
    { numRuns: runs(120) },
  );
});

test('it never rises, and stays close to separate calls', () => {
  const points = uniform(2000, 1);
  const curve = costCurve(points, { k: [1, 8] });
  const costs = curve.map(({ cost }) => cost);
  expect(costs).toEqual(costs.toSorted((a, b) => b - a));
  expectNear(costs[7], locate(points, { k: 8 }).cost, 0.0015);
});

test('under limits, each point is a plan that keeps to them', () => {
  const points = uniform(40, 2);
  const options = { capacity: 9, unservedCost: 1, split: true };
  const curve = costCurve(points, { ...options, k: [3, 6] });
  curve.forEach(({ k, open, cost }, at) => {
    expectNear(cost, facilityCost(points, open, { ...options, k }));
    expect(cost).toBeLessThanOrEqual(curve[at - 1]?.cost ?? Infinity);
  });
});

test('a run that is stopped still has every k', () => {
  const curve = costCurve(uniform(500, 3), { k: [2, 5], timeLimit: 0 });
  expect(curve.map(({ open, stop }) => [open.length, stop])).toEqual(
    [2, 3, 4, 5].map((k) => [k, 'time-limit']),
  );
});

test.each([
  [{ k: 3 }, /k must be \[from, to\], got 3/],
  [{ k: [3, 2] }, /from at most to/],
  [{ k: [0, 2] }, /k\[0\] must be a positive integer/],
  [{ k: [1, 5] }, /at most at the number of candidates \(4\), got 5/],
  [{ k: [1, 2], method: 'mettu-plaxton' }, /method must be one of 'local-search'/],
  [{ k: [1, 4], capacity: 2 }, /that k = 1 sites can have/],
])('refuses %o', (options, message) => {
  expect(() => costCurve(U, options)).toThrow(message);
});
