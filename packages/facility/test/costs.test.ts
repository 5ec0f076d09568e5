// The passes over the costs, and the kernels behind them, against plain loops over all pairs.
import { LANES, NO_SITE, createRandom, readRunOptions } from '@facloc/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { Pricer } from '../src/bounds/lagrangian.js';
import { roomForEntries } from '../src/lists/lists.js';
import { readProblem } from '../src/problem/problem.js';
import { LocalSearch } from '../src/search/local-search.js';
import { Clock } from '../src/solver/clock.js';
import { scaledSiting } from '../src/solver/scale.js';
import { withCosts } from '../src/solver/solve.js';
import { BACKENDS, costOf, everyForm, expectNear, instances } from './oracle.js';

const ENTRIES = 200_000;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const small = instances({
  ...everyForm,
  n: fc.integer({ min: 1, max: 70 }),
  m: fc.integer({ min: 1, max: 40 }),
});
/** Many candidates in each client's reach, so that planes and float32 settle whole nodes. */
const dense = instances({
  form: fc.constantFrom('points', 'geo'),
  n: fc.constant(100),
  m: fc.constant(4000),
  separate: fc.constant(true),
});

/** Runs `job` on both backends, and expects the same bits. `pairs` has the costs in the solver's order. */
function onBoth(instance, job) {
  const [wasm, js] = BACKENDS.map((backend) => {
    const problem = readProblem(instance.clients, instance.options);
    const run = readRunOptions({ backend }, []);
    return withCosts(problem, run, new Clock(run, Infinity), ENTRIES, (costs) => {
      const { clientOrder, candidateOrder } = costs.numbering;
      const pairs = Array.from(clientOrder, (j) =>
        Array.from(candidateOrder, (site) => instance.costs[j][site]).map((unit) =>
          unit < Infinity ? instance.demand[j] * unit : unit,
        ),
      );
      const siting = scaledSiting(problem, costs.numbering, 1);
      return [job({ costs, workspace: costs.workspace, pairs, siting }), costs.workspace.work];
    });
  });
  expect(wasm).toEqual(js);
}

/** For each client, about what it pays at its candidate of the rank `share`. */
function dualsAt(costs, pairs, share) {
  const duals = costs.workspace.floats(costs.clients);
  pairs.forEach((row, j) => {
    const finite = Float64Array.from(row).filter(Number.isFinite).sort();
    duals[j] = 1.001 * finite[Math.floor(share * finite.length)];
  });
  return duals;
}

const contributionsOf = (pairs, duals, site) =>
  sum(pairs.map((row, j) => Math.max(0, duals[j] - row[site])));
const shares = fc.constantFrom(0.02, 0.2, 0.75);

test('nearest finds the three cheapest of the given sites', () => {
  fc.assert(
    fc.property(small, (instance) =>
      onBoth(instance, ({ costs, pairs }) => {
        const ids = costs.candidates.filter((_, at) => at % 3 !== 1);
        const { site, costs: rows } = costs.nearest(ids, 3);
        pairs.forEach((row, j) => {
          const sorted = Float64Array.from(ids, (id) => row[id]).sort();
          rows.forEach((found, rank) =>
            (sorted[rank] ?? Infinity) === Infinity
              ? expect(found[j]).toBe(Infinity)
              : expectNear(found[j], sorted[rank]),
          );
          if (sorted[0] === Infinity) expect(site[j]).toBe(NO_SITE);
          else expectNear(row[site[j]], sorted[0]);
        });
        return [site, ...rows].map((values) => [...values]);
      }),
    ),
    { numRuns: runs(100) },
  );
});

test(
  'a sum of contributions is never too low, and above its threshold it is close',
  { tags: 'long' },
  () => {
    let approximate = 0;
    fc.assert(
      fc.property(
        fc.oneof(small, dense),
        shares,
        fc.constantFrom(0, 1e-4, 0.01),
        (instance, share, tolerance) =>
          onBoth(instance, ({ costs, workspace, pairs }) => {
            const duals = dualsAt(costs, pairs, share);
            const exact = instance.openingCosts.map((_, site) =>
              contributionsOf(pairs, duals, site),
            );
            const threshold = 0.8 * Math.max(...exact);
            const sums = workspace.floats(exact.length, NaN);
            costs.contributions(
              duals,
              costs.candidates,
              workspace.floats(exact.length, threshold),
              tolerance,
              sums,
            );
            const noise = 1e-11 * sum(duals);
            expect(exact.filter((value, site) => !(sums[site] >= value - noise))).toEqual([]);
            const slack = noise + tolerance * (4 * threshold + sum(duals));
            expect(
              exact.filter((value, site) => sums[site] > Math.max(threshold, value + slack)),
            ).toEqual([]);
            approximate += exact.filter((value, site) => sums[site] > value + noise).length;
            return [...sums];
          }),
      ),
      { numRuns: 60 },
    );
    expect(approximate).toBeGreaterThan(10_000);
  },
);

test('after pricing, no site gets more than its opening cost', () => {
  fc.assert(
    fc.property(
      fc.oneof(small, dense),
      shares,
      fc.constantFrom(0, 0.01),
      fc.boolean(),
      (instance, share, tolerance, gently) =>
        onBoth(instance, ({ costs, pairs, siting }) => {
          const values = dualsAt(costs, pairs, share);
          let duals = values.slice();
          const trim = costs.trim.bind(costs);
          costs.trim = (...args) => {
            const result = trim(...args);
            duals = result.trimmed.slice();
            return result;
          };
          const pricer = new Pricer(costs, {
            ...siting,
            k: undefined,
            keepOpen: new Uint32Array(0),
          });
          const { bound } = pricer.price(
            costs,
            { values, multiplier: 0 },
            costs.candidates,
            tolerance,
            gently,
          );
          const noise = 1e-11 * sum(values);
          const slacks = siting.openingCosts.map(
            (cost, site) => cost - contributionsOf(pairs, duals, site),
          );
          expect(
            [...slacks].filter(
              (slack, site) => !(slack >= Math.max(0, pricer.reducedCost(site)) - noise),
            ),
          ).toEqual([]);
          expect(bound).toBeLessThanOrEqual(sum(duals));
          return bound;
        }),
    ),
    { numRuns: runs(60) },
  );
});

test('lists hold every pair below its limit, by column and by row', () => {
  fc.assert(
    fc.property(small, shares, (instance, share) =>
      onBoth(instance, ({ costs, workspace, pairs }) => {
        const limits = dualsAt(costs, pairs, share);
        const lists = costs.list(costs.candidates, limits, roomForEntries(workspace, ENTRIES));
        pairs.forEach((row, j) => {
          const group = Math.floor(j / LANES);
          const listed = new Map();
          for (let at = lists.rowStart[group]; at < lists.rowStart[group + 1]; at++) {
            const [column, entry] = lists.rows.subarray(2 * at);
            expect([
              lists.entryGroup[entry],
              lists.columnStart[column] <= entry,
              entry < lists.columnEnd[column],
            ]).toEqual([group, true, true]);
            listed.set(costs.candidates[column], lists.costs[LANES * entry + (j % LANES)]);
          }
          row.forEach((cost, site) => cost < limits[j] && expectNear(listed.get(site), cost));
        });
        return [...lists.rows];
      }),
    ),
    { numRuns: runs(40) },
  );
});

test('the search ends where no add, drop or swap pays, and perturbing never harms it', () => {
  const forms = {
    ...everyForm,
    form: fc.constantFrom('points', 'geo', 'space'),
    n: fc.integer({ min: 1, max: 25 }),
  };
  fc.assert(
    fc.property(instances(forms), (instance) =>
      onBoth(instance, ({ costs, workspace, pairs, siting }) => {
        const { k } = siting;
        const keepOpen = [...siting.keepOpen];
        const exactCost = (sites) =>
          costOf(
            instance,
            sites.map((site) => costs.numbering.candidateOrder[site]),
          );
        const all = [...instance.openingCosts.keys()];
        const ceiling = 2 * (sum(instance.openingCosts) + sum(pairs.flat())) + 1e-300;
        const limits = workspace.floats(costs.clients).fill(ceiling, 0, pairs.length);
        const lists = costs.list(Uint32Array.from(all), limits, roomForEntries(workspace, ENTRIES));
        const own = { ...siting, openingCosts: workspace.copy(Float64Array, siting.openingCosts) };
        const search = new LocalSearch(costs, lists, own, limits, createRandom(1), ceiling);
        search.start(Uint32Array.from(new Set([...keepOpen, ...all])).slice(0, k));
        let cost = Infinity;
        for (let next; (next = search.descend().plan().cost) < cost;) cost = next;
        const open = [...search.openSites()];
        if (sum(instance.demand) > 0) expectNear(cost, exactCost(open));

        const alone = k ? [] : [[]];
        const joining = [
          ...all.filter((site) => !open.includes(site)).map((site) => [site]),
          ...alone,
        ];
        const leaving = [
          ...open.filter((site) => !keepOpen.includes(site)).map((site) => [site]),
          ...alone,
        ];
        const after = joining.flatMap((joins) =>
          leaving.map(([leaves]) =>
            exactCost([...open.filter((site) => site !== leaves), ...joins]),
          ),
        );
        expect(Math.min(...after)).toBeGreaterThanOrEqual(cost - 1e-12 * ceiling);

        const perturbed = search.perturb(new Float64Array(all.length).fill(1), 1e5).plan();
        expect(perturbed.cost).toBeLessThanOrEqual(cost + 1e-12 * ceiling);
        expect([...perturbed.open]).toEqual(expect.arrayContaining(keepOpen));
        expect(perturbed.open.length).toBe(k ?? perturbed.open.length);
        return [...perturbed.open];
      }),
    ),
    { numRuns: runs(200) },
  );
});
