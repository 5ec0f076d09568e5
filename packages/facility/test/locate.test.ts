import { createRandom } from '@facloc/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { costMatrix, facilityCost, locate, metricSpace } from '../src/index.js';
import {
  BACKENDS,
  U,
  bruteForce,
  checkBound,
  checkPlan,
  everyForm,
  expectNear,
  instances,
  line,
  makeInstance,
  uniform,
} from './oracle.js';

describe.each(BACKENDS)('locate on %s', (backend) => {
  test('finds and bounds the optimum of every form of small problem', () => {
    fc.assert(
      fc.property(instances(everyForm), (instance) => {
        const solve = () => locate(instance.clients, { ...instance.options, backend });
        const optimum = bruteForce(instance);
        if (optimum === Infinity)
          return void expect(solve).toThrow(
            /no way to serve every client with k = \d+: client \d+/,
          );
        const result = solve();
        checkPlan(instance, result);
        checkBound(result, optimum);
        expectNear(result.cost, optimum, 2e-6);
      }),
      { numRuns: runs(600) },
    );
  });

  test("Mettu-Plaxton's result is valid and bounded in every form too", () => {
    fc.assert(
      fc.property(instances({ ...everyForm, k: fc.constant(undefined) }), (instance) => {
        const result = locate(instance.clients, {
          ...instance.options,
          method: 'mettu-plaxton',
          backend,
        });
        checkPlan(instance, result);
        checkBound(result, bruteForce(instance));
        expect(result.stop).toBe('complete');
      }),
      { numRuns: runs(200) },
    );
  });

  test.each([
    ['plain', {}, 2, 14],
    ['keep existing sites', { candidates: [...U, [9]], keepOpen: [4] }, 3, 19],
    ['indices are not a mask', { keepOpen: [0, 1] }, 3, 17],
    ['zero demand', { demand: [1, 1, 0, 0] }, 1, 7],
    ['no demand at all', { demand: [0, 0, 0, 0], openingCost: [5, 4, 3, 6], k: 2 }, 2, 7],
    ['a free site', { openingCost: [0, 9, 9, 9] }, 2, 13],
    ['squared distance', { openingCost: 3, exponent: 2 }, 4, 12],
    ['all sites free', { openingCost: 0 }, 4, 0],
    ['k sites', { openingCost: undefined, k: 3 }, 3, 2],
  ])('%s', (_, options, sites, cost) => {
    const result = locate(U, { openingCost: 5, backend, ...options });
    expect([result.open.length, result.cost, result.stop, result.backend]).toEqual([
      sites,
      cost,
      'gap',
      backend,
    ]);
    expect(facilityCost(U, result.open, { openingCost: 5, ...options })).toBe(cost);
  });

  test('opens k sites among fewer distinct places', () => {
    expect(locate(line([1, 1, 1, 2]), { k: 3, backend })).toMatchObject({
      cost: 0,
      gap: 0,
      open: { length: 3 },
    });
  });

  test('measures on the globe', () => {
    const geo = (rows) => locate(rows, { k: 2, metric: 'geo', backend });
    const [a, b, c] = geo([
      [0, 80],
      [10, 80],
      [0, 77],
    ]).assignment;
    expect([a === b, a === c]).toEqual([true, false]);
    const across = geo([179, -179, 10, 12].map((lon) => [lon, 0]));
    expectNear(across.cost, 4 * 111.19508, 1e-7);
    expectNear(Math.max(...across.distances), 2 * 111.19508, 1e-7);
    expect(
      geo([
        [120, 0],
        [120.000001, 0],
        [120, 0],
      ]).cost,
    ).toBe(0);
  });

  test('stops at the time limit with the best so far and a valid bound', () => {
    const random = createRandom(1);
    const costs = Array.from({ length: 200 }, () =>
      Array.from({ length: 200 }, () => (random() < 0.05 ? 1 : 2)),
    );
    const options = { openingCost: 3, backend };
    const best = locate(costMatrix(costs), { ...options, timeLimit: 0.5 });
    for (const timeLimit of [0, 0.05]) {
      const result = locate(costMatrix(costs), { ...options, timeLimit });
      expect(result).toMatchObject({
        stop: 'time-limit',
        cost: facilityCost(costMatrix(costs), result.open, options),
      });
      expect(result.lowerBound).toBeGreaterThanOrEqual(200);
      expect(result.lowerBound).toBeLessThan(best.cost);
    }
  });

  test('can be cancelled at any moment', { tags: 'long' }, () => {
    const instance = makeInstance({ form: 'points', n: 1500, seed: 3, price: 0.3, weighted: true });
    const best = locate(instance.clients, { ...instance.options, gap: 0.01 });
    for (const calls of [0, 1, 3, 6, 9]) {
      let left = calls;
      const result = locate(instance.clients, {
        ...instance.options,
        backend,
        onProgress: () => left-- > 0,
      });
      expect(result.stop).toBe('cancelled');
      expect(result.lowerBound).toBeLessThan(best.cost);
      expect(result.cost).toBeLessThan(1.3 * best.cost);
      checkPlan(instance, result);
    }
  });

  test('says why it stopped', () => {
    // The relaxation of a triangle opens each site by half, so only branching proves the cost.
    const triangle = costMatrix([
      [0, 0, 9],
      [9, 0, 0],
      [0, 9, 0],
    ]);
    expect(locate(triangle, { openingCost: 2, backend })).toMatchObject({
      cost: 4,
      lowerBound: 4,
      stop: 'gap',
    });
    const loose = locate(uniform(2000, 1), { k: 30, gap: 0.05, backend });
    expect(loose.stop).toBe('gap');
    expect(loose.gap).toBeGreaterThan(1e-6);
    expect(loose.gap).toBeLessThanOrEqual(0.05);
  });

  test.each([
    [
      () =>
        costMatrix([
          [1, 2],
          [2, 1],
          [3, 3],
          [Infinity, Infinity],
        ]),
      {},
      /client 3 cannot be served/,
    ],
    [() => costMatrix([[1, NaN]]), {}, /costMatrix row 0, column 1/],
    [() => costMatrix([[1], [-1]]), {}, /costMatrix row 1, column 0/],
    [() => costMatrix([[1, 2], [1]]), {}, /costMatrix row 1 has 1 values/],
    [
      () => costMatrix({ data: new Uint8Array(1e8 + 1000), dims: 1000 }),
      {},
      /at most 100000000 entries/,
    ],
    [() => costMatrix([[1]]), { candidates: [[1]] }, /candidates does not apply/],
    [
      () => metricSpace(3, () => 1),
      { candidates: [3] },
      /candidates\[0\] must be an index from 0 to 2/,
    ],
    [() => U, { candidates: [] }, /candidates must have at least one row/],
    [() => U, { candidates: [[1, 2]] }, /candidates must have 1 dims/],
    [() => U, { keepOpen: [1, 0, 0, 1] }, /keepOpen must list each index once/],
    [() => U, { keepOpen: [true] }, /keepOpen\[0\] must be an index/],
    [() => U, { k: 5 }, /k must be at most the number of candidates \(4\)/],
    [() => U, { k: 1, keepOpen: [0, 1] }, /k must be at least the length of keepOpen/],
    [() => U, { k: 2, method: 'mettu-plaxton' }, /cannot open exactly k/],
    [() => U, { gap: 5 }, /gap must be a share from 0 to 1/],
    [() => U, { timeLimit: -1 }, /timeLimit must be/],
  ])('bad input %#', (clients, options, message) => {
    expect(() => locate(clients(), { openingCost: 5, backend, ...options })).toThrow(message);
  });
});

test('one seed gives one result, on either backend', () => {
  const sizes = { n: fc.integer({ min: 1, max: 150 }), m: fc.integer({ min: 1, max: 40 }) };
  fc.assert(
    fc.property(
      instances({ ...everyForm, ...sizes, k: fc.constantFrom(undefined, 1, 7, 30) }),
      ({ clients, options }) => {
        const [wasm, again, js] = ['wasm', 'wasm', 'js'].map((backend) => {
          try {
            return { ...locate(clients, { ...options, gap: 0.001, backend }), backend: '' };
          } catch (error) {
            if (/no way to serve/.test(error.message)) return error.message;
            throw error;
          }
        });
        expect(again).toEqual(wasm);
        expect(js).toEqual(wasm);
      },
    ),
    { numRuns: runs(60) },
  );
});

test.each([
  ['aggregated points', uniform(20_000, 6), { openingCost: 0.2, gap: 0.005 }],
  ['many sites', uniform(10_000, 7), { k: 2000, gap: 0.005 }],
  [
    'the globe',
    uniform(10_000, 8).map(([x, y]) => [360 * x - 180, 180 * y - 90]),
    { k: 20, metric: 'geo', gap: 0.01 },
  ],
  [
    'many dims',
    { data: new Float64Array(600 * 70).map(createRandom(1)), dims: 70 },
    { k: 30, gap: 0.005 },
  ],
])(
  'threads and the backend change no bit of the result for %s',
  { tags: 'long' },
  (_, clients, options) => {
    const alone = locate(clients, options);
    for (const threads of [2, 5]) expect(locate(clients, { ...options, threads })).toEqual(alone);
    expect(locate(clients, { ...options, backend: 'js' })).toEqual({ ...alone, backend: 'js' });
  },
);

test('sites says what each open site does', () => {
  const { sites } = locate(line([0, 2, 6, 20, 23, 99]), {
    k: 3,
    demand: [1, 5, 2, 0, 3, 0],
    keepOpen: [5],
  });
  expect(sites).toEqual([
    { index: 1, clients: 3, demand: 8, load: 8, meanDistance: 1.25, maxDistance: 4 },
    { index: 4, clients: 2, demand: 3, load: 3, meanDistance: 0, maxDistance: 3 },
    { index: 5, clients: 1, demand: 0, load: 0, meanDistance: 0, maxDistance: 0 },
  ]);
});

test('100,000 points are solved without a matrix', () => {
  const result = locate(uniform(100_000, 5), { openingCost: 1, gap: 0.05 });
  expect(result.stop).toBe('gap');
  // In the plane, hexagonal cells are optimal: 0.3772 × n / √sites, plus the sites.
  expectNear(result.cost, 3 * (0.1886 * 100_000) ** (2 / 3), 0.04);
});

test.each([
  ['100,000 copies of one point', Array(100_000).fill([1, 1]), { openingCost: 5 }, 5],
  ['copies of two points', Array.from({ length: 20_000 }, (_, i) => [i % 2]), { k: 3 }, 0],
  [
    'ever closer points',
    line(Array.from({ length: 1001 }, (_, i) => 2 ** -i)),
    { openingCost: 1 },
    3,
  ],
])('handles %s', (_, rows, options, cost) => {
  const result = locate(rows, options);
  expectNear(result.cost, cost, 1e-6);
  expect(result.stop).toBe('gap');
});

describe('a cancellation is heard within a small share of all pairs', () => {
  const size = 3000;
  const candidates = Array.from({ length: size }, (_, i) => i);
  test.each([
    ['while finding the cheapest candidates', { k: 2, candidates }, 0],
    ['while moving a site', { k: 1 }, 2],
  ])('%s', (_, options, calls) => {
    let pairs = 0;
    const space = metricSpace(size, (i, j) => (pairs++, Math.abs(i - j)));
    const result = locate(space, { ...options, onProgress: () => calls-- > 0 });
    expect(result.stop).toBe('cancelled');
    expect(pairs).toBeLessThan(size ** 2 / 10);
    expect(result.lowerBound).toBeLessThanOrEqual(size ** 2 / 4 / options.k);
  });

  test.each([
    ['radii', false],
    ['bounding', true],
  ])('among points in many dims, in the phase %s', (phase, separate) => {
    const points = { data: new Float64Array(6000 * 60).map(createRandom(1)), dims: 60 };
    const heard = [];
    locate(points, {
      openingCost: separate ? 10 : 1,
      candidates: separate ? { ...points, data: points.data.map(createRandom(2)) } : undefined,
      onProgress: (progress) => (heard.push(progress), false),
    });
    expect(heard).toMatchObject([{ phase }]);
    expect(heard[0].done).toBeLessThan(100);
  });

  test('but a client that cannot be served is still named', () => {
    const data = new Float64Array(1000 * 1000).fill(Infinity, 999_000);
    expect(() => locate(costMatrix({ data, dims: 1000 }), { k: 1, timeLimit: 0 })).toThrow(
      /client 999 cannot be served/,
    );
  });
});

test('needs no search when keepOpen fills all k places', () => {
  const options = { k: 3, keepOpen: [0, 1, 2], timeLimit: 0 };
  const result = locate(uniform(2000, 1), options);
  expect(result.stop).toBe('gap');
  expectNear(result.lowerBound, result.cost);
});

test.each([1e15, 1e99])(
  'with k, a cost of %d in place of Infinity hides no saving',
  { tags: 'long' },
  (huge) => {
    const pairs = Array.from({ length: 64 }, (_, i) => [i >> 3, i & 7]).filter(([a, b]) => a < b);
    for (let seed = 0; seed < 100; seed++) {
      const random = createRandom(seed);
      const data = new Float64Array(12 * 8).map(() => (random() < 0.2 ? huge : random()));
      const costs = costMatrix({ data, dims: 8 });
      const optimum = Math.min(...pairs.map((open) => facilityCost(costs, open, { k: 2 })));
      expectNear(locate(costs, { k: 2 }).cost, optimum, 2e-6);
    }
  },
);

test('with k and forbidden pairs, a huge opening cost hides no saving', { tags: 'long' }, () => {
  const pairs = Array.from({ length: 64 }, (_, i) => [i >> 3, i & 7]).filter(([a, b]) => a < b);
  const options = { k: 2, openingCost: [1, 1, 1, 1, 1, 1, 1, 1e30] };
  for (let seed = 0; seed < 100; seed++) {
    const random = createRandom(seed);
    const data = new Float64Array(12 * 8).map(() => (random() < 0.15 ? Infinity : random()));
    const costs = costMatrix({ data, dims: 8 });
    const optimum = Math.min(...pairs.map((open) => facilityCost(costs, open, options)));
    expectNear(locate(costs, options).cost, optimum, 2e-6);
  }
});
