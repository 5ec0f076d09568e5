// A bound over all candidates from duals that were found on a core of them, without listing their pairs.
//
// At any price u for a unit of load, a site's knapsack is at most u × capacity, plus what the clients
// contribute after each has paid u × load. The prices are rounded to a few levels, so that the passes
// of the problem without capacities can bound all sites of one level at once.
import { addLosses, roundingMargin } from '../bounds/lagrangian.js';
import { sumOf } from '../problem/sums.js';
import { CORE } from './budgets.js';
import type { Model } from './model.js';
import { contributionsWithin, trimWithin } from './reach.js';
import type { Relaxation } from './relaxation.js';

export interface Pricing {
  bound: number;
  /** The sites that got too much, by how much of the bound each one cost. */
  violated: Map<number, number>;
}

/** `prices` holds a guess for each candidate, or NaN, and gets a better one. The bound holds for plans `among` these candidates, and is the better the more `steps` of price it tells apart. */
export function priceAll(
  model: Model,
  relaxation: Relaxation,
  prices: Float64Array,
  among: Uint32Array,
  steps: number,
): Pricing {
  const { costs, load, capacity, openingCosts, keepOpen, k = 0 } = model;
  const { workspace, candidates } = costs;
  const { choice, sites, knapsacks, iterate } = relaxation;
  const { perSite, perCapacity } = choice;
  const threshold = (site: number): number =>
    openingCosts[site] + perSite - perCapacity * capacity[site];
  sites.forEach((site, column) => (prices[site] = knapsacks.prices[column]));
  const step =
    (1.1 * choice.chosen.reduce((most, column) => Math.max(most, knapsacks.prices[column]), 0)) /
    steps;
  const top = step > 0 ? steps : 0;

  return workspace.scoped(() => {
    const duals = workspace.floats(costs.clients);
    duals.set(iterate.duals);
    const [shifted, thresholds, sums, shares] = [
      costs.clients,
      ...Array(3).fill(candidates.length),
    ].map((length) => workspace.floats(length));
    const levels = new Uint8Array(candidates.length);
    const values = new Float64Array(candidates.length).fill(Infinity);
    // Neighbours in the order of the candidates are near each other, and have like prices.
    for (let site = 0, last = prices[sites[0]]; site < levels.length; site++) {
      if (prices[site] >= 0) last = prices[site];
      levels[site] = Math.min(top, Math.round(last / step)) || 0;
    }
    const measure = (level: number, some: Uint32Array): void => {
      for (let j = 0; j < model.clients; j++)
        shifted[j] = Math.max(0, duals[j] - level * step * load[j]);
      for (const site of some)
        thresholds[site] = Math.max(0, threshold(site) - level * step * capacity[site]);
      contributionsWithin(model, shifted, some, thresholds, CORE.tolerance, sums);
      workspace.charge(3 * model.clients);
    };
    const byLevel = (holds: (site: number) => boolean): number[][] => {
      const groups = Array.from({ length: top + 1 }, (): number[] => []);
      for (const site of among) if (holds(site)) groups[levels[site]].push(site);
      return groups;
    };
    const isViolated = (site: number): boolean => values[site] > threshold(site);
    /** Returns those that are better off at this level, and still violated. */
    const tryLevel = (level: number, some: number[]): number[] => {
      if (some.length > 0) measure(level, Uint32Array.from(some).sort());
      return some.filter((site) => {
        const value = level * step * capacity[site] + sums[site];
        if (!(value < values[site])) return false;
        values[site] = value;
        levels[site] = level;
        return isViolated(site);
      });
    };
    byLevel(() => true).forEach((some, level) => tryLevel(level, some));
    // The bound is convex in the price, so each violated site walks up or down for as long as that helps.
    const first = levels.slice();
    for (const way of [1, -1]) {
      const groups = byLevel((site) => isViolated(site) && levels[site] === first[site]);
      for (let level = way > 0 ? 0 : top, walking: number[] = []; groups[level + way]; level += way)
        walking = tryLevel(level + way, walking.concat(groups[level]));
    }
    for (const site of among) prices[site] = levels[site] * step;

    // A site of the choice pays for its excess, as in the relaxation. For the others, which may be many near one place, the duals are trimmed.
    const kept = new Set(keepOpen);
    const paying = new Set(choice.chosen.map((column) => sites[column]));
    const pays = (site: number): boolean => paying.has(site) || threshold(site) < 0;
    // Trimming cannot make up for a price that is too high by itself.
    for (const site of among) {
      if (!isViolated(site) || pays(site) || prices[site] * capacity[site] <= threshold(site))
        continue;
      levels[site] = Math.floor((threshold(site) / (step * capacity[site])) * (1 - 1e-12));
      prices[site] = levels[site] * step;
    }
    const violated = new Map<number, number>();
    for (const strength of [0.6, 1]) {
      byLevel((site) => isViolated(site) && !pays(site)).forEach((some, level) => {
        if (some.length === 0) return;
        measure(level, Uint32Array.from(some));
        for (const site of some) values[site] = prices[site] * capacity[site] + sums[site];
        const over = Uint32Array.from(some).filter((site) => sums[site] > thresholds[site]);
        if (over.length === 0) return;
        for (const site of over)
          shares[site] = 1 - strength + (strength * thresholds[site]) / sums[site];
        workspace.scoped(() => {
          const { trimmed, blamed } = trimWithin(model, shifted, over, shares);
          addLosses(violated, shifted, trimmed, blamed);
          for (let j = 0; j < model.clients; j++) duals[j] -= shifted[j] - trimmed[j];
        });
      });
    }
    const total = sumOf(duals);
    let bound = total - perSite * k + perCapacity * model.required;
    let magnitude = total + Math.abs(perSite * k) + perCapacity * model.required;
    byLevel((site) => kept.has(site) || (isViolated(site) && pays(site))).forEach((some, level) => {
      if (some.length > 0) measure(level, Uint32Array.from(some));
      for (const site of some) {
        const reduced = threshold(site) - prices[site] * capacity[site] - sums[site];
        bound += kept.has(site) ? reduced : Math.min(0, reduced);
        magnitude += Math.abs(reduced) + sums[site];
        if (reduced < 0 && !paying.has(site)) violated.set(site, -reduced);
      }
    });
    workspace.charge(140 * among.length + 10 * candidates.length);
    return { bound: bound - roundingMargin(16 * costs.clients) * magnitude, violated };
  });
}
