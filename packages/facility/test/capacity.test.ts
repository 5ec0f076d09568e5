import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { loadHighs } from '../../../tools/bench/src/peers/highs-model.js';
import { runs } from '../../../tools/test/runs.js';
import { CORE, FLOWS, TREE } from '../src/capacity/budgets.js';
import { UNSERVED, costMatrix, facilityCost, locate, radii } from '../src/index.js';
import { checkLimitedPlan, limitedInstances, optimumOf, withLimits } from './limited.js';
import { U, expectNear, line, makeInstance } from './oracle.js';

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
      { numRuns: runs(400), endOnFailure: true },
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

describe('the ways for large problems, tried on small ones', () => {
  function set(budget, values) {
    const before = { ...budget };
    Object.assign(budget, values);
    onTestFinished(() => void Object.assign(budget, before));
  }
  const sizes = { n: fc.integer({ min: 12, max: 20 }), m: fc.integer({ min: 8, max: 14 }) };

  test('a bound from a core and a check of all candidates is valid', { timeout: 900_000 }, () => {
    set(CORE, {
      allPairs: 0,
      complete: { pairs: 0, perSite: 0 },
      kept: 0.3,
      added: 0.2,
      fill: 1,
      first: -20,
    });
    set(TREE, { sites: 0 });
    fc.assert(
      fc.property(limitedInstances(sizes), (instance) => {
        fc.pre(instance.options.split || !instance.options.capacity);
        const optimum = optimumOf(highs, instance);
        let looks = 0;
        let result;
        try {
          result = locate(instance.clients, {
            ...instance.options,
            onProgress: () => looks++ < 30,
          });
        } catch (error) {
          return void expect(error.message).toMatch(
            optimum === Infinity ? REFUSAL : /^found no way/,
          );
        }
        checkLimitedPlan(instance, result);
        expect(result.lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-6) + 1e-9);
      }),
      { numRuns: runs(150), endOnFailure: true },
    );
  });

  test('short rows and a sample of the clients lead to the cheapest flows', () => {
    set(FLOWS, { allPairs: 0, width: 1, added: 1, warmFrom: 1, thinning: 2, pathsPerSite: 0 });
    fc.assert(
      fc.property(limitedInstances(sizes), (given) => {
        const instance = { ...given, options: { ...given.options, split: true } };
        const open = [...instance.openingCosts.keys()].filter(
          (i) => i % 2 || given.options.keepOpen?.includes(i),
        );
        const optimum = optimumOf(highs, instance, open);
        const cost = facilityCost(instance.clients, open, instance.options);
        if (optimum === Infinity) expect(cost).toBe(Infinity);
        else expectNear(cost + 1e-3, optimum + 1e-3, 1e-5);
      }),
      { numRuns: runs(300), endOnFailure: true },
    );
  });
});

describe('a few hundred points', { tags: 'long' }, () => {
  const limited = (limits, k) =>
    withLimits(makeInstance({ form: 'points', n: 330, seed: 2, k, price: 0.7 }), {
      seed: 1,
      ...limits,
    });

  test.each([
    ['whole clients', { loads: 'whole', room: 1.1 }, 12],
    ['split clients', { loads: 'real', room: 1.02, split: true }, 12],
    ['equal loads', { room: 1.05 }, 12],
    ['a greatest distance', { reach: 0.1 }, undefined],
    ['too little room', { room: 0.8, unserved: 2 }, 12],
  ])('with %s give one result on any backend and number of threads', (_, limits, k) => {
    const instance = limited(limits, k);
    const [first, ...others] = [{}, { backend: 'js' }, { threads: 2 }].map((engine) =>
      locate(instance.clients, { ...instance.options, gap: 0.03, ...engine }),
    );
    checkLimitedPlan(instance, first);
    expect(first.gap).toBeLessThanOrEqual(0.03);
    for (const other of others) expect({ ...other, backend: first.backend }).toEqual(first);
  });

  test('get a valid plan and bound whenever the search is stopped', () => {
    const instance = limited({ loads: 'whole', room: 1.1 }, 12);
    const { cost } = locate(instance.clients, { ...instance.options, gap: 0.01 });
    const stopped = [0, 3, 12].map((looks) => ({ onProgress: () => looks-- > 0 }));
    for (const how of [...stopped, { timeLimit: 0 }]) {
      const result = locate(instance.clients, { ...instance.options, ...how });
      checkLimitedPlan(instance, result);
      expect(result.stop).toBe(how.onProgress ? 'cancelled' : 'time-limit');
      expect(result.lowerBound).toBeLessThanOrEqual(cost);
    }
  });
});

test('clients at one place are spread over as many sites as they need', { tags: 'long' }, () => {
  const places = line(Array.from({ length: 1200 }, (_, j) => (j < 600 ? 0 : j)));
  const { sites, cost } = locate(places, { k: 100, capacity: 13, gap: 0.05 });
  expect(Math.max(...sites.map(({ load }) => load))).toBe(13);
  expect(sites.filter(({ maxDistance }) => maxDistance === 0).length).toBeGreaterThanOrEqual(46);
  // With a site too few there, two clients would go 600 each.
  expect(cost).toBeLessThan(1800);
});

test('a split client has its flows, and one that is left out has no site', () => {
  const options = { candidates: line([0, 10]), k: 2, capacity: 3, demand: [4, 1, 1], split: true };
  const plan = locate(line([1, 10, 100]), { ...options, unservedCost: 20 });
  expect(plan).toMatchObject({
    cost: 32,
    connectionCost: 12,
    unservedCost: 20,
    gap: expect.closeTo(0, 5),
  });
  expect(plan.flows).toEqual([
    { client: 0, site: 0, share: 0.75 },
    { client: 0, site: 1, share: 0.25 },
    { client: 1, site: 1, share: 1 },
  ]);
  expect([[...plan.assignment], [...plan.unserved], plan.distances[2]]).toEqual([
    [0, 1, UNSERVED],
    [2],
    Infinity,
  ]);
});

test('a client at exactly the greatest distance is served', () => {
  expect(locate(line([0, 0.3, 0.6]), { k: 1, maxDistance: 0.3 }).cost).toBe(0.6);
});

test.each([
  [
    { k: 2, capacity: 1.5 },
    'the total load of 4 exceeds the capacity of 3 that k = 2 sites can have; raise capacity or k, or set unservedCost',
  ],
  [
    { k: 3, capacity: 1.5 },
    'the total load of 4 exceeds the capacity of 3 that k = 3 sites can have in whole clients; raise capacity or k, set split',
  ],
  [
    { openingCost: 1, capacity: 5, load: [1, 1, 6, 1] },
    'client 2 fits nowhere: its load is 6, and the largest capacity is 5; raise capacity, set split',
  ],
  [
    { k: 1, candidates: [[1]], maxDistance: 5 },
    'client 2 cannot be served: its nearest candidate is 19 away, and maxDistance is 5',
  ],
  [
    { openingCost: 1, capacity: [1, 0, 9, 9], maxDistance: 5 },
    'too little capacity is within reach of client 0, client 1: their load is 2, and the candidates that can take them hold 1',
  ],
  [
    { k: 1, maxDistance: 5 },
    'there is no way to serve every client with k = 1; raise maxDistance or k',
  ],
  [
    { k: 2, capacity: 5, load: [3, 3, 4, 0] },
    'there is no way to serve every client with k = 2 within the capacities',
  ],
  [{ k: 2, capacity: [1, 2] }, /capacity.*4.*got 2/],
  [{ k: 2, capacity: -1 }, /capacity.*-1/],
  [{ k: 2, capacity: 3, load: [1, NaN, 1, 1] }, /load row 1.*NaN/],
  [{ k: 2, maxDistance: NaN }, /maxDistance.*NaN/],
  [{ k: 2, capacity: 3, split: 1 }, 'split must be true or false'],
  [
    { openingCost: 1, capacity: 3, method: 'mettu-plaxton' },
    "method 'mettu-plaxton' cannot take capacity",
  ],
  [
    { openingCost: 1, maxDistance: 3, method: 'three-round' },
    "method 'three-round' cannot take maxDistance",
  ],
])('%j is refused', (options, message) => {
  expect(() => locate(U, options)).toThrow(message);
});

test('no site opens if leaving everyone out is cheapest', () => {
  const plan = locate(U, { openingCost: 9, unservedCost: 1 });
  expect([plan.cost, plan.open.length, plan.unserved.length, plan.stop]).toEqual([4, 0, 4, 'gap']);
});

test('radii refuses limits, and a forbidden row may go unserved', () => {
  expect(() => radii(U, { openingCost: 1, capacity: 2 })).toThrow(/cannot take capacity/);
  const plan = locate(costMatrix([[1], [Infinity]]), { k: 1, unservedCost: 7 });
  expect([plan.cost, ...plan.unserved]).toEqual([8, 1]);
});
