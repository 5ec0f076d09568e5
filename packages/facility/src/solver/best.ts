import type { Costs } from '../costs/costs.js';
import { copyInto, evaluate, type Plan, type Siting } from '../problem/plan.js';

/** Rounding alone leaves a gap of less than this. */
const NOISE = 1e-10;

/** The best plan for the real clients, and the best bound. */
export class Best {
  lowerBound = 0;
  readonly target: number;
  private priced = false;
  /** Whether the demands and opening costs are whole numbers, to which whole distances add no fraction. */
  private readonly wholeTerms: boolean;

  /** Costs are in a `unit` of the caller's. `strays` tells whether a plan's cost has left its range. */
  constructor(
    private readonly costs: Costs,
    private readonly siting: Siting,
    public plan: Plan,
    target: number,
    exponent: number,
    private readonly unit: number,
    private readonly strays: (plan: Plan) => boolean,
  ) {
    this.target = Math.max(target, NOISE);
    this.wholeTerms =
      costs.whole &&
      exponent === 1 &&
      [costs.demand, siting.openingCosts].every((values) => values.every(Number.isInteger));
  }

  get cost(): number {
    return this.plan.cost;
  }

  get gap(): number {
    const { cost } = this.plan;
    return cost === 0 ? 0 : Math.max(0, 1 - this.lowerBound / cost);
  }

  /** Whether the target is proven, or else that no plan serves everyone. */
  get reached(): boolean {
    return this.lowerBound >= this.cutoff;
  }

  get outOfScale(): boolean {
    return this.strays(this.plan);
  }

  /** Any better plan that serves everyone costs at most this. */
  get worthLookingBelow(): number {
    const { cost, unserved } = this.plan;
    return unserved > 0 ? this.siting.penalty / 2 : this.whole ? cost - 1 : cost;
  }

  /** The bound that would end the search. */
  get cutoff(): number {
    const { cost, unserved } = this.plan;
    if (unserved > 0) return 0.6 * this.siting.penalty;
    const cutoff = cost * (1 - this.target);
    return this.whole ? Math.min(cutoff, Math.ceil(cutoff) - 0.999) : cutoff;
  }

  take(plan: Plan): void {
    if (plan.cost <= this.plan.cost && plan.open !== this.plan.open)
      this.plan = copyInto(this.plan, plan);
  }

  consider(open: Uint32Array): void {
    this.costs.workspace.scoped(() => this.take(evaluate(this.costs, this.siting, open)));
  }

  /** Takes a bound on all plans better than the best. With `priced`, all of their columns have been seen. */
  raise(bound: number, priced = true): void {
    this.priced ||= priced;
    const rounded = this.whole ? Math.ceil(bound) : bound;
    if (rounded > this.lowerBound) this.lowerBound = Math.min(rounded, this.plan.cost);
  }

  /** Tells the caller how things stand, and looks at the clock. */
  announce(phase: string): void {
    const { cost, unserved } = this.plan;
    const lowerBound = Math.min(cost, this.lowerBound) * this.unit;
    this.costs.clock.progress = {
      phase,
      cost: unserved > 0 ? undefined : cost * this.unit,
      lowerBound,
    };
    this.costs.clock.check();
  }

  private get whole(): boolean {
    return this.priced && this.wholeTerms && this.costs.whole && this.plan.cost < 1e12;
  }
}
