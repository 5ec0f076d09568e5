// The bound must survive truncated lists, merged clients and sampled candidates.
import { LANES, createRandom, readRunOptions } from '@facloc/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { loadHighs } from '../../../tools/bench/src/peers/highs-model.js';
import { costMatrix, locate } from '../src/index.js';
import { readProblem } from '../src/problem/problem.js';
import { reportPlan } from '../src/problem/report.js';
import { Clock } from '../src/solver/clock.js';
import { solve, withCosts } from '../src/solver/solve.js';
import {
  bruteForce,
  checkBound,
  checkPlan,
  everyForm,
  expectNear,
  instances,
  makeInstance,
} from './oracle.js';

const solveExactly = await loadHighs();

function modelOf({ costs, demand, openingCosts, options: { keepOpen, k } }) {
  const weighted = costs.map((row, j) =>
    row.map((unit) => (unit < Infinity ? demand[j] * unit : unit)),
  );
  return { costs: weighted, openingCosts, keepOpen, k };
}

function solveCramped({ clients, options }, entries) {
  const problem = readProblem(clients, options);
  const run = readRunOptions({}, []);
  return withCosts(problem, run, new Clock(run, Infinity), entries, (costs) => {
    const { plan, gap } = solve(problem, costs, '1', { gap: 1e-6, effort: 1, entries });
    const result = reportPlan(problem, costs.numbering, plan);
    return { ...result, lowerBound: plan.unserved > 0 ? 0 : result.cost * (1 - gap) };
  });
}

test(
  'with hardly any room for lists, the bound stays below the brute-force optimum',
  { tags: 'long' },
  () => {
    fc.assert(
      fc.property(
        instances({
          ...everyForm,
          n: fc.integer({ min: 1, max: 60 }),
          separate: fc.constant(true),
        }),
        fc.integer({ min: 1, max: 150 }),
        (instance, maxEntries) => {
          const result = solveCramped(instance, maxEntries);
          expect(result.lowerBound).toBeLessThanOrEqual(bruteForce(instance) * (1 + 1e-12));
          if (result.cost < Infinity) checkPlan(instance, result);
        },
      ),
      { numRuns: runs(500) },
    );
  },
);

test('on larger problems of every form, bound ≤ the optimum of HiGHS ≤ cost', () => {
  const larger = {
    ...everyForm,
    n: fc.integer({ min: 40, max: 60 }),
    m: fc.integer({ min: 20, max: 40 }),
    scale: fc.constant(100),
    exponent: fc.constantFrom(1, 1, 1.5, 2),
  };
  fc.assert(
    fc.property(instances(larger), (instance) => {
      const optimum = solveExactly(modelOf(instance));
      fc.pre(optimum < Infinity);
      const result = locate(instance.clients, instance.options);
      checkPlan(instance, result);
      checkBound(result, optimum, 1e-7);
      expectNear(result.cost, optimum, 1e-5);
      expect(solveCramped(instance, 400).lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-7));
    }),
    { numRuns: runs(40) },
  );
});

test.each(['points', 'geo', 'space'])(
  'with room for few columns, %s end close to the full solution',
  (form) => {
    for (const extra of [{}, { k: 6, exponent: 2 }, { separate: true, uneven: true, keep: true }]) {
      const instance = makeInstance({
        form,
        n: 600,
        m: 150,
        seed: 11,
        price: 2,
        weighted: true,
        ...extra,
      });
      const full = locate(instance.clients, instance.options);
      const reduced = solveCramped(instance, 4000);
      expect(reduced.lowerBound).toBeLessThanOrEqual(full.cost * (1 + 1e-12));
      expect(reduced.lowerBound).toBeGreaterThan(0.999 * full.lowerBound);
      expect(reduced.cost).toBeLessThan(1.001 * full.cost);
    }
  },
);

test.each([{}, { k: 6, exponent: 2 }, { separate: true, uneven: true, keep: true }])(
  'with room for half of a random matrix, the bound is that of the linear relaxation: %o',
  { tags: 'long' },
  (extra) => {
    const instance = makeInstance({
      form: 'matrix',
      n: 160,
      m: 60,
      seed: 11,
      price: 2,
      weighted: true,
      ...extra,
    });
    const relaxed = solveExactly({ ...modelOf(instance), relaxed: true });
    expect(solveCramped(instance, (160 * 60) / LANES / 2).lowerBound).toBeGreaterThan(
      0.99 * relaxed,
    );
  },
);

test('the one site that can serve everyone is found', () => {
  const sites = Array.from({ length: 200 }, (_, site) => site);
  const clients = costMatrix([sites, sites.map((site) => (site === 199 ? 1 : Infinity))]);
  const { cost, lowerBound } = solveCramped({ clients, options: { k: 1 } }, 1);
  expect(cost).toBe(200);
  expect(lowerBound).toBeLessThanOrEqual(200);
});

test('sites kept open that leave a client without demand unserved are refused', () => {
  expect(() => locate(costMatrix([[Infinity, 1]]), { k: 1, keepOpen: [0], demand: [0] })).toThrow(
    /there is no way to serve every client/,
  );
});

test(
  'where the relaxation is weak, branching proves the optimum of HiGHS',
  { tags: 'long' },
  () => {
    const shapes = fc.record({
      seed: fc.nat(),
      k: fc.constantFrom(undefined, 3, 5),
      whole: fc.boolean(),
    });
    let branched = 0;
    fc.assert(
      fc.property(shapes, ({ seed, k, whole }) => {
        const random = createRandom(seed);
        const value = (size) => (whole ? Math.floor(size * random()) : size * random());
        const costs = Array.from({ length: 30 }, () =>
          Array.from({ length: 20 }, () => value(100)),
        );
        const openingCosts = costs[0].map(() => 100 + value(20));
        const optimum = solveExactly({ costs, openingCosts, k });
        const heard = [];
        const result = locate(costMatrix(costs), {
          openingCost: openingCosts,
          k,
          onProgress: (progress) => void heard.push(progress),
        });
        checkBound(result, optimum, 1e-9);
        expect(result.stop).toBe('gap');
        expectNear(result.cost, optimum, 1e-6);
        expect(heard.filter(({ lowerBound }) => lowerBound > optimum * (1 + 1e-9))).toEqual([]);
        branched += Number(heard.some(({ phase }) => phase === 'branching'));
      }),
      { numRuns: 30 },
    );
    expect(branched).toBeGreaterThan(10);
  },
);

// The bound is capped at the plan's cost, so a bound that is too high shows only against a better plan.
test('a run that is cut short never claims more than a full run finds', () => {
  const large = {
    ...everyForm,
    form: fc.constantFrom('points', 'geo'),
    n: fc.integer({ min: 3200, max: 4000 }),
    m: fc.constant(300),
    separate: fc.constant(true),
    k: fc.constantFrom(undefined, 2, 7, 20),
    price: fc.constantFrom(1, 10),
  };
  fc.assert(
    fc.property(instances(large), ({ clients, options }) => {
      const { cost } = locate(clients, options);
      for (const gap of [0.2, 0.03, 0.003])
        expect(locate(clients, { ...options, gap, seed: 1 }).lowerBound).toBeLessThanOrEqual(
          cost * (1 + 1e-12),
        );
    }),
    { numRuns: runs(10) },
  );
});
