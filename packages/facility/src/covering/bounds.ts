// The bound of a covering problem: by the relaxation, and then by branching on the sets that are left.
import { Branching } from '../bounds/branching.js';
import { RELAXATION } from './budgets.js';
import type { Best, Model } from './model.js';
import { Relaxation, lagrangianBound, type Solution } from './relaxation.js';
import { restrict } from './sets.js';

export class Bounds {
  /** The solution of the relaxation that gave the best bound. */
  solution: Solution;
  /** At least what opening each set adds to that bound. */
  reduced: Float64Array;
  /** Whether the relaxation has hardly risen of late. */
  settled = false;
  private readonly relaxation: Relaxation;
  private bound = -Infinity;
  private mark = -Infinity;
  private rounds = 0;
  private branching: Branching | undefined;

  constructor(
    private readonly model: Model,
    private readonly best: Best,
  ) {
    this.relaxation = new Relaxation(model, best);
    this.solution = this.relaxation.state;
    this.reduced = new Float64Array(model.sets.count);
  }

  /** Goes on until the meter passes `until`, or some rounds close less than this share of the gap. */
  relax(until: number, progress: number): void {
    const { model, best, relaxation } = this;
    const sums = new Float64Array(model.sets.count);
    while (!best.reached && !this.settled) {
      const mean = relaxation.step();
      const { bound, threshold } = lagrangianBound(
        model,
        relaxation.price(mean, sums),
        sums,
        model.sets.clients,
      );
      if (bound > this.bound) {
        [this.bound, this.solution] = [bound, mean];
        this.reduced = sums.map((sum, set) => model.openingCosts[set] + threshold - sum);
        best.raise(bound);
      }
      if (++this.rounds % RELAXATION.rounds === 0) {
        this.settled = this.bound - this.mark < progress * (best.cutoff - this.bound);
        this.mark = this.bound;
      }
      if (model.meter.work >= until) return;
    }
  }

  /** Offers a plan that follows the relaxation. */
  round(): void {
    this.relaxation.round(this.solution);
  }

  /** The sets of the best plan, and those that a better one may have. */
  alive(): Uint32Array {
    const { best, bound, reduced } = this;
    const open = new Set(best.open);
    const limit = best.cost - 0.999 * best.grain;
    return this.relaxation.sites.filter((set) => open.has(set) || bound + reduced[set] <= limit);
  }

  /** Branches until the meter passes `until`, if few enough sets are alive. */
  branch(until: number): void {
    const { best, model } = this;
    const branching = best.reached ? undefined : (this.branching ??= this.startBranching());
    while (branching && !best.reached && !branching.ended && model.meter.work < until) {
      branching.advance();
      best.raise(branching.bound);
    }
  }

  private startBranching(): Branching | undefined {
    const { model, best } = this;
    const alive = this.alive();
    if (alive.length > RELAXATION.branchingSets) return undefined;
    const own = (values: Float64Array): Float64Array =>
      Float64Array.from(alive, (set) => values[set]);
    const incumbent = {
      open: best.open.map((set) => alive.indexOf(set)),
      get cost() {
        return best.cost;
      },
      get cutoff() {
        return best.cutoff;
      },
      consider: (open: Uint32Array) => best.consider(open.map((at) => alive[at])),
    };
    const relaxation = new Relaxation(
      {
        ...model,
        sets: restrict(model.sets, alive),
        openingCosts: own(model.openingCosts),
        k: model.k && Math.min(model.k, alive.length),
      },
      incumbent,
      RELAXATION.nodeSteps,
    );
    const { values, y, multiplier } = this.relaxation.state;
    Object.assign(relaxation.state, { values: values.slice(), y: own(y), multiplier });
    return new Branching(relaxation, best.lowerBound, incumbent);
  }
}
