import { createRandom } from '@facloc/core/internal';
import fc from 'fast-check';
import { expect } from 'vitest';
import { costMatrix, metricSpace, network } from '../src/index.js';

export const BACKENDS = ['wasm', 'js'];
export const line = (values) => values.map((x) => [x]);
export const U = line([0, 2, 20, 22]);

export const euclid = (a, b) => Math.hypot(...a.map((x, d) => x - b[d]));

export function haversine([lon1, lat1], [lon2, lat2]) {
  const rad = Math.PI / 180;
  const h =
    Math.sin(((lat2 - lat1) * rad) / 2) ** 2 +
    Math.cos(lat1 * rad) * Math.cos(lat2 * rad) * Math.sin(((lon2 - lon1) * rad) / 2) ** 2;
  return 2 * 6371.0088 * Math.asin(Math.min(1, Math.sqrt(h)));
}

export function expectNear(actual, expected, relative = 1e-9) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    relative * Math.abs(expected),
  );
}

/** All shortest paths, by Floyd and Warshall. */
export function allPaths(size, edges, directed) {
  const paths = Array.from({ length: size }, (_, a) =>
    Array.from({ length: size }, (_, b) => (a === b ? 0 : Infinity)),
  );
  for (const [a, b, length] of edges) {
    paths[a][b] = Math.min(paths[a][b], length);
    if (!directed) paths[b][a] = paths[a][b];
  }
  for (let via = 0; via < size; via++) {
    for (const row of paths)
      for (let b = 0; b < size; b++) row[b] = Math.min(row[b], row[via] + paths[via][b]);
  }
  return paths;
}

/** A seeded problem as `locate` takes it, with its unit costs worked out independently. */
export function makeInstance({
  form,
  n,
  m,
  seed,
  exponent = 1,
  separate,
  uneven,
  weighted,
  keep,
  k,
  scale = 1,
  price = 1,
}) {
  const random = createRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const lattice = random() < 0.3;
  const coordinate = () => (lattice ? below(4) / 4 : random());
  // No two places are exactly opposite, where both formulas lose half their digits.
  const place = () =>
    form === 'geo'
      ? [coordinate() * 350 - 175, coordinate() * 160 - 80]
      : [coordinate() * scale, coordinate() * scale];
  const rows = Array.from({ length: n }, place);
  const options = { exponent };
  let clients = rows;
  let distances;
  if (form === 'matrix') {
    const forbidden = random() < 0.5 ? 0.4 : 0;
    distances = rows.map((_, j) =>
      Array.from({ length: m }, (_, i) =>
        i !== j % m && random() < forbidden ? Infinity : coordinate() * scale,
      ),
    );
    clients = costMatrix(distances);
  } else if (form === 'network') {
    // It has junctions, loops, parallel edges, lengths of 0, and some clients and candidates at one node.
    const size = n + below(2 * n);
    const directed = random() < 0.5;
    const edges = Array.from({ length: below(4 * size) }, () => [
      below(size),
      below(size),
      coordinate() * scale,
    ]);
    const nodes = rows.map(() => below(size));
    const sites = separate ? Array.from({ length: m }, () => below(size)) : nodes;
    if (separate) options.candidates = sites;
    nodes.forEach((node, j) => edges.push([node, sites[j % sites.length], scale]));
    const paths = allPaths(size, edges, directed);
    distances = nodes.map((node) => sites.map((site) => paths[node][site]));
    clients = network([...edges, [size - 1, size - 1, 0]], { directed }).at(nodes);
  } else if (form === 'space') {
    const manhattan = (i, j) =>
      Math.abs(rows[i][0] - rows[j][0]) + Math.abs(rows[i][1] - rows[j][1]);
    const sites = [...rows.keys()].reverse().slice(0, m);
    if (separate) options.candidates = sites;
    distances = rows.map((_, j) =>
      (separate ? sites : [...rows.keys()]).map((i) => manhattan(i, j)),
    );
    clients = metricSpace(n, manhattan);
  } else {
    if (separate) options.candidates = Array.from({ length: m }, place);
    if (form === 'geo') options.metric = 'geo';
    distances = rows.map((row) =>
      (options.candidates ?? rows).map((site) => (form === 'geo' ? haversine : euclid)(row, site)),
    );
  }
  const count = distances[0].length;
  const unit = price * (form === 'geo' ? 8000 : scale) ** exponent;
  const openingCosts = Array.from({ length: count }, () =>
    uneven ? (random() < 0.1 ? 0 : 2 * random() * unit) : unit,
  );
  const demand = rows.map(() => (weighted ? [0, 0.5, 1, 7][below(4)] : 1));
  options.openingCost = uneven ? openingCosts : unit;
  if (weighted) options.demand = demand;
  if (keep) options.keepOpen = [...new Set([below(count), below(count)])];
  if (k) options.k = Math.min(count, Math.max(k, options.keepOpen?.length ?? 0));
  return {
    clients,
    options,
    openingCosts,
    demand,
    distances,
    costs: distances.map((row) => row.map((d) => d ** exponent)),
  };
}

export function instances(overrides = {}) {
  return fc
    .record({
      form: fc.constantFrom('points', 'geo', 'space'),
      n: fc.integer({ min: 1, max: 10 }),
      m: fc.integer({ min: 1, max: 10 }),
      seed: fc.nat(),
      exponent: fc.constantFrom(1, 1, 1.5, 2, 3),
      uneven: fc.boolean(),
      weighted: fc.boolean(),
      scale: fc.constantFrom(1e-9, 1, 1e9),
      price: fc.constantFrom(0.02, 0.2, 1, 10),
      ...overrides,
    })
    .map(makeInstance);
}

/** Overrides for `instances` that take in every form of the problem. */
export const everyForm = {
  form: fc.constantFrom('points', 'geo', 'space', 'matrix', 'network'),
  separate: fc.boolean(),
  keep: fc.boolean(),
  k: fc.constantFrom(undefined, undefined, undefined, 1, 2, 3, 7),
};

export function uniform(count, seed) {
  const random = createRandom(seed);
  return Array.from({ length: count }, () => [random(), random()]);
}

export function costOf({ costs, demand, openingCosts }, open) {
  const serve = (row, j) => {
    const unit = Math.min(...open.map((i) => row[i]));
    return unit === Infinity ? Infinity : demand[j] * unit;
  };
  return (
    open.reduce((sum, i) => sum + openingCosts[i], 0) +
    costs.reduce((sum, row, j) => sum + serve(row, j), 0)
  );
}

/** The optimum, by trying every set of sites. */
export function bruteForce(instance) {
  const { keepOpen = [], k } = instance.options;
  const sites = [...instance.openingCosts.keys()];
  let best = Infinity;
  for (let mask = 1; mask < 2 ** sites.length; mask++) {
    const open = sites.filter((i) => mask & (1 << i));
    if ((k && open.length !== k) || !keepOpen.every((i) => open.includes(i))) continue;
    best = Math.min(best, costOf(instance, open));
  }
  return best;
}

/** What must hold for any result of `locate`. */
export function checkPlan(instance, result) {
  const open = [...result.open];
  expect(open).toEqual([...new Set(open)].sort((a, b) => a - b));
  expect(open).toEqual(expect.arrayContaining(instance.options.keepOpen ?? []));
  expect(open.length).toBe(instance.options.k ?? open.length);
  expectNear(result.cost, costOf(instance, open));
  expect(result.cost).toBe(result.openingCost + result.connectionCost);
  const misplaced = instance.costs.filter((row, j) => {
    const site = result.assignment[j];
    return (
      !open.includes(site) || !(row[site] <= Math.min(...open.map((i) => row[i])) * (1 + 1e-9))
    );
  });
  expect(misplaced).toEqual([]);
}

export function checkBound({ lowerBound, cost, gap }, optimum, tolerance = 1e-12) {
  expect(lowerBound).toBeGreaterThanOrEqual(0);
  expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + tolerance));
  expect(cost).toBeGreaterThanOrEqual(optimum * (1 - 1e3 * tolerance));
  expect(gap).toBeCloseTo(cost === 0 ? 0 : (cost - lowerBound) / cost, 12);
}
