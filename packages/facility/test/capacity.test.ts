import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadHighs } from '../../../tools/bench/src/peers/highs-model.js';
import { runs } from '../../../tools/test/runs.js';
import { UNSERVED, costMatrix, facilityCost, locate, metricSpace, radii } from '../src/index.js';
import { checkLimitedPlan, limitedInstances, optimumOf, withLimits } from './limited.js';
import { U, expectNear, line, makeInstance, uniform } from './oracle.js';

let highs;
beforeAll(async () => void (highs = await loadHighs()));

const REFUSAL =
  /exceeds the capacity|fits nowhere|cannot be served|too little capacity|no way to serve/;

function checkAgainstHighs(instance, allowed) {
  const optimum = optimumOf(highs, instance);
  if (optimum === Infinity)
    return expect(() => locate(instance.clients, instance.options)).toThrow(REFUSAL);
  const result = locate(instance.clients, instance.options);
  checkLimitedPlan(instance, result);
  expect(result.lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-6) + 1e-9);
  expect(result.cost).toBeGreaterThanOrEqual(optimum * (1 - 1e-6) - 1e-9);
  expect(result.cost).toBeLessThanOrEqual(optimum * (1 + allowed) + 1e-9);
  if (result.stop === 'gap') expect(result.gap).toBeLessThan(2e-6);
}

test(
  'on every combination of options, bound ≤ the optimum of HiGHS ≤ cost',
  { timeout: 900_000 },
  () => {
    fc.assert(
      fc.property(limitedInstances(), (instance) => void checkAgainstHighs(instance, 1e-3)),
      { numRuns: runs(600), endOnFailure: true },
    );
  },
);

test('and so it is on larger problems', { tags: 'long' }, () => {
  const sizes = {
    n: fc.integer({ min: 15, max: 24 }),
    m: fc.integer({ min: 6, max: 12 }),
    separate: fc.constant(true),
  };
  fc.assert(
    fc.property(limitedInstances(sizes), (instance) => void checkAgainstHighs(instance, 0.01)),
    { numRuns: 30, endOnFailure: true },
  );
});

test('facilityCost gives the least cost of given sites', () => {
  fc.assert(
    fc.property(limitedInstances(), fc.nat(), (instance, mask) => {
      const { clients, options, openingCosts } = instance;
      const open = [...openingCosts.keys()].filter(
        (i) => i === 0 || mask & (1 << i) || options.keepOpen?.includes(i),
      );
      const optimum = optimumOf(highs, instance, open);
      let cost = Infinity;
      try {
        cost = facilityCost(clients, open, options);
      } catch (error) {
        expect([optimum, options.split, error.message]).toEqual([
          Infinity,
          false,
          expect.stringMatching(/^found no way/),
        ]);
      }
      if (optimum === Infinity) expect(cost).toBe(Infinity);
      else expectNear(cost + 1e-3, optimum + 1e-3, 1e-5);
    }),
    { numRuns: runs(200), endOnFailure: true },
  );
});
