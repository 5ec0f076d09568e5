// Improves a set of sites by what they cost if clients may be split.
import { NO_SITE } from '@facloc/core/internal';
import type { Best } from './best.js';
import { EXCHANGE, FLOWS } from './budgets.js';
import { exchange } from './exchange.js';
import { findFlows, type Flows } from './flows.js';
import type { Model } from './model.js';
import { recentre } from './recentre.js';

export class Relocation {
  /** For the sites that found no better place: what their clients paid then. */
  private readonly centred = new Map<number, number>();

  /** `prices` holds a guess for each candidate, and is kept up to date. */
  constructor(
    private readonly model: Model,
    private readonly best: Best,
    private readonly prices: Float64Array,
  ) {}

  /** Takes turns at moving each site to the middle of its clients and serving them anew. It gives up once it cannot hope to beat `rival`. */
  settle(flows: Flows, turns: number, worth: number = FLOWS.worthMoving, rival = Infinity): Flows {
    for (let last = Infinity; turns-- > 0 && flows.cost < last * (1 - worth);) {
      if (!this.model.whole) this.best.take(flows);
      if (flows.cost - rival > EXCHANGE.hope * (last - flows.cost)) break;
      last = flows.cost;
      const moved = recentre(this.model, flows, this.centred);
      if (moved.every((site, at) => site === flows.open[at])) break;
      moved.forEach((site, at) => (this.prices[site] = flows.prices[at]));
      const { rows, entries, duals } = flows;
      const site = entries.map((entry) => moved[rows.index[entry]] ?? NO_SITE);
      const next = this.serve(moved.sort(), { duals, site });
      if (next && next.cost < last) flows = next;
    }
    return flows;
  }

  /** Settles the sites, and while `going` exchanges some between regions, fewer after each failure. */
  improve(first: Flows, going: () => boolean): Flows {
    const { model, prices } = this;
    const fine = !model.whole || model.clients >= EXCHANGE.crowd * first.open.length;
    const tried = new Set<number>();
    const worth = EXCHANGE.worth / Math.max(1, first.open.length);
    let flows = this.settle(first, Infinity, Math.max(FLOWS.worthMoving, worth));
    for (
      let count = EXCHANGE.share * flows.open.length, failures = 0;
      failures < EXCHANGE.failures;
    ) {
      if (!model.whole) this.best.take(flows);
      flows.open.forEach((site, at) => (prices[site] = flows.prices[at]));
      const open = fine && going() && exchange(model, flows, Math.ceil(count), tried, prices);
      if (!open) break;
      const moved = this.serve(open, flows);
      const next = moved && this.settle(moved, Infinity, worth * Math.ceil(count), flows.cost);
      if (next && next.cost < flows.cost) {
        if (moved.cost < flows.cost) count = Math.min(2 * count, EXCHANGE.most * flows.open.length);
        flows = next;
      } else if (count > 1) count /= 2;
      else failures++;
    }
    return this.settle(flows, Infinity);
  }

  private serve(
    open: Uint32Array,
    { duals, site }: Pick<Flows, 'duals' | 'site'>,
  ): Flows | undefined {
    const flows = findFlows(
      this.model,
      open,
      { duals, prices: this.prices, favourites: site },
      false,
    );
    return 'cost' in flows ? flows : undefined;
  }
}
