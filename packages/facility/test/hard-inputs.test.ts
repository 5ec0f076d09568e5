// Inputs that invite a refusal, a slow run, a loose bound or a wrong answer. Speed is judged by
// counting work, which is the same on every machine.
import { createRandom, readRunOptions } from '@facloc/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs, whenExploring } from '../../../tools/test/runs.js';
import { ThreeRoundNode, costMatrix, facilityCost, locate, metricSpace } from '../src/index.js';
import { readProblem } from '../src/problem/problem.js';
import { Clock } from '../src/solver/clock.js';
import { entryCapacity, solve, withCosts } from '../src/solver/solve.js';
import { U, bruteForce, checkBound, everyForm, expectNear, instances, line } from './oracle.js';

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const grid = (side) => upTo(side * side).map((i) => [i % side, Math.floor(i / side)]);
const matrixOf = (size, cost) =>
  costMatrix(upTo(size).map((i) => upTo(size).map((j) => cost(i, j))));

/** A unit of work is about a nanosecond. */
function workOf(clients, options) {
  const problem = readProblem(clients, options);
  const run = readRunOptions({}, []);
  const entries = entryCapacity(problem);
  return withCosts(problem, run, new Clock(run, Infinity), entries, (costs) => {
    solve(problem, costs, run.seed, { gap: 1e-6, effort: 1, entries });
    return costs.workspace.work;
  });
}

describe('a k that can serve everyone is not refused', () => {
  test('with long rows', () => {
    const costs = matrixOf(1002, (i, j) => (Math.abs(i - j) <= 250 ? Math.abs(i - j) : Infinity));
    const { open, cost } = locate(costs, { k: 2 });
    expect([...open, cost]).toEqual([250, 751, 125_500]);
  });

  const places = grid(10);
  const neighbors = matrixOf(100, (i, j) => {
    const steps = Math.abs(places[i][0] - places[j][0]) + Math.abs(places[i][1] - places[j][1]);
    return steps <= 1 ? steps : Infinity;
  });

  test.each(upTo(10))('with a tight cover, for seed %i', (seed) => {
    expect(locate(neighbors, { k: 24, seed }).cost).toBe(76);
  });

  test('but one that cannot is, with proof', { tags: 'long' }, () => {
    expect(() => locate(neighbors, { k: 21 })).toThrow(
      /there is no way to serve every client with k = 21/,
    );
  });
});

test('one site takes less work than a loop over all pairs', () => {
  const { open, cost, stop } = locate(line(upTo(2000)), { k: 1 });
  expect([[999, 1000].includes(open[0]), cost, stop]).toEqual([true, 1_000_000, 'gap']);
  expect(workOf(line(upTo(2000)), { k: 1 })).toBeLessThan(2000 ** 2);
});

test('few sites are proven closely, with little work', () => {
  const { cost, gap } = locate(line(upTo(8000)), { k: 3 });
  expectNear(cost, 5_333_333, 1e-6);
  expect(gap).toBeLessThan(0.001);
  expect(workOf(line(upTo(8000)), { k: 3 })).toBeLessThan(1e9);
});

test.each([
  [34, 33, 1],
  [200, 199, 1],
  [100, 98, 2],
])('nearly all sites are proven: %i points with k = %i', (count, k, cost) => {
  const result = locate(line(upTo(count)), { k });
  expect(result).toMatchObject({ cost, stop: 'gap' });
  expect(result.gap).toBeLessThan(1e-9);
});

describe('nearly all of many sites', () => {
  const random = createRandom(1);
  const places = upTo(1500).map(() => [random(), random()]);

  test.each([1400, 1499])('k = %i is proven closely', (k) => {
    expect(locate(places, { k, gap: 0.005 }).stop).toBe('gap');
  });

  test('and so it is where each place stands twenty times', () => {
    const clients = upTo(6000).map((i) => places[i % 300]);
    const { cost, stop } = locate(clients, { k: 290, gap: 0.005 });
    expect(stop).toBe('gap');
    expectNear(cost, 20 * locate(places.slice(0, 300), { k: 290 }).cost, 0.005);
  });
});

test('copies of a candidate never hide the optimum', () => {
  const sizes = { n: fc.integer({ min: 2, max: 25 }), m: fc.integer({ min: 2, max: 4 }) };
  const shapes = {
    ...everyForm,
    ...sizes,
    form: fc.constant('points'),
    separate: fc.constant(true),
  };
  fc.assert(
    fc.property(
      instances(shapes),
      fc.boolean(),
      fc.constantFrom(undefined, 2, 3, 5),
      (given, even, k) => {
        const thrice = (row) => [...row, ...row, ...row];
        const openingCosts = thrice(given.openingCosts).map((cost, i) =>
          even ? 1 : cost * (1 + ((7 * i) % 3)),
        );
        const options = {
          ...given.options,
          k,
          keepOpen: [1],
          candidates: thrice(given.options.candidates),
          openingCost: openingCosts,
        };
        const optimum = bruteForce({
          ...given,
          costs: given.costs.map(thrice),
          openingCosts,
          options,
        });
        const result = locate(given.clients, options);
        checkBound(result, optimum);
        expectNear(result.cost, optimum, 1e-5);
      },
    ),
    { numRuns: runs(60) },
  );
});

describe('a large exponent', () => {
  test('leaves the distances as they are', () => {
    const { distances } = locate(line([0, 1e-4, 1]), { k: 2, exponent: 100 });
    expect([...distances].sort()).toEqual([0, 0, 1e-4]);
  });

  test('finds the best site although every cost underflows', () => {
    const places = [0, 1e-4, 3e-4, 4e-4, 5e-4, 6e-4];
    const { open, distances } = locate(line(places), { k: 1, exponent: 100 });
    expect([...open]).toEqual([2]);
    expect([...distances]).toEqual(places.map((x) => Math.abs(x - 3e-4)));
  });

  test.each([
    ['a line', line(upTo(300)), 20, 40 * upTo(8).reduce((sum, d) => sum + d ** 50, 0)],
    ['a grid', grid(15), 25, 3_355_443_300],
  ])('is solved and proven on %s', (_, points, k, cost) => {
    const result = locate(points, { k, exponent: 50 });
    expectNear(result.cost, cost, 1e-6);
    expect(result.gap).toBeLessThan(0.01);
  });
});

describe('what rounding leaves below zero is zero', () => {
  test('in a matrix', () => {
    const result = locate(
      costMatrix([
        [-2.2e-16, 1],
        [1, 0],
      ]),
      { k: 1, keepOpen: [0] },
    );
    expect([result.cost, ...result.distances]).toEqual([1, 0, 1]);
  });

  test('in a metric space', () => {
    const vectors = [
      [1, 1, 1],
      [2, 2, 2],
      [1, 0, 0],
    ];
    const dot = (i, j) => vectors[i].reduce((sum, x, d) => sum + x * vectors[j][d], 0);
    const distance = (i, j) => 1 - dot(i, j) / (Math.sqrt(dot(i, i)) * Math.sqrt(dot(j, j)));
    expect(distance(0, 1)).toBeLessThan(0);
    expect(locate(metricSpace(3, distance), { k: 2 }).cost).toBe(0);
  });

  test('for a node of the protocol', () => {
    const node = (distances) => new ThreeRoundNode({ id: 0, distances, openingCost: 1, seed: 1 });
    expect(node([-2.2e-16, 1]).id).toBe(0);
    expect(() => node([0, -0.01])).toThrow(/distances row 1/);
  });

  test('but a negative cost is refused', () => {
    expect(() => costMatrix([[-0.01, 1]])).toThrow(/row 0, column 0/);
    expect(() => costMatrix([[1e-8, -1e-8]])).toThrow(/row 0, column 1/);
    expect(() =>
      locate(
        metricSpace(2, () => -0.01),
        { k: 1 },
      ),
    ).toThrow(/got -0.01/);
  });
});

describe('a metric space may have items that cannot reach each other', () => {
  const islands = metricSpace(4, (i, j) => (i >> 1 === j >> 1 ? Math.abs(i - j) : Infinity));

  test('with k', () => {
    expect(locate(islands, { k: 2 })).toMatchObject({ cost: 2, stop: 'gap' });
    expect(() => locate(islands, { k: 1 })).toThrow(/there is no way to serve every client/);
    expect(facilityCost(islands, [0, 1], { k: 2 })).toBe(Infinity);
  });

  test.each(['local-search', 'mettu-plaxton', 'three-round'])('with the method %s', (method) => {
    const { assignment } = locate(islands, { openingCost: 5, method });
    expect([...assignment].map((site) => site >> 1)).toEqual([0, 0, 1, 1]);
  });

  test('and an island without demand is served too', () => {
    expect(
      locate(islands, { openingCost: 5, demand: [1, 1, 0, 0], method: 'mettu-plaxton' }).cost,
    ).toBe(11);
  });

  test('but a method that needs a metric says so if it is none', () => {
    const chain = metricSpace(3, (i, j) => (Math.abs(i - j) === 1 ? 1 : Infinity));
    expect(() =>
      locate(chain, { openingCost: 5, candidates: [0, 1], keepOpen: [0], method: 'mettu-plaxton' }),
    ).toThrow(/left client 2 unserved/);
  });
});

test('sites map to names', () => {
  expect(
    locate(U, { openingCost: 5 })
      .sites.map(({ index }) => 'abcd'[index])
      .join(''),
  ).toMatch(/^[ab][cd]$/);
});

test('a result survives JSON', () => {
  const result = locate(U, { openingCost: 5 });
  const copy = JSON.parse(JSON.stringify(result));
  expect(result.open).toBeInstanceOf(Uint32Array);
  expect(copy).toEqual({
    ...result,
    unserved: [],
    open: [...result.open],
    assignment: [...result.assignment],
    distances: [...result.distances],
  });
  expect(facilityCost(U, copy.open, { openingCost: 5 })).toBe(14);
  expect(locate(U, { openingCost: 5, keepOpen: copy.open }).cost).toBe(14);
});

test.each([[120, { k: 4 }], ...whenExploring([200, { openingCost: 2000 }])])(
  'a grid of side %i says when its effort ran out, and a time limit lifts that',
  { tags: 'long' },
  (side, options) => {
    const capped = locate(grid(side), options);
    expect(capped.stop).toBe('effort-limit');
    const gap = 0.9 * capped.gap;
    expect(locate(grid(side), { ...options, gap, timeLimit: 1e6 }).stop).toBe('gap');
  },
);

test.each([0, 0.1])(
  'past a time limit of %d, little more than one plan is evaluated',
  (timeLimit) => {
    const deadline = performance.now() + 1000 * timeLimit;
    let [calls, inTime] = [0, 0];
    const space = metricSpace(10_000, (i, j) => {
      if (++calls % 4096 === 0 && performance.now() < deadline) inTime = calls;
      return Math.abs(i - j);
    });
    expect(locate(space, { k: 2000, timeLimit })).toMatchObject({
      stop: 'time-limit',
      open: { length: 2000 },
    });
    expect(calls - inTime).toBeLessThan(1.1 * 10_000 * 2000);
  },
);

test('an opening cost far above all connection costs is proven in a few rounds', () => {
  const rows = [
    [0.3, 0.2, 0.5, 0.7, 0.9],
    [0.8, 0.3, 0.2, 0.3, 0.1],
  ];
  let looks = 0;
  const { cost, stop } = locate(costMatrix(rows), {
    openingCost: 1000,
    onProgress: () => looks++ < 12,
  });
  expect([cost, stop]).toEqual([1000.5, 'gap']);
});
