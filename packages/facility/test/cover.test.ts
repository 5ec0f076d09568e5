import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadHighsCover } from '../../../tools/bench/src/peers/highs-cover.js';
import { runs, whenExploring } from '../../../tools/test/runs.js';
import { UNSERVED, costMatrix, cover } from '../src/index.js';
import { allPlans, checkCover, coveredBy, sitingInstances, sum } from './covering.js';
import { BACKENDS, euclid, expectNear, line, uniform } from './oracle.js';

const highs = await loadHighsCover();

const shares = fc.constantFrom(1, 1, 0.9, 0.5, 0.25);

function optionsOf({ options, radius, openingCosts }, share, priced) {
  return options.k
    ? { ...options, radius }
    : { ...options, radius, share, ...(priced && { openingCost: openingCosts }) };
}

const pricesOf = ({ openingCosts }, options) => options.openingCost ?? openingCosts.map(() => 1);

/** Expects the optimum if `proven`, and an error if it is Infinity. */
function expectOptimum(instance, options, optimum, proven) {
  const call = () => cover(instance.clients, options);
  if (optimum === Infinity) return expect(call).toThrow(/lower share/);
  const result = call();
  checkCover(instance, options, result, optimum);
  expectNear(options.k ? result.coveredDemand : result.cost, optimum, 2e-6);
  if (proven) expect(result.stop).toBe('gap');
}

test('small problems of every form are solved and proven, as brute force confirms', () => {
  fc.assert(
    fc.property(
      sitingInstances(),
      shares,
      fc.boolean(),
      fc.constantFrom(...BACKENDS),
      (instance, share, priced, backend) => {
        const options = { ...optionsOf(instance, share, priced), backend };
        const prices = pricesOf(instance, options);
        const plans = [...allPlans(instance)];
        const optimum = options.k
          ? Math.max(...plans.map((open) => coveredBy(instance, open)))
          : Math.min(
              ...plans
                .filter((open) => coveredBy(instance, open) >= share * sum(instance.demand) - 1e-9)
                .map((open) => sum(open.map((i) => prices[i]))),
            );
        expectOptimum(instance, options, optimum, true);
      },
    ),
    { numRuns: runs(400) },
  );
});

function modelOf(instance, options) {
  const { distances, demand, radius } = instance;
  const rows = distances.map((row) => [...row.keys()].filter((i) => row[i] <= radius));
  return { ...options, rows, demand, openingCosts: pricesOf(instance, options) };
}

test('larger problems reach the optimum of HiGHS', () => {
  const sizes = {
    n: fc.integer({ min: 30, max: 90 }),
    m: fc.integer({ min: 15, max: 60 }),
    scale: fc.constant(1),
  };
  fc.assert(
    fc.property(sitingInstances(sizes), shares, fc.boolean(), (instance, share, priced) => {
      const options = optionsOf(instance, share, priced);
      expectOptimum(instance, options, highs(modelOf(instance, options)), false);
    }),
    { numRuns: runs(40) },
  );
});

test('under capacities, plans fit and reach the optimum of HiGHS', () => {
  const limits = fc.record({
    room: fc.constantFrom(0.1, 0.25, 0.5, 2),
    uneven: fc.boolean(),
    loaded: fc.boolean(),
    split: fc.boolean(),
  });
  const sizes = { n: fc.integer({ min: 1, max: 14 }), scale: fc.constant(1) };
  fc.assert(
    fc.property(
      sitingInstances(sizes),
      shares,
      fc.boolean(),
      limits,
      (instance, share, priced, { room, uneven, loaded, split }) => {
        const load = loaded ? instance.demand.map((_, j) => 1 + ((j * j) % 5)) : undefined;
        const usual = Math.ceil(room * sum(load ?? instance.demand));
        const capacity = instance.openingCosts.map((_, i) => usual * (uneven ? (i * 7) % 3 : 1));
        const options = {
          ...optionsOf(instance, share, priced && share === 1),
          capacity,
          load,
          split,
        };
        expectOptimum(instance, options, highs(modelOf(instance, options)), false);
      },
    ),
    { numRuns: runs(80) },
  );
});

describe.each(BACKENDS)('on %s', (backend) => {
  test('a client at exactly the radius is covered', () => {
    const clients = [
      [0, 0],
      [3, 4],
      [-4, 3],
      [5, 0],
      [5, 1e-7],
    ];
    const options = { candidates: [[0, 0]], radius: 5, k: 1, backend };
    expect([...cover(clients, options).covered]).toEqual([1, 1, 1, 1, 0]);
    const widen = (rows) => rows.map((row) => [...row, 0, 0, 0, 0]);
    const wide = cover(widen(clients), { ...options, candidates: widen(options.candidates) });
    expect([wide.coveredDemand, wide.upperBound]).toEqual([4, 4]);
  });
});

test('an uncovered client keeps its nearest site, but not under capacities', () => {
  const options = { radius: 1, k: 1 };
  const result = cover(line([0, 1, 2, 9]), options);
  expect(JSON.parse(JSON.stringify(result))).toMatchObject({
    open: [1],
    assignment: [1, 1, 1, 1],
    distances: [1, 0, 1, 8],
    covered: [1, 1, 1, 0],
    sites: [{ index: 1, clients: 3, maxDistance: 1 }],
    totalDemand: 4,
  });
  expect(cover(line([0, 1, 2, 9]), { ...options, capacity: 5 }).assignment[3]).toBe(UNSERVED);
});

test('without any demand, no site opens and nobody has one', () => {
  const { open, assignment } = cover(
    costMatrix([
      [1, 2],
      [2, 1],
    ]),
    { radius: 1, demand: [0, 0] },
  );
  expect([[...open], [...assignment]]).toEqual([[], [UNSERVED, UNSERVED]]);
});

test('a share that is met on paper is met', () => {
  const points = line(Array.from({ length: 100 }, (_, j) => j));
  expect(cover(points, { radius: 0, share: 0.07 }).cost).toBe(7);
});

test.each([{ k: 3 }, { share: 0.8 }, ...whenExploring({})])(
  'with %o, a bound from some of many candidates holds for all',
  { tags: 'long' },
  (goal) => {
    const points = uniform(24_000, 5);
    const options = { radius: 0.3, ...goal, gap: 0.02 };
    const result = cover(points, options);
    const within = points.filter((point) =>
      result.sites.some(({ index }) => euclid(point, points[index]) <= 0.3),
    );
    expect(result.coveredDemand).toBe(within.length);
    // Discs of this radius cover the unit square with 6, and 80% of it with 4. Three can lie almost apart.
    if (goal.k) expect([result.gap < 0.1, result.upperBound > 0.72 * 24_000]).toEqual([true, true]);
    else
      expect([
        result.lowerBound >= 3,
        result.lowerBound <= (goal.share ? 4 : 6),
        result.cost <= 7,
      ]).toEqual([true, true, true]);
  },
);

test('a bound counts the sites that the capacities need', () => {
  const { cost, lowerBound, stop } = cover(uniform(120, 6), {
    radius: 0.5,
    capacity: 8,
    share: 0.5,
    openingCost: 3,
  });
  expect([cost, lowerBound, stop]).toEqual([24, 24, 'gap']);
});

test('one seed gives one result on both backends', () => {
  const points = uniform(300, 1);
  const [wasm, js] = BACKENDS.map((backend) =>
    cover(points, { radius: 0.1, k: 20, gap: 0.02, backend }),
  );
  expect([wasm.open, wasm.upperBound]).toEqual([js.open, js.upperBound]);
});

test.each([{ k: 25 }, { share: 0.9 }, {}, { k: 25, capacity: 30 }])(
  'a run with %o that is stopped has a plan and a valid bound',
  (goal) => {
    const points = uniform(1000, 2);
    const options = { radius: 0.1, ...goal };
    let heard = 0;
    const late = cover(points, { ...options, onProgress: () => ++heard < 4 });
    const early = cover(points, { ...options, timeLimit: 0 });
    expect([early.stop, late.stop]).toEqual(['time-limit', 'cancelled']);
    for (const [a, b] of [
      [early, late],
      [late, early],
    ]) {
      if (goal.k) expect(a.upperBound).toBeGreaterThanOrEqual(b.coveredDemand);
      else
        expect([a.lowerBound <= b.cost, a.coveredDemand >= 1000 * (goal.share ?? 1)]).toEqual([
          true,
          true,
        ]);
    }
  },
);

test.each([
  [{}, /radius must be a finite number of 0 or more, got undefined/],
  [{ radius: -1 }, /radius must be/],
  [{ radius: 1, share: 95 }, /share must be above 0 and at most 1/],
  [{ radius: 1, k: 1, share: 0.5 }, /share does not go with k/],
  [{ radius: 1, k: 1, openingCost: 2 }, /openingCost does not go with k/],
  [{ radius: 1, maxDistance: 2 }, /unknown option "maxDistance"/],
  [
    { radius: 1, candidates: [[0]] },
    /client 2 is 2 away from its nearest candidate; raise radius, or lower share to 0.5/,
  ],
  [{ radius: 1, capacity: 0.5 }, /total load of 4 exceeds .* raise capacity, or lower share/],
  [{ radius: 1, capacity: [1, 1, 0, 0], share: 0.75 }, /there is no way to cover a share of 0.75/],
])('refuses %o', (options, message) => {
  expect(() => cover(line([0, 1, 2, 9]), options)).toThrow(message);
});
