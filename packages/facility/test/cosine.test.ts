import { createRandom } from '@facloc/core/internal';
import { describe, expect, test } from 'vitest';
import {
  costCurve,
  costMatrix,
  cover,
  facilityCost,
  kCenter,
  locate,
  radii,
} from '../src/index.js';
import { BACKENDS, bruteForce, checkBound, expectNear } from './oracle.js';

const metric = 'cosine';
const vectors = (count, dims, seed, spread = 1) => {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, i) =>
    Array.from({ length: dims }, (_, d) => (1 + i) * (+(d === 0) + spread * (4 * random() - 2))),
  );
};
const apart = (a, b) =>
  1 - a.reduce((sum, x, d) => sum + x * b[d], 0) / Math.hypot(...a) / Math.hypot(...b);
const tableOf = (clients, sites) => clients.map((a) => sites.map((b) => apart(a, b)));

describe.each(BACKENDS)('cosine on %s', (backend) => {
  // From 64 dims on, the distances are stored.
  describe.each([3, 70])('in %i dims', (dims) => {
    const [clients, candidates] = [vectors(18, dims, 1), vectors(7, dims, 2)];
    const table = tableOf(clients, candidates);
    const demand = clients.map((_, j) => 1 + (j % 3));
    const shared = { demand, backend, gap: 0 };
    const own = { ...shared, metric, candidates };

    test.each([1, 2.5])('finds the optimum with exponent %d', (exponent) => {
      const plan = locate(clients, { ...own, exponent, openingCost: 1.5 });
      const costs = table.map((row) => row.map((distance) => distance ** exponent));
      const optimum = bruteForce({ costs, demand, openingCosts: Array(7).fill(1.5), options: {} });
      expectNear(plan.cost, optimum);
      checkBound(plan, optimum);
      plan.distances.forEach((distance, j) => expectNear(distance, table[j][plan.assignment[j]]));
      expectNear(facilityCost(clients, plan.open, { ...own, exponent, openingCost: 1.5 }), optimum);
    });

    const reach = 1.001 * Math.max(...table.map((row) => Math.min(...row)));
    test.each([
      { k: 1 },
      { k: 3, capacity: 13 },
      { k: 3, capacity: 12.5, split: true },
      { openingCost: 9, maxDistance: reach },
      { k: 2, maxDistance: 0.9 * reach, unservedCost: 1.1, exponent: 2 },
    ])('with %j it agrees with the table of 1 - cos', (limits) => {
      const plan = locate(clients, { ...own, ...limits });
      const expected = locate(costMatrix(table), { ...shared, ...limits });
      expectNear(plan.cost, expected.cost);
      checkBound(plan, expected.cost, 1e-9);
      plan.sites.forEach((site, i) => {
        expectNear(site.meanDistance, expected.sites[i].meanDistance);
        expectNear(site.maxDistance, expected.sites[i].maxDistance);
      });
    });

    test('so do the cost curve and the radii', () => {
      const curve = costCurve(costMatrix(table), { ...shared, k: [1, 4] });
      costCurve(clients, { ...own, k: [1, 4] }).forEach(({ cost }, i) =>
        expectNear(cost, curve[i].cost),
      );
      const expected = radii(costMatrix(table), { ...shared, openingCost: 2 });
      radii(clients, { ...own, openingCost: 2 }).forEach((r, i) => expectNear(r, expected[i]));
    });
  });

  test('an exponent that takes costs out of range keeps the optimum', () => {
    const clients = vectors(9, 3, 3, 0.05);
    const costs = tableOf(clients, clients).map((row) => row.map((x) => Math.abs(x) ** 70));
    const plan = locate(clients, { metric, k: 3, exponent: 70, backend });
    const free = { demand: Array(9).fill(1), openingCosts: Array(9).fill(0) };
    expectNear(plan.cost, bruteForce({ costs, options: { k: 3 }, ...free }), 1e-8);
    expect(plan.gap).toBeLessThan(1e-5);
  });
});

test('a right angle is at a distance of exactly 1', () => {
  const options = { metric, k: 1, candidates: [[0, 7]], maxDistance: 1 };
  expect(locate([[3, 0]], options).cost).toBe(1);
  expect(() => locate([[0, -3]], options)).toThrow('is 2 away, and maxDistance is 1');
});

test('what cannot be right is refused', () => {
  const points = [[1], [-1]];
  for (const method of ['mettu-plaxton', 'three-round'])
    expect(() => locate(points, { metric, openingCost: 1, method })).toThrow('triangle inequality');
  expect(() => cover(points, { metric, radius: 1 })).toThrow("do not take metric 'cosine'");
  expect(() => kCenter(points, { metric, k: 1 })).toThrow("do not take metric 'cosine'");
  expect(() => locate([[1], [0]], { metric, k: 1 })).toThrow('clients row 1 is a zero vector');
  expect(() => locate(points, { metric, k: 1, candidates: [[0]] })).toThrow('candidates row 0');
});
