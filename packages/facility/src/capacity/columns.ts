// The sites and pairs that a round of the relaxation works on: all candidates while their pairs are
// few, and else a core that pricing renews.
import { NO_SITE, type Pairs } from '@facloc/core/internal';
import { drawClients } from '../construct/draws.js';
import { sumOf } from '../problem/sums.js';
import { CORE, ROOM, VOLUME } from './budgets.js';
import { TRACE, type Model } from './model.js';
import { eachColumn } from '../lists/each-column.js';
import { priceAll } from './pricing.js';
import { Relaxation } from './relaxation.js';
import type { Iterate } from './volume.js';

/** A quantile of a site's clients is taken from this many. */
const SAMPLE = 100;

export class Columns {
  /** Whether all candidates take part, so that the relaxation's bound is a true one. */
  complete = true;
  /** Whether no pair is left out either. */
  readonly dense: boolean;
  private readonly room: Pairs;
  /** By candidate: the fractional y, and the price at which it was last checked. */
  private readonly y: Float64Array;
  private readonly checked: Float64Array;
  /** The work from which all candidates may be checked again: checks get half of it at most. */
  private nextCheck = 0;

  /** `core` is where a core would start. `prices` holds the price of each candidate's capacity, and is kept up to date. */
  constructor(
    private readonly model: Model,
    private core: Uint32Array,
    private readonly prices: Float64Array,
  ) {
    const { workspace, candidates } = model.costs;
    const most = ROOM.pairs(model.space);
    this.dense = model.clients * candidates.length <= CORE.allPairs;
    this.room = {
      start: workspace.words(candidates.length + 1),
      index: workspace.take(Uint32Array, most),
      cost: workspace.take(Float64Array, most),
    };
    this.y = new Float64Array(candidates.length);
    this.checked = new Float64Array(candidates.length).fill(NaN);
  }

  /** A relaxation on the pairs that these duals may come to reach in a round. The `open` sites of a plan keep the duals of a core bounded. */
  relax(iterate: Iterate, open: Iterable<number>): Relaxation {
    const { model } = this;
    const { candidates } = model.costs;
    const caps = this.capsFor(iterate);
    const few = Math.max(CORE.complete.pairs, CORE.complete.perSite * candidates.length);
    let pairs = this.complete
      ? this.list(candidates, iterate.duals, caps, few, Infinity)
      : undefined;
    if (!pairs && this.complete) this.startCore(iterate.duals);
    if (!pairs) this.core = Uint32Array.from(new Set([...this.core, ...open])).sort();
    for (let fill = CORE.fill; !pairs; fill /= 2)
      pairs = this.list(this.core, iterate.duals, caps, Infinity, fill);
    const sites = this.complete ? candidates : this.core;
    const relaxation = new Relaxation(
      model,
      sites,
      pairs,
      caps,
      iterate,
      model.whole && this.complete,
    );
    sites.forEach((site, column) => {
      relaxation.y[column] = this.y[site];
      relaxation.knapsacks.prices[column] = this.prices[site];
    });
    return relaxation;
  }

  /**
   * Keeps what the next round needs, and returns a bound over all candidates. Unless one is `wanted`
   * and worth its work, a sample of them renews the core, and the bound is 0.
   */
  conclude(relaxation: Relaxation, wanted: boolean): number {
    const { sites, y, choice, knapsacks } = relaxation;
    this.y.fill(0);
    sites.forEach((site, column) => {
      this.y[site] = y[column];
      this.prices[site] = knapsacks.prices[column];
    });
    if (this.complete) return relaxation.bound;
    const { candidates, workspace } = this.model.costs;
    const count = choice.chosen.length + 5;
    const before = workspace.ownWork;
    const share =
      wanted && before >= this.nextCheck ? 1 : (CORE.sampled * count) / candidates.length;
    const inCore = new Set(sites);
    const among = candidates.filter((site) => inCore.has(site) || this.model.random() < share);
    const { bound, violated } = priceAll(
      this.model,
      relaxation,
      this.checked,
      among,
      wanted ? CORE.levels.late : CORE.levels.early,
    );
    if (share >= 1) this.nextCheck = 2 * workspace.ownWork - before;
    const core = new Set([
      ...choice.chosen.map((column) => sites[column]),
      ...relaxation.favoured(CORE.kept * count),
    ]);
    const added = [...violated].filter(([site]) => !core.has(site)).sort((a, b) => b[1] - a[1]);
    for (const [site] of added.slice(0, CORE.added * count)) {
      core.add(site);
      this.prices[site] = this.checked[site];
    }
    this.core = Uint32Array.from(core).sort();
    return share >= 1 ? bound : 0;
  }

  private capsFor({ duals, direction }: Iterate): Float64Array {
    const { costs, load, penalty, reach } = this.model;
    const mean = sumOf(duals) / duals.length;
    return duals.map((dual, j) => {
      // A client without demand or load can go to any site, and so tells nothing.
      if (load[j] === 0 && costs.demand[j] === TRACE && !costs.forbids && reach[j] === Infinity)
        return 0;
      // One that is mostly left out needs room to grow, even from 0.
      const cap = (1 + CORE.margin) * dual + (direction[j] > 0.5 ? 0.1 : 0.001) * mean;
      return Math.min(penalty[j], this.dense || cap > reach[j] ? 1e280 : cap);
    });
  }

  private startCore(duals: Float64Array): void {
    const { load, homes, random } = this.model;
    const core = new Set(this.core);
    const count = CORE.first * core.size + 20;
    for (const weights of [load, duals])
      drawClients(weights, count / 2, random, (j) => core.add(homes[j]));
    this.y.forEach((share, site) => share > VOLUME.trace && core.add(site));
    core.delete(NO_SITE);
    this.core = Uint32Array.from(core).sort();
    this.complete = false;
  }

  /** A site keeps its best clients, up to `fill` times its capacity. Undefined if that makes more than `most` pairs. */
  private list(
    sites: Uint32Array,
    duals: Float64Array,
    caps: Float64Array,
    most: number,
    fill: number,
  ): Pairs | undefined {
    const { start, index, cost } = this.room;
    const { load, capacity } = this.model;
    let to = 0;
    const fits = eachColumn(this.model, sites, caps, (column, clients, costs, length) => {
      const ratio = (at: number): number =>
        (duals[clients[at]] - costs[at]) / (load[clients[at]] || TRACE);
      let total = 0;
      for (let at = 0; at < length; at++) total += load[clients[at]];
      // Where even the capacities hold too many, a `fill` below 1 is a share of the clients.
      const share = Math.min((fill * capacity[sites[column]]) / total, fill < 1 ? fill : 1);
      let least = -Infinity;
      if (share < 1) {
        const size = Math.min(length, SAMPLE);
        const sample = new Float64Array(size)
          .map((_, i) => ratio(Math.floor((i * length) / size)))
          .sort();
        least = sample[Math.max(0, size - 2 - Math.ceil(share * size))];
      }
      const end = Math.min(
        most,
        index.length,
        fill < 1 ? to + Math.ceil(2 * fill * length) : Infinity,
      );
      for (let at = 0; at < length; at++) {
        if (share < 1 && ratio(at) < least) continue;
        if (to === end && (fill >= 1 || to === index.length)) return false;
        if (to === end) break;
        index[to] = clients[at];
        cost[to++] = costs[at];
      }
      start[column + 1] = to;
      return true;
    });
    return fits
      ? {
          start: start.subarray(0, sites.length + 1),
          index: index.subarray(0, to),
          cost: cost.subarray(0, to),
        }
      : undefined;
  }
}
