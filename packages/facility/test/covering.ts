// Seeded covering problems, their optima by brute force or HiGHS, and a checker of their results.
import fc from 'fast-check';
import { expect } from 'vitest';
import { UNSERVED } from '../src/index.js';
import { everyForm, expectNear, instances } from './oracle.js';

export const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Instances of the oracle with the options that all models share, and a radius that is one of their distances. */
export function sitingInstances(sizes = {}) {
  const plain = instances({ ...everyForm, exponent: fc.constant(1), ...sizes });
  return fc.tuple(plain, fc.constantFrom(0, 0.1, 0.2, 0.35, 0.6)).map(([instance, rank]) => {
    const { candidates, demand, metric, keepOpen, k } = instance.options;
    const sorted = Float64Array.from(instance.distances.flat()).filter(Number.isFinite).sort();
    // The oracle rounds the distances of points and paths in its own way, so those get a hair more.
    const exact = ['cost-matrix', 'metric-space'].includes(instance.clients.kind);
    const radius =
      sorted[Math.floor(rank * sorted.length)] * (exact ? 1 : 1 + 1e-9) + (metric ? 1e-6 : 0);
    return { ...instance, radius, options: { candidates, demand, metric, keepOpen, k } };
  });
}

/** Every set of sites that the options allow. */
export function* allPlans({ openingCosts, options: { keepOpen = [], k } }) {
  const sites = [...openingCosts.keys()];
  for (let mask = 0; mask < 2 ** sites.length; mask++) {
    const open = sites.filter((i) => mask & (1 << i));
    if ((!k || open.length === k) && keepOpen.every((i) => open.includes(i))) yield open;
  }
}

export const nearestIn = (row, open) => Math.min(...open.map((i) => row[i]));

export const coveredBy = ({ distances, demand, radius }, open) =>
  sum(demand.filter((_, j) => nearestIn(distances[j], open) <= radius));

export const radiusOf = ({ distances, demand }, open) =>
  Math.max(0, ...distances.filter((_, j) => demand[j] > 0).map((row) => nearestIn(row, open)));

/** What must hold for the sites and the assignment of any model. */
export function checkSites({ distances, options }, result, nearest = true) {
  const open = [...result.open];
  expect(open).toEqual([...new Set(open)].sort((a, b) => a - b));
  expect(open).toEqual(expect.arrayContaining(options.keepOpen ?? []));
  expect(open.length).toBe(options.k ?? open.length);
  expect(result.sites.map(({ index }) => index)).toEqual(open);
  const wrong = distances.filter((row, j) => {
    const site = result.assignment[j];
    const own = site === UNSERVED ? Infinity : open.includes(site) ? row[site] : NaN;
    const near = (a, b) => a === b || Math.abs(a - b) <= 1e-9 * b + (options.metric ? 1e-6 : 0);
    return !near(result.distances[j], own) || (nearest && !near(own, nearestIn(row, open)));
  });
  expect(wrong).toEqual([]);
}

/** What must hold for any result of `cover`, given the optimum. */
export function checkCover(instance, options, result, optimum) {
  const { demand, distances, radius } = instance;
  const { capacity, load = demand, openingCost = 1, share = 1 } = options;
  const each = (value, i) => value[i] ?? value;
  checkSites({ distances, options }, result, capacity === undefined);
  const flows =
    result.flows ??
    [...result.assignment].flatMap((site, client) =>
      result.covered[client] ? { client, site, share: 1 } : [],
    );
  expect(flows.filter(({ client, site }) => !(distances[client][site] <= radius))).toEqual([]);
  expect([...result.covered]).toEqual([...result.distances].map((own) => Number(own <= radius)));
  expectNear(result.coveredDemand, sum(flows.map(({ client, share }) => share * demand[client])));
  expectNear(sum(result.sites.map((site) => site.demand)), result.coveredDemand);
  for (const i of capacity === undefined ? [] : result.open) {
    const taken = sum(
      flows.map(({ client, site, share }) => (site === i ? share * load[client] : 0)),
    );
    expect(taken).toBeLessThanOrEqual(each(capacity, i) * (1 + 1e-9));
  }
  const slack = capacity === undefined ? 1e-12 : 1e-6;
  if (options.k) {
    expect(result.upperBound).toBeGreaterThanOrEqual(optimum * (1 - slack) - slack);
    expect(result.coveredDemand).toBeLessThanOrEqual(optimum * (1 + slack) + slack);
  } else {
    expect(result.coveredDemand).toBeGreaterThanOrEqual(share * sum(demand) * (1 - 1e-9));
    expectNear(result.cost, sum([...result.open].map((i) => each(openingCost, i))));
    expect(result.lowerBound).toBeLessThanOrEqual(optimum * (1 + slack));
  }
  const [low, high] = options.k
    ? [result.coveredDemand, result.upperBound]
    : [result.lowerBound, result.cost];
  expect(result.gap).toBeCloseTo(high > 0 ? 1 - low / high : 0, 12);
  if (result.stop === 'gap') expect(result.gap).toBeLessThanOrEqual(1.01 * (options.gap ?? 1e-6));
}
