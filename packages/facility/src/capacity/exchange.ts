// Moves sites from regions that have too many to those that have too few, which the prices tell apart.
import { NO_SITE } from '@facloc/core/internal';
import { EXCHANGE } from './budgets.js';
import type { Flows } from './flows.js';
import type { Model } from './model.js';

/**
 * Closes up to `count` sites that are of least use and opens as many where one more would save most,
 * as far as that promises a gain. Undefined if nothing does. Changes that were `tried` are left out,
 * and these join them. `prices` gets a guess for each new site.
 */
export function exchange(
  model: Model,
  flows: Flows,
  count: number,
  tried: Set<number>,
  prices: Float64Array,
): Uint32Array | undefined {
  const { capacity, openingCosts, homes, keepOpen, random, k } = model;
  const { open } = flows;
  const { paid, regret, neighbours, drawn } = survey(model, flows);
  const result = new Set(open);
  const kept = new Set(keepOpen);
  const blurred = (value: number): number => value * (1 + EXCHANGE.noise * (random() - 0.5));
  const joiners = Array.from(open, (site, at) => {
    const joiner = homes[drawn[at]] ?? NO_SITE;
    const saved =
      EXCHANGE.saved * paid[at] + flows.prices[at] * Math.min(capacity[joiner], capacity[site]);
    return { at, site: joiner, key: ~site, gain: blurred(saved) - openingCosts[joiner] };
  }).filter(({ site }) => site !== NO_SITE && !result.has(site));
  const leavers = Array.from(open, (site, at) => {
    const lost = EXCHANGE.lost * regret[at] + flows.prices[at] * capacity[site];
    return { at, site, key: site, gain: openingCosts[site] - blurred(lost) };
  }).filter(({ site }) => !kept.has(site));

  // A change spoils the estimates of its neighbours.
  const [joining, leaving] = [joiners, leavers].map((changes) => {
    const spoilt = new Set<number>();
    return changes
      .filter(({ key }) => !tried.has(key))
      .sort((a, b) => b.gain - a.gain || 0)
      .filter(
        ({ at }) => !spoilt.has(at) && (neighbours[at].forEach((other) => spoilt.add(other)), true),
      )
      .slice(0, count);
  });
  const changes =
    k === undefined
      ? [...joining, ...leaving]
          .filter(({ gain }) => gain > 0)
          .sort((a, b) => b.gain - a.gain)
          .slice(0, count)
      : joining.flatMap((joiner, at) =>
          joiner.gain + leaving[at]?.gain > 0 ? [joiner, leaving[at]] : [],
        );
  for (const { at, site, key } of changes) {
    tried.add(key);
    // A little below its neighbours, so that it wins the ties for a place in the rows.
    prices[site] = 0.95 * flows.prices[at];
    if (key < 0) result.add(site);
    else result.delete(site);
  }
  return changes.length > 0 && result.size === (k ?? result.size)
    ? Uint32Array.from(result).sort()
    : undefined;
}

/** For each open site: what its clients pay, what more they would at their next best, those sites, and a client drawn by what it pays. */
function survey(
  { clients, load, random, costs }: Model,
  { open, rows, entries, prices, duals }: Flows,
): { paid: Float64Array; regret: Float64Array; neighbours: Set<number>[]; drawn: Uint32Array } {
  const { start, index, cost } = rows;
  const [paid, regret] = [0, 1].map(() => new Float64Array(open.length));
  const neighbours = Array.from(open, () => new Set<number>());
  const drawn = new Uint32Array(open.length).fill(NO_SITE);
  for (let j = 0; j < clients; j++) {
    const at = index[entries[j]];
    if (at === open.length) continue;
    let [next, least] = [at, Infinity];
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      const priced = cost[entry] + (prices[index[entry]] ?? 0) * load[j];
      if (entry === entries[j] || priced >= least) continue;
      least = priced;
      next = index[entry];
    }
    regret[at] += least - duals[j];
    neighbours[at].add(next);
    const own = cost[entries[j]];
    if (random() * (paid[at] += own) <= own) drawn[at] = j;
  }
  costs.workspace.charge(4 * index.length + 60 * clients);
  return { paid, regret, neighbours, drawn };
}
