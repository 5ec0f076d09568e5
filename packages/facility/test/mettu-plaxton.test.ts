import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { facilityCost, locate, metricSpace, radii } from '../src/index.js';
import {
  BACKENDS,
  U,
  bruteForce,
  checkPlan,
  costOf,
  euclid,
  expectNear,
  instances,
  line,
  makeInstance,
  uniform,
} from './oracle.js';

const method = 'mettu-plaxton';

describe('radii', () => {
  test('satisfy their equation', () => {
    const form = fc.constantFrom('points', 'geo', 'space', 'matrix');
    fc.assert(
      fc.property(
        instances({ form, n: fc.integer({ min: 1, max: 150 }), separate: fc.boolean() }),
        (instance) => {
          const { clients, options, costs, demand, openingCosts } = instance;
          radii(clients, options).forEach((radius, i) => {
            const price = radius ** options.exponent;
            const reachable = costs.some((row, j) => demand[j] > 0 && row[i] < Infinity);
            if (openingCosts[i] === 0 || !reachable)
              return expect(radius).toBe(openingCosts[i] && Infinity);
            expectNear(
              costs.reduce((sum, row, j) => sum + demand[j] * Math.max(0, price - row[i]), 0),
              openingCosts[i],
              1e-7,
            );
          });
        },
      ),
      { numRuns: runs(200) },
    );
  });

  test.each([
    ['small balls are exact', 10, 1e-9],
    ['large balls are close', 5000, 1e-2],
  ])('among 60,000 points, %s', (_, openingCost, tolerance) => {
    const rows = uniform(60_000, 1);
    const candidates = rows.slice(0, 40);
    radii(rows, { openingCost, candidates }).forEach((radius, i) => {
      expectNear(
        rows.reduce((sum, row) => sum + Math.max(0, radius - euclid(row, candidates[i])), 0),
        openingCost,
        tolerance,
      );
    });
  });
});

describe.each(BACKENDS)('Mettu-Plaxton on %s', (backend) => {
  test('is within 3^exponent of the optimum', () => {
    fc.assert(
      fc.property(instances(), (instance) => {
        const result = locate(instance.clients, { ...instance.options, method, backend });
        checkPlan(instance, result);
        expect(result.cost).toBeLessThanOrEqual(
          3 ** instance.options.exponent * bruteForce(instance) * (1 + 1e-9),
        );
      }),
      { numRuns: runs(300) },
    );
  });

  test('opens what the printed algorithm opens', () => {
    const rows = uniform(1500, 2);
    const radius = radii(rows, { openingCost: 0.02 });
    const open = [];
    for (const i of [...rows.keys()].sort((a, b) => radius[a] - radius[b])) {
      if (!open.some((j) => euclid(rows[i], rows[j]) <= 2 * radius[i])) open.push(i);
    }
    const result = locate(rows, { openingCost: 0.02, method, backend });
    expect([...result.open]).toEqual(open.sort((a, b) => a - b));
    expectNear(
      result.connectionCost,
      rows.reduce((sum, row) => sum + Math.min(...open.map((i) => euclid(row, rows[i]))), 0),
    );
  });

  test.each([
    ['plain', {}, 2, 14],
    ['zero demand', { demand: [1, 1, 0, 0] }, 1, 7],
    ['no demand at all', { demand: [0, 0, 0, 0], openingCost: [5, 4, 3, 6] }, 1, 3],
    ['a free site', { openingCost: [0, 9, 9, 9] }, 2, 13],
  ])('%s', (_, options, sites, cost) => {
    const result = locate(U, { openingCost: 5, method, backend, ...options });
    expect([result.open.length, result.cost, result.backend]).toEqual([sites, cost, backend]);
  });

  test.each([
    ['100,000 points', () => uniform(100_000, 3), 0.1],
    ['100,000 copies of one point', () => Array(100_000).fill([1, 1]), 5],
    ['ever closer points', () => line(Array.from({ length: 1001 }, (_, i) => 2 ** -i)), 0.01],
  ])('handles %s', { tags: 'long' }, (_, make, openingCost) => {
    const rows = make();
    const result = locate(rows, { openingCost, method, backend });
    // Lemma 3.1.10 ties the cost to the sum of the radii.
    const sum = radii(rows, { openingCost }).reduce((a, b) => a + b);
    expect(result.cost).toBeGreaterThan(sum / 2);
    expect(result.cost).toBeLessThan(4 * sum);
  });

  test('facilityCost prices any set of sites', () => {
    const instance = makeInstance({
      form: 'geo',
      n: 30,
      m: 9,
      seed: 1,
      separate: true,
      uneven: true,
      weighted: true,
      exponent: 2,
    });
    expectNear(
      facilityCost(instance.clients, [7, 2], { ...instance.options, backend }),
      costOf(instance, [7, 2]),
    );
    expect(() => facilityCost(U, [], { openingCost: 1 })).toThrow(/at least one candidate/);
    expect(() => facilityCost(U, [4], { openingCost: 1 })).toThrow(
      /open\[0\] must be an index from 0 to 3, got 4/,
    );
  });

  test.each([
    [[[0], [NaN]], {}, /clients row 1/],
    [[], {}, /clients must have at least one row/],
    [U, { openingCost: undefined }, /openingCost or k must be given/],
    [U, { openingCost: -1 }, /openingCost must be .* got -1/],
    [U, { openingCost: [1, 2, NaN, 4] }, /openingCost row 2/],
    [U, { openingCost: [1] }, /one value for each candidate \(4\)/],
    [U, { demand: [1, 1, -2, 1] }, /demand row 2/],
    [U, { exponent: 0.5 }, /exponent must be/],
    [U, { exponent: 999 }, /exponent 999 is too large/],
    [U, { method: 'best' }, /method must be one of/],
    [[[40, 120]], { metric: 'geo' }, /\[lon, lat\]/],
    [metricSpace(2, () => -1), {}, /distance\(\d, \d\) must be/],
    [metricSpace(2, () => 1), { metric: 'geo' }, /metric applies only to points/],
  ])('bad input %#', (clients, options, message) => {
    expect(() => locate(clients, { openingCost: 5, method, backend, ...options })).toThrow(message);
  });
});
