import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadHighsCover } from '../../../tools/bench/src/peers/highs-cover.js';
import { runs } from '../../../tools/test/runs.js';
import { costMatrix, cover, kCenter } from '../src/index.js';
import { allPlans, checkSites, radiusOf, sitingInstances } from './covering.js';
import { BACKENDS, expectNear, line, uniform } from './oracle.js';

const k = fc.constantFrom(1, 2, 3, 4, 7);

test('small problems of every form are solved and proven, as brute force confirms', () => {
  fc.assert(
    fc.property(sitingInstances({ k }), fc.constantFrom(...BACKENDS), (instance, backend) => {
      const optimum = Math.min(...[...allPlans(instance)].map((open) => radiusOf(instance, open)));
      const call = () => kCenter(instance.clients, { ...instance.options, backend });
      if (optimum === Infinity)
        return void expect(call).toThrow(/there is no way to reach every client/);
      const result = call();
      checkSites(instance, result);
      expectNear(
        result.radius + (instance.options.metric ? 1e3 : 0),
        optimum + (instance.options.metric ? 1e3 : 0),
      );
      expect([result.lowerBound, result.gap, result.stop]).toEqual([result.radius, 0, 'gap']);
    }),
    { numRuns: runs(400) },
  );
});

test('on larger problems, HiGHS finds no k sites with a smaller radius', async () => {
  const highs = await loadHighsCover();
  const sizes = {
    k,
    n: fc.integer({ min: 30, max: 400 }),
    m: fc.integer({ min: 15, max: 40 }),
    separate: fc.constant(true),
    form: fc.constantFrom('points', 'geo', 'space'),
  };
  fc.assert(
    fc.property(sitingInstances(sizes), (instance) => {
      const { clients, options, distances, demand, openingCosts } = instance;
      const result = kCenter(clients, options);
      checkSites(instance, result);
      expectNear(result.radius + 1e-30, radiusOf(instance, [...result.open]) + 1e-30);
      const rows = distances.map((row) =>
        [...row.keys()].filter((i) => row[i] < result.radius * (1 - 1e-8)),
      );
      const fewest = highs({
        rows,
        demand,
        keepOpen: options.keepOpen,
        openingCosts: openingCosts.map(() => 1),
      });
      expect(fewest).toBeGreaterThan(options.k + 0.5);
    }),
    { numRuns: runs(30) },
  );
});

test('its radius covers all demand with k sites, and its bound does not', () => {
  const points = uniform(3000, 3);
  const { radius, lowerBound, open, gap } = kCenter(points, { k: 6, gap: 0.05 });
  expect(gap).toBeLessThanOrEqual(0.05);
  expect(cover(points, { radius, k: 6, keepOpen: open }).coveredDemand).toBe(3000);
  expect(cover(points, { radius: 0.999 * lowerBound, k: 6, gap: 0.05 }).coveredDemand).toBeLessThan(
    3000,
  );
});

test('demand does not weigh a distance, and a client without any does not count', () => {
  const { open, radius, distances } = kCenter(line([0, 4, 8, 100]), {
    k: 1,
    demand: [50, 1, 1, 0],
  });
  expect([[...open], radius, distances[3]]).toEqual([[1], 4, 96]);
});

test('a run that is stopped has k sites and a valid bound', () => {
  const points = uniform(2000, 4);
  let heard = 0;
  const late = kCenter(points, { k: 30, onProgress: () => ++heard < 12 });
  const early = kCenter(points, { k: 30, timeLimit: 0 });
  expect([early.stop, late.stop, early.open.length]).toEqual(['time-limit', 'cancelled', 30]);
  expect(late.radius).toBeLessThan(early.radius);
  expect(early.lowerBound).toBeLessThan(late.radius);
});

test('says what is missing', () => {
  expect(() => kCenter(line([0, 1]), {})).toThrow(/k must be a positive integer, got undefined/);
  expect(() => kCenter(line([0, 1]), { k: 1, capacity: 2 })).toThrow(/unknown option "capacity"/);
  expect(() => kCenter(costMatrix([[1], [Infinity]]), { k: 1 })).toThrow(
    /client 1 cannot be served/,
  );
});
