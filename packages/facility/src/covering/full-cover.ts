// The search for a cheaper cover of all clients. Where the sets are large, it watches only clients that
// some plan has missed: covering those mostly covers the rest.
import { identityOrder } from '@facloc/core/internal';
import { sumOf } from '../problem/plan.js';
import { WEIGHTING } from './budgets.js';
import type { Best, Model } from './model.js';
import { coverCounts, restrict } from './sets.js';
import { Weighting } from './weighting.js';

export class FullCover {
  /** Each client's weight in the search, or 0 if it is not watched. */
  private readonly watched: Float64Array;
  private readonly sites: Uint32Array;
  private open: Iterable<number>;

  constructor(
    private readonly model: Model,
    private readonly best: Best,
  ) {
    this.sites = identityOrder(model.sets.count);
    const pairs = sumOf(coverCounts(model.sets, this.sites));
    this.watched = new Float64Array(model.sets.clients).fill(Number(pairs <= WEIGHTING.allPairs));
    this.open = best.open;
  }

  /** Goes on until the meter passes `until`. */
  search(until: number): void {
    const { model, best, watched, sites } = this;
    const { meter, k, random } = model;
    const openingCosts = k === undefined ? model.openingCosts : model.openingCosts.map(() => 1);
    while (meter.work < until && !best.reached) {
      const sets = restrict(model.sets, sites, watched.map(Math.sign));
      const weights = watched.filter((weight) => weight > 0);
      const search = new Weighting({ ...model, sets, weights, openingCosts }, this.open);
      let missed: number[] = [];
      meter.charge(6 * model.sets.runs.length + 60 * watched.length);
      while (missed.length === 0 && !best.reached && search.search(best.budget, until)) {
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
      const share = (WEIGHTING.added * (search.open.length + 5)) / missed.length;
      for (const j of missed) if (random() < share) watched[j] = usual;
    }
  }
}
