import { TRACE, type Assignment, type Model } from './model.js';

/** Rounding alone leaves a gap of less than this. */
const NOISE = 1e-9;

/** The best plan and the best bound. */
export class Best {
  plan: Assignment | undefined;
  lowerBound = 0;
  /** If there is a plan at all, one costs at most this. */
  ceiling = Infinity;
  /** Whether the best plan of all costs a whole number. */
  integral = false;
  /** What clients without demand can add to a cost of 0. */
  private readonly nothing: number;

  /** `wanted` is the gap at which to stop. */
  constructor(
    private readonly model: Model,
    private readonly wanted: number,
  ) {
    this.nothing = model.costs.demand.includes(TRACE) ? 1e30 * TRACE : 0;
  }

  get cost(): number {
    return this.plan?.cost ?? Infinity;
  }

  get gap(): number {
    return this.cost <= this.nothing
      ? 0
      : Math.max(0, 1 - this.lowerBound / this.cost) || Number(!this.plan);
  }

  /** The bound that would end the search: it proves the gap that is wanted, or that there is no plan. */
  get cutoff(): number {
    if (!this.plan) return 1.001 * this.ceiling + Number.MIN_VALUE;
    const cutoff = this.cost <= this.nothing ? 0 : this.cost * (1 - Math.max(this.wanted, NOISE));
    return this.integral ? Math.min(cutoff, Math.ceil(cutoff) - 0.999) : cutoff;
  }

  get reached(): boolean {
    return this.lowerBound >= this.cutoff;
  }

  /** What the relaxation aims at. */
  get target(): number {
    return this.plan?.cost ?? Math.min(2 * this.ceiling, 1e300);
  }

  raise(bound: number): void {
    if (bound > this.lowerBound)
      this.lowerBound = Math.min(this.cost, this.integral ? Math.ceil(bound) : bound);
  }

  /** Takes a better plan, without the sites that serve no one and need not be open. */
  take(plan: Assignment): void {
    if (!(plan.cost < this.cost)) return;
    const { k, keepOpen, openingCosts } = this.model;
    const used = new Uint8Array(openingCosts.length);
    for (const sites of [keepOpen, plan.site])
      for (const site of sites) if (site < used.length) used[site] = 1;
    for (const parts of plan.shares.values()) for (const [site] of parts) used[site] = 1;
    const open = plan.open.filter((site) => used[site] || k !== undefined);
    const cost = plan.open.reduce(
      (sum, site) => (used[site] || k !== undefined ? sum : sum - openingCosts[site]),
      plan.cost,
    );
    // After a dear site is taken off a sum, little of the rest may be left in it.
    this.plan = { ...plan, open, cost: cost > 1e-3 * plan.cost ? cost : plan.cost };
  }

  /** Tells the caller how things stand, and looks at the clock. */
  announce(phase: string): void {
    const { clock } = this.model.costs;
    clock.progress = {
      phase,
      cost: this.plan?.cost,
      lowerBound: Math.min(this.cost, this.lowerBound),
    };
    clock.check();
  }
}
