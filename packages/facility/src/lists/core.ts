// Which candidates are worth looking at. Few of them ever matter, so the lists hold only a core.
import type { Pricer, Pricing } from '../bounds/lagrangian.js';
import type { Workspace } from '../solver/workspace.js';
import { BRANCHING, CORE } from '../solver/budgets.js';
import { select } from './select.js';

/** Steps of this share of a circle stay evenly spread, however many are taken. */
const GOLDEN = 0.381966011;

/** Three nested sets of candidates, each with neighbours together. */
export class Candidates {
  /** Those that may be in a better plan. */
  alive: Uint32Array;
  /** Those that each round prices. */
  pool: Uint32Array;
  /** How far the relaxation opens each candidate: now, and in the mean of its last steps. */
  readonly y: Float64Array;
  readonly meanY: Float64Array;
  private readonly inCore: Uint8Array;
  private readonly favoured: Uint8Array;
  private readonly marks: Uint8Array;
  private rankings = 0;

  constructor(
    private readonly workspace: Workspace,
    count: number,
    alive: Uint32Array,
    private readonly pricer: Pricer,
  ) {
    this.alive = this.pool = alive;
    this.y = new Float64Array(count);
    this.meanY = new Float64Array(count);
    this.inCore = new Uint8Array(count);
    this.favoured = new Uint8Array(count);
    this.marks = new Uint8Array(count);
  }

  /** Whether so few are alive, besides the open ones, that they can be searched and branched on together. */
  fewBeside(open: Uint32Array): boolean {
    return this.alive.length - open.length <= BRANCHING.sites;
  }

  add(site: number): void {
    this.inCore[site] = 1;
  }

  /** The core, with `open`. */
  core(open: Uint32Array): Uint32Array {
    const { inCore } = this;
    for (const site of open) inCore[site] = 1;
    return select(this.workspace, this.alive, (site) => inCore[site] === 1);
  }

  /** Makes a site part of every sample. */
  favour(site: number): void {
    this.favoured[site] = 1;
  }

  /** The core and about `count` other living sites, spread evenly. Each turn takes others. */
  sample(count: number, turn: number): Uint32Array {
    const stride = Math.round(this.alive.length / count);
    let at = turn * Math.ceil(GOLDEN * stride);
    return stride < 2
      ? this.alive
      : select(
          this.workspace,
          this.alive,
          (site) => at++ % stride === 0 || (this.inCore[site] | this.favoured[site]) === 1,
        );
  }

  /** How far a site fell short of its threshold when last priced, as a share of that. */
  shortfall(site: number): number {
    return this.pricer.reducedCost(site) / this.pricer.thresholds[site] || 0;
  }

  /** About `count` sites of the core, or with `wide` of all: `open`, and then those that the relaxation favours. */
  best(open: Uint32Array, count: number, wide: boolean): Uint32Array {
    const { marks, meanY } = this;
    const core = wide ? this.alive : this.core(open);
    if (core.length <= count) return core;
    for (const site of open) marks[site] = 1;
    // The last term breaks ties, evenly and anew in each call.
    const turn = ++this.rankings;
    const rank = (site: number): number =>
      marks[site]
        ? -Infinity
        : Math.max(0, this.shortfall(site)) - meanY[site] + 1e-9 * ((GOLDEN * site * turn) % 1);
    const ranks = new Float64Array(core.length);
    for (let at = 0; at < core.length; at++) ranks[at] = rank(core[at]);
    // A quantile of a sample spares sorting them all.
    const stride = Math.ceil(core.length / 2000);
    const sample = ranks.filter((_, at) => at % stride === 0).sort();
    const limit = count <= open.length ? -Infinity : sample[Math.floor(count / stride)];
    let at = 0;
    const best = select(this.workspace, core, () => ranks[at++] <= limit);
    for (const site of open) marks[site] = 0;
    return best;
  }

  /** Lets go of core sites that fell far short, and takes in the `count` that cost the bound most. */
  renew({ violated }: Pricing, core: Uint32Array, count: number): void {
    const { inCore, y, meanY } = this;
    for (const site of core)
      if (y[site] + meanY[site] === 0 && this.shortfall(site) > CORE.leavesCore) inCore[site] = 0;
    const losses: number[] = [];
    violated.forEach((loss, site) => inCore[site] || losses.push(loss));
    const least = Float64Array.from(losses).sort()[losses.length - Math.ceil(count)] ?? 0;
    violated.forEach((loss, site) => loss >= least && this.add(site));
  }

  /** After all living sites have been priced, keeps in the pool those that came close. */
  refill(): void {
    const pool = select(
      this.workspace,
      this.alive,
      (site) => this.inCore[site] === 1 || this.shortfall(site) < CORE.leavesPool,
    );
    // Pricing all gives a true bound, which is worth a little more work.
    this.pool = pool.length > 0.7 * this.alive.length ? this.alive : pool;
  }

  /** After the same on the full problem, drops for good the sites whose reduced cost exceeds `gap`, unless they are open. */
  eliminate(plans: Uint32Array[], gap: number): void {
    const { marks, pricer, y, meanY, inCore } = this;
    const open = plans.flatMap((sites) => [...sites]);
    for (const site of open) marks[site] = 1;
    const alive = select(
      this.workspace,
      this.alive,
      (site) => marks[site] === 1 || pricer.reducedCost(site) <= gap,
    );
    for (const site of open) marks[site] = 0;
    // A few more sites do less harm than ordering the rest anew.
    if (alive.length > 0.9 * this.alive.length && alive.length > 4096) return;
    for (const site of alive) marks[site] = 1;
    for (const site of this.alive) if (!marks[site]) y[site] = meanY[site] = inCore[site] = 0;
    this.alive = alive;
    for (const site of alive) marks[site] = 0;
  }
}
