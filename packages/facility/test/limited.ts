// Seeded problems with capacities, a greatest distance or unserved clients, and a checker of their plans.
import { createRandom } from '@facloc/core/internal';
import fc from 'fast-check';
import { expect } from 'vitest';
import { UNSERVED } from '../src/index.js';
import { everyForm, expectNear, instances } from './oracle.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Adds limits to an instance of the oracle. `room` is the capacity of the sites that may open, as a multiple of the load. */
export function withLimits(instance, { seed, loads, room, uneven, split, reach, unserved }) {
  const random = createRandom(seed, 'limits');
  const { distances, demand, openingCosts } = instance;
  const options = { ...instance.options, split };
  const draw = {
    whole: () => 1 + Math.floor(9 * random()),
    real: () => 0.1 + random(),
    alike: () => 0.3,
    some: () => Math.floor(3 * random()),
  }[loads];
  if (draw) options.load = demand.map(draw);
  const load = options.load ?? demand;
  const share = (room * sum(load)) / (options.k ?? Math.ceil(openingCosts.length / 2));
  const rounded = (value) => (loads === 'whole' ? Math.ceil(value) : value);
  if (room)
    options.capacity = uneven
      ? openingCosts.map(() => rounded(share * [0, 0.7, 1, 1.5, 2][Math.floor(5 * random())]))
      : rounded(share);
  const sorted = distances
    .flat()
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  // A hair above a real distance, since this one was worked out with other rounding.
  if (reach) options.maxDistance = sorted[Math.floor(reach * sorted.length)] * (1 + 1e-9);
  const typical = sorted[sorted.length >> 1] ** options.exponent;
  if (unserved)
    options.unservedCost =
      unserved === 'each' ? demand.map(() => 3 * typical * random()) : typical * unserved;
  const each = (value, length) => (Array.isArray(value) ? value : Array(length).fill(value));
  return {
    ...instance,
    options,
    load,
    capacity: each(options.capacity ?? Infinity, openingCosts.length),
    prices: unserved ? each(options.unservedCost, demand.length) : undefined,
  };
}

export function limitedInstances(sizes = {}) {
  const limits = fc.record({
    seed: fc.nat(),
    loads: fc.constantFrom(undefined, 'whole', 'whole', 'real', 'alike', 'some'),
    room: fc.constantFrom(undefined, 0.9, 1, 1.02, 1.1, 1.1, 1.5, 3),
    uneven: fc.boolean(),
    split: fc.boolean(),
    reach: fc.constantFrom(undefined, undefined, 0.3, 0.7),
    unserved: fc.constantFrom(undefined, undefined, undefined, 0, 0.5, 20, 'each'),
  });
  const plain = instances({
    ...everyForm,
    scale: fc.constant(1),
    exponent: fc.constantFrom(1, 1, 2),
    ...sizes,
  });
  return fc.tuple(plain, limits).map(([instance, chosen]) => withLimits(instance, chosen));
}

/** The instance as a model for HiGHS, in a unit in which its tolerances are harmless. */
export function optimumOf(
  highs,
  { costs, distances, demand, openingCosts, options, load, capacity, prices },
  open,
) {
  const { keepOpen, k, split, maxDistance = Infinity } = options;
  const unit = Math.max(...costs.flat().filter(Number.isFinite), 1e-3) / 1000;
  const allowed = (j, i) => distances[j][i] <= maxDistance && costs[j][i] < Infinity;
  const optimum = highs({
    costs: costs.map((row, j) =>
      row.map((cost, i) => (allowed(j, i) ? (demand[j] * cost) / unit : Infinity)),
    ),
    openingCosts: openingCosts.map((cost) => cost / unit),
    ...(open ? { keepOpen: open, k: open.length } : { keepOpen, k }),
    ...{ capacity, load, whole: !split },
    penalties: prices?.map((price, j) => (price * demand[j]) / unit),
  });
  return optimum * unit;
}

/** What must hold for any result under limits. */
export function checkLimitedPlan(
  { costs, distances, demand, openingCosts, options, load, capacity, prices },
  result,
) {
  const open = [...result.open];
  expect(open).toEqual([...new Set(open)].sort((a, b) => a - b));
  expect(open).toEqual(expect.arrayContaining(options.keepOpen ?? []));
  expect(open.length).toBe(options.k ?? open.length);
  expect('flows' in result).toBe(Boolean(options.split));
  const flows =
    result.flows ??
    [...result.assignment].flatMap((site, client) =>
      site === UNSERVED ? [] : { client, site, share: 1 },
    );
  const shares = demand.map(() => []);
  const loads = new Map(open.map((site) => [site, 0]));
  let cost = sum(open.map((site) => openingCosts[site]));
  for (const flow of flows) {
    const { client, site, share } = flow;
    if (!(
      share > 0 &&
      loads.has(site) &&
      distances[client][site] <= (options.maxDistance ?? Number.MAX_VALUE)
    ))
      expect.fail(JSON.stringify(flow));
    shares[client].push(flow);
    loads.set(site, loads.get(site) + share * load[client]);
    cost += share * demand[client] * costs[client][site];
  }
  shares.forEach((own, j) => {
    const served = sum(own.map(({ share }) => share));
    expect(served).toBeLessThan(1 + 1e-9);
    if (prices) cost += (1 - served) * demand[j] * prices[j];
    else expect(served).toBeGreaterThan(1 - 1e-9);
    const largest = Math.max(...own.map(({ share }) => share));
    const main = own.find(({ site }) => site === result.assignment[j]);
    expect(own.length > 0 ? main.share : result.assignment[j]).toBe(
      own.length > 0 ? largest : UNSERVED,
    );
    if (main) expectNear(result.distances[j] + 1e-3, distances[j][main.site] + 1e-3);
  });
  expect([...result.unserved]).toEqual([...shares.keys()].filter((j) => shares[j].length === 0));
  expect(result.sites.map(({ index }) => index)).toEqual(open);
  for (const { index, load: reported } of result.sites) {
    expect(loads.get(index)).toBeLessThanOrEqual(capacity[index] * (1 + 1e-10));
    expectNear(reported, loads.get(index));
  }
  expectNear(result.cost + 1e-3, cost + 1e-3, 1e-7);
  expect(result.cost).toBe(result.openingCost + result.connectionCost + (result.unservedCost ?? 0));
}
