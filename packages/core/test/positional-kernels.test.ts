import {
  CLOSED,
  KEPT,
  OPEN,
  searchIndexLength,
  searchValueLength,
  withMemory,
} from '@facloc/wasm-kernels';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom } from '../src/internal.js';

/** Runs `job` on copies of the arrays in WASM memory, and gives them back with its result. */
function inWasm(initial, job) {
  const slots = Object.entries(initial).map(([name, source]) => [
    name,
    { type: source.constructor, length: source.length, source },
  ]);
  return withMemory(Object.fromEntries(slots), false, (arrays, instance) => {
    const returned = job(arrays, instance);
    return { returned, ...Object.fromEntries(slots.map(([name]) => [name, arrays[name].slice()])) };
  });
}

const f64 = (length) => new Float64Array(length);
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Random sparse lists, with ties half of the time. */
const scenes = fc
  .tuple(fc.nat(25), fc.integer({ min: 1, max: 14 }), fc.nat())
  .map(([clients, sites, seed]) => {
    const random = createRandom(seed);
    const value = () => (seed % 2 ? Math.floor(random() * 5) : random() * 5);
    const rows = Array.from({ length: clients }, (_, client) =>
      Array.from({ length: sites }, (_, site) => ({ client, site, cost: value() }))
        .filter(({ site }) => site === client % sites || random() < 0.6)
        .sort((a, b) => a.cost - b.cost),
    );
    const columns = Array.from({ length: sites }, (_, site) =>
      rows.flat().filter((entry) => entry.site === site),
    );
    const starts = (lists) =>
      Uint32Array.from([...lists, []], (_, at) => lists.slice(0, at).flat().length);
    const arrays = {
      rowStart: starts(rows),
      rowSite: Uint32Array.from(rows.flat(), ({ site }) => site),
      rowCost: Float64Array.from(rows.flat(), ({ cost }) => cost),
      columnStart: starts(columns),
      columnClient: Uint32Array.from(columns.flat(), ({ client }) => client),
      columnCost: Float64Array.from(columns.flat(), ({ cost }) => cost),
      penalties: f64(clients).map(() => 5 + value()),
      openingCosts: f64(sites).map(value),
      status: new Uint32Array(sites).map((_, site) =>
        site === 0 ? OPEN : [CLOSED, CLOSED, CLOSED, OPEN, OPEN, KEPT][Math.floor(random() * 6)],
      ),
    };
    return { clients, sites, seed, rows, arrays };
  });

test.each([0, 1])(
  'improveSites (swapsOnly %i) ends at a local optimum, and perturbing never harms it',
  (swapsOnly) => {
    fc.assert(
      fc.property(scenes, ({ clients, sites, seed, rows, arrays }) => {
        const costOf = (status) =>
          sum(arrays.openingCosts.filter((_, site) => status[site] !== CLOSED)) +
          sum(
            rows.map(
              (row, j) =>
                row.find(({ site }) => status[site] !== CLOSED)?.cost ?? arrays.penalties[j],
            ),
          );
        const scratch = {
          picks: new Uint32Array(sites).map((_, site) => site),
          indices: new Uint32Array(searchIndexLength(clients, sites)).fill(3),
          values: f64(searchValueLength(clients, sites)).fill(NaN),
          work: f64(1),
        };
        inWasm({ ...arrays, ...scratch }, (a, { kernels }) => {
          const call = (pickCount, limit) =>
            kernels.improveSites(
              clients,
              sites,
              a.rowStart,
              a.rowSite,
              a.rowCost,
              a.columnStart,
              a.columnClient,
              a.columnCost,
              a.penalties,
              a.openingCosts,
              swapsOnly,
              1e-12,
              a.picks,
              pickCount,
              seed,
              limit,
              a.indices,
              a.values,
              a.status,
              a.work,
            );
          let cost = Infinity;
          for (let next; (next = call(0, 1e9)) < cost;) cost = next;
          expect(cost).toBeCloseTo(costOf(a.status), 9);

          const all = [...a.status.keys()];
          const either = (state) => [
            ...all.filter((site) => a.status[site] === state).map((site) => [site]),
            ...(swapsOnly ? [] : [[]]),
          ];
          const moves = either(CLOSED).flatMap((joins) =>
            either(OPEN).map((leaves) => [...joins, ...leaves]),
          );
          const after = moves.map((move) =>
            costOf(a.status.map((state, site) => (move.includes(site) ? state ^ OPEN : state))),
          );
          expect(Math.min(...after)).toBeGreaterThan(cost - 1e-9);

          const perturbed = call(sites, 5000);
          expect(perturbed).toBeLessThan(cost + 1e-9);
          expect(perturbed).toBeCloseTo(costOf(a.status), 9);
          expect(all.filter((site) => a.status[site] >= KEPT)).toEqual(
            all.filter((site) => arrays.status[site] === KEPT),
          );
          if (swapsOnly) expect(sum(a.status)).toBe(sum(arrays.status));
          return [cost, perturbed];
        });
      }),
      { numRuns: 300 },
    );
  },
);

test('stepPrices takes the exact proximal step, and sums the offers', () => {
  fc.assert(
    fc.property(scenes, ({ clients, sites, seed, rows, arrays }) => {
      const random = createRandom(seed, 'prices');
      const openness = f64(sites).map(() => Math.max(0, 2 * random() - 1));
      const start = {
        prices: f64(clients).map(() => 6 * random()),
        steps: f64(clients).map(() => random() + 0.01),
      };
      const initial = {
        ...arrays,
        ...start,
        openness,
        floors: f64(clients).fill(0.1),
        loads: f64(2 * sites).fill(9),
      };
      const { prices, loads, returned } = inWasm(initial, (a, { kernels }) =>
        kernels.stepPrices(
          clients,
          sites,
          a.rowStart,
          a.rowSite,
          a.rowCost,
          a.penalties,
          a.floors,
          a.openness,
          0.1,
          a.steps,
          a.prices,
          a.loads,
        ),
      );
      expect(returned).toBe(sum(prices));
      rows.forEach((row, j) => {
        const value = (price) =>
          price -
          sum(row.map(({ site, cost }) => openness[site] * Math.max(0, price - cost))) -
          (price - start.prices[j]) ** 2 / (2 * start.steps[j]);
        const rivals = [prices[j] - 1e-4, prices[j] + 1e-4].filter(
          (price) => price >= row[0].cost && price <= arrays.penalties[j],
        );
        expect(Math.max(...rivals.map(value))).toBeLessThan(value(prices[j]));
      });
      const offers = rows
        .flat()
        .filter(({ site }) => site === 0)
        .map(({ client, cost }) => Math.max(0, prices[client] - cost));
      expect(loads[0]).toBeCloseTo(sum(offers), 9);
    }),
    { numRuns: 300 },
  );
});
