// The search for a cheaper cover of all clients. Where the sets are large, it watches only a sample of the
// clients, and those that some plan has missed: covering those mostly covers the rest.
import { identityOrder } from '@facloc/core/internal';
import { sumOf } from '../problem/sums.js';
import { WEIGHTING } from './budgets.js';
import type { Best, Model } from './model.js';
import { coverCounts, restrict, runningTotals, spreadOver, sumOver } from './sets.js';
import { Weighting } from './weighting.js';

export class FullCover {
  /** Each client's weight in the search, or 0 if it is not watched. */
  private readonly watched: Float64Array;
  /** For each client, about one over the size of its sets. A draw in proportion to that is even in space. */
  private readonly remoteness: Float64Array;
  private readonly sites: Uint32Array;
  private open: Iterable<number>;
  /** The best cost when it last ended. */
  private known = Infinity;
  private stride = 0.05;

  constructor(
    private readonly model: Model,
    private readonly best: Best,
  ) {
    this.sites = identityOrder(model.sets.count);
    const { sets } = model;
    const counts = coverCounts(sets, this.sites);
    const ranks = runningTotals(counts.map(() => 1));
    const steps = new Float64Array(sets.clients + 1);
    for (const set of this.sites) spreadOver(sets, set, 1 / sumOver(sets, set, ranks), steps);
    const sums = runningTotals(steps);
    this.remoteness = counts.map((count, j) => Math.max(sums[j + 1] / count, 1 / sets.clients));
    const all = sumOf(counts) <= WEIGHTING.allPairs + WEIGHTING.smallSet * sets.count;
    this.watched = this.remoteness.map((own) =>
      Number(all || model.random() < WEIGHTING.watched * own),
    );
    this.open = best.open;
  }

  /** 1 for each client that it watches. */
  get mask(): Float64Array {
    return this.watched.map(Math.sign);
  }

  /** Goes on until the meter passes `until`. */
  search(until: number): void {
    const { model, best, watched, remoteness, sites } = this;
    const { meter, k, random } = model;
    const openingCosts = k === undefined ? model.openingCosts : model.openingCosts.map(() => 1);
    if (best.cost < this.known) this.open = best.open;
    while (meter.work < until && !best.reached) {
      const sets = restrict(model.sets, sites, this.mask);
      const weights = watched.filter((weight) => weight > 0);
      const search = new Weighting({ ...model, sets, weights, openingCosts }, this.open);
      let missed: number[] = [];
      meter.charge(6 * model.sets.runs.length + 60 * watched.length);
      while (missed.length === 0 && !best.reached && search.search(this.budget, until)) {
        const open = Uint32Array.from(search.open);
        const { cost } = best;
        missed = [];
        if (sets.clients < watched.length)
          coverCounts(model.sets, open).forEach((count, j) => count > 0 || missed.push(j));
        if (missed.length === 0) best.consider(open);
        if (missed.length === 0 && best.cost === cost) return;
      }
      this.open = search.open;
      for (let j = 0, at = 0; j < watched.length; j++)
        if (watched[j] > 0) watched[j] = weights[at++];
      const usual = Math.round(sumOf(weights) / weights.length) || 1;
      const rate =
        (WEIGHTING.added * (search.open.length + 5)) /
        missed.reduce((sum, j) => sum + remoteness[j], 0);
      for (const j of missed) if (random() < rate * remoteness[j]) watched[j] = usual;
    }
    this.known = best.cost;
    this.stride /= 4;
  }

  /** Among very many sites, saving one at a time would take too long. */
  private get budget(): number {
    const { best, model, stride } = this;
    if (model.k !== undefined) return model.k;
    return Math.min(
      best.budget,
      best.cost - stride * Math.min(WEIGHTING.leap * best.cost, best.cost - best.lowerBound),
    );
  }
}
