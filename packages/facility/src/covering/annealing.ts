// Simulated annealing of the covered weight, within a budget. Most moves shift a site to a set that
// overlaps it, and need to look only at the clients in which the two differ.
import { ANNEALING, ANNEALING_WORK as WORK, REGIONS } from './budgets.js';
import type { Best, Model } from './model.js';
import { Overlaps } from './overlaps.js';
import { restrict, type Sets } from './sets.js';

/** The running sum of the uncovered weight drifts by less than this share of the total. */
const NOISE = 1e-12;

export class Annealing {
  private readonly sets: Sets;
  private readonly overlaps: Overlaps;
  private readonly prices: Float64Array;
  private readonly uniform: boolean;
  private readonly total: number;
  private readonly isOpen: Uint8Array;
  /** For each client: how many open sets hold it, and its weight if that is none, or one. */
  private readonly counts: Int32Array;
  private readonly free: Float64Array;
  private readonly once: Float64Array;
  private readonly open = new Set<number>();
  private uncovered: number;
  private spent = 0;
  private work = 0;
  private seed: number;
  private wholes = 0;
  /** Plans that were made and not kept. Each is better than the present one somewhere. */
  private readonly donors: Set<number>[] = [];

  /** It takes only the sets of `core`, which holds those of the best plan. */
  constructor(
    private readonly model: Model,
    private readonly best: Best,
    private readonly core: Uint32Array,
    /** How far the relaxation opens each set of the model. */
    private readonly y: Float64Array,
  ) {
    const { weights, k, openingCosts } = model;
    this.sets = restrict(model.sets, core);
    this.overlaps = new Overlaps(this.sets, model);
    this.prices = Float64Array.from(core, (set) => (k === undefined ? openingCosts[set] : 1));
    this.uniform = this.prices.every((price) => price === this.prices[0]);
    this.isOpen = new Uint8Array(core.length);
    this.counts = new Int32Array(weights.length);
    this.free = weights.slice();
    this.once = new Float64Array(weights.length);
    this.uncovered = this.total = weights.reduce((a, b) => a + b);
    this.seed = 1 + Math.floor(model.random() * 2 ** 30);
    const chosen = new Set(best.open);
    core.forEach((set, at) => chosen.has(set) && this.change(at, 1));
  }

  /** Makes a new plan by annealing all sites at once, and goes on with the better of that and the last. */
  whole(work: number): void {
    this.fitBudget();
    const [before, uncovered] = [[...this.open], this.uncovered];
    const sites = before.slice();
    this.cool(sites, [...this.core.keys()], ANNEALING.hottest, work);
    this.offer();
    const worse = this.uncovered > uncovered;
    if (this.wholes++ > 0) this.donors.push(new Set(worse ? sites : before));
    if (worse) this.replace(sites, before);
  }

  /**
   * For about `work`, changes a few neighbouring sites at a time, and keeps what covers no less. It anneals
   * them anew, or takes the sites that another plan has there and only lets those settle.
   */
  regions(work: number): void {
    const { model, best, donors, isOpen, prices } = this;
    const { meter, random } = model;
    for (const end = meter.work + work; meter.work < end && !best.reached;) {
      this.fitBudget();
      const { sets, sites, elsewhere } = this.region();
      const [before, uncovered] = [sites.slice(), this.uncovered];
      const own = Math.min(REGIONS.most * work, REGIONS.perSite * (sites.length + 1));
      if (donors.length > 0 && random() < REGIONS.graft.share) {
        const donor = donors[Math.floor(random() * donors.length)];
        const given = sets.filter((set) => donor.has(set)).slice(0, sites.length);
        const others = before.filter((set) => !given.includes(set));
        sites.splice(
          0,
          sites.length,
          ...given,
          ...others.slice(others.length - (sites.length - given.length)),
        );
        this.replace(before, sites);
        this.cool(sites, sets, REGIONS.graft.heat, REGIONS.graft.work * own);
      } else {
        // A site seldom finds its own way to another region, where the others must first make room.
        if (
          elsewhere !== undefined &&
          random() < REGIONS.moved &&
          !isOpen[elsewhere] &&
          prices[elsewhere] <= prices[sites[0]]
        )
          this.replace([before[0]], [(sites[0] = elsewhere)]);
        this.cool(sites, sets, this.varied(REGIONS.heat), own);
      }
      if (this.uncovered > uncovered + NOISE * this.total || this.spent > best.budget)
        this.replace(sites, before);
      else this.offer();
    }
  }

  /** The sets and the open sites of one patch, or of two. `elsewhere` is the middle of the second. */
  private region(): { sets: number[]; sites: number[]; elsewhere?: number } {
    const { random } = this.model;
    const sets = new Set<number>();
    const sites: number[] = [];
    const size = this.varied(REGIONS.sites);
    const middles = Array.from({ length: random() < REGIONS.single ? 1 : 2 }, () =>
      this.doubtful(),
    );
    middles.forEach((middle, patch) =>
      this.overlaps.spread(middle, (set) => {
        if (this.isOpen[set] && !sets.has(set)) sites.push(set);
        sets.add(set);
        return sites.length < (size * (patch + 1)) / middles.length;
      }),
    );
    return { sets: [...sets], sites, elsewhere: middles[1] };
  }

  /** From half of `usual` to one and a half times it, so that no two regions are treated alike. */
  private varied(usual: number): number {
    return usual * (0.5 + this.model.random());
  }

  /** A set at random, mostly one on which the relaxation and the plan disagree. */
  private doubtful(): number {
    const { model, core, isOpen, y } = this;
    for (;;) {
      const set = Math.floor(model.random() * core.length);
      if (model.random() < REGIONS.leastDoubt + Math.abs(y[core[set]] - isOpen[set])) return set;
    }
  }

  private replace(old: number[], sites: number[]): void {
    for (const site of old) this.change(site, -1);
    for (const site of sites) this.change(site, 1);
  }

  private offer(): void {
    const { model, best, core, total } = this;
    if (
      this.uncovered <
      (model.k === undefined ? model.allowed + NOISE * total : best.cost - NOISE * total)
    )
      best.consider(Uint32Array.from(this.open, (set) => core[set]));
  }

  /** Lets `sites` move among `sets` while it cools down from `heat`. */
  private cool(sites: number[], sets: number[], heat: number, work: number): void {
    const { total } = this;
    const { meter } = this.model;
    const { budget } = this.best;
    const typical = (total - this.uncovered) / (this.open.size || 1) || total;
    // Where costs differ, a site must earn some of its cost, or the dearest would always win.
    const rate = this.uniform
      ? 0
      : (ANNEALING.rate * (total - this.uncovered)) / (this.spent || Infinity);
    const begun = meter.work;
    for (let done = 0; done < 1; done = (meter.work - begun) / work) {
      const temperature =
        done > ANNEALING.frozen ? 0 : typical * heat * (ANNEALING.coldest / heat) ** done;
      for (const end = Math.min(ANNEALING.batch, work / ANNEALING.stages); this.work < end;) {
        if (sites.length > 0 && this.random() > ANNEALING.far)
          this.shift(sites, budget, rate, temperature);
        else this.jump(sites, sets, budget, done > ANNEALING.filling ? 0 : rate, temperature);
      }
      meter.charge(this.work);
      this.work = 0;
      meter.spend(WORK.stage);
    }
  }

  private shift(sites: number[], budget: number, rate: number, temperature: number): void {
    const { prices, free, once } = this;
    const slot = Math.floor(this.random() * sites.length);
    const from = sites[slot];
    const { targets, start, items } = this.overlaps.movesFrom(from);
    this.work += WORK.shift;
    for (let turn = 0; turn < ANNEALING.tries && targets.length > 0; turn++) {
      const move = Math.floor(this.random() * targets.length);
      const to = targets[move];
      const dearer = prices[to] - prices[from];
      if (this.isOpen[to] || this.spent + dearer > budget) continue;
      const first = start[2 * move];
      const middle = start[2 * move + 1];
      const end = start[2 * move + 2];
      let gain = 0;
      for (let at = first; at < middle; at++) gain += free[items[at]];
      for (let at = middle; at < end; at++) gain -= once[items[at]];
      this.work += WORK.weigh.move + WORK.weigh.client * (end - first);
      if (!this.accepts(gain - rate * dearer, temperature)) continue;
      for (let at = first; at < end; at++) this.count(items[at], at < middle ? 1 : -1);
      this.work += WORK.make.move + WORK.make.client * (end - first);
      this.mark(from, -1);
      this.mark((sites[slot] = to), 1);
      return;
    }
  }

  /** Closes a site and opens one anywhere. Where there is room or costs differ, it may do only one of the two. */
  private jump(
    sites: number[],
    sets: number[],
    budget: number,
    rate: number,
    temperature: number,
  ): void {
    const { prices, spent } = this;
    const slot = Math.floor(this.random() * sites.length);
    const to = sets[Math.floor(this.random() * sets.length)];
    const opens = !this.isOpen[to] && (this.uniform || this.random() < ANNEALING.opens);
    const closes =
      sites.length > 0 &&
      (!opens || spent + prices[to] > budget || this.random() < ANNEALING.closes);
    const dearer = (opens ? prices[to] : 0) - (closes ? prices[sites[slot]] : 0);
    this.work += WORK.jump;
    if (spent + dearer > budget) return;
    // This leaves out what the two have in common, which far apart is nothing.
    const gain =
      (opens ? this.sum(to, this.free) : 0) - (closes ? this.sum(sites[slot], this.once) : 0);
    if (!this.accepts(gain - rate * dearer, temperature)) return;

    if (closes) this.change(sites.splice(slot, 1)[0], -1);
    if (opens) this.change(sites[sites.push(to) - 1], 1);
  }

  private accepts(gain: number, temperature: number): boolean {
    return (
      gain >= 0 ||
      (gain > -ANNEALING.hopeless * temperature && this.random() < Math.exp(gain / temperature))
    );
  }

  /** Closes the sites that cover least alone for their cost, until the rest would be a better plan if they covered enough. */
  private fitBudget(): void {
    while (this.spent > this.best.budget && this.open.size > 0) {
      let [chosen, least] = [-1, Infinity];
      for (const set of this.open) {
        const loss = this.sum(set, this.once) / this.prices[set];
        if (loss < least || chosen < 0) [chosen, least] = [set, loss];
      }
      this.change(chosen, -1);
    }
  }

  private sum(set: number, values: Float64Array): number {
    const { start, runs } = this.sets;
    let sum = 0;
    for (let at = 2 * start[set]; at < 2 * start[set + 1]; at += 2) {
      for (let j = runs[at], end = runs[at + 1]; j < end; j++) sum += values[j];
      this.work += WORK.run + runs[at + 1] - runs[at];
    }
    return sum;
  }

  /** Opens a set with a `step` of 1, and closes it with -1. */
  private change(set: number, step: number): void {
    const { start, runs } = this.sets;
    for (let at = 2 * start[set]; at < 2 * start[set + 1]; at += 2) {
      for (let j = runs[at]; j < runs[at + 1]; j++) this.count(j, step);
      this.work += WORK.run + WORK.make.client * (runs[at + 1] - runs[at]);
    }
    this.mark(set, step);
  }

  private count(client: number, step: number): void {
    const weight = this.model.weights[client];
    const count = (this.counts[client] += step);
    const free = weight * ((count - 1) >>> 31);
    this.uncovered += free - this.free[client];
    this.free[client] = free;
    this.once[client] = weight * ((count - 2) >>> 31) - free;
  }

  private mark(set: number, step: number): void {
    this.isOpen[set] += step;
    this.spent += step * this.prices[set];
    if (step > 0) this.open.add(set);
    else this.open.delete(set);
  }

  /** A xorshift, since the seeded generator would take as long as a move. */
  private random(): number {
    let { seed } = this;
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    return ((this.seed = seed ^ (seed << 5)) >>> 0) / 2 ** 32;
  }
}
