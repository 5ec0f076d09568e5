// When a covering search ends. Without a time limit it follows the rule of `locate`: work goes on while
// the gap that is left is worth it. Under one it goes on for as long as the gap is closing.
import type { Costs } from '../costs/costs.js';
import { Effort } from '../solver/effort.js';
import type { Ending } from '../solver/solver.js';
import { PACE } from './budgets.js';

/** What a solver needs from its caller. */
export interface Pace {
  /** The reading of the meter at which to stop, as things stand. It is finite. */
  budget(): number;
  announce(phase: string): void;
}

export class Budget {
  private readonly effort: Effort;
  private readonly begun: number;
  private readonly deadline: number;
  /** The gap, and the work that was spent when it last shrank notably. */
  private mark = { gap: Infinity, work: 0 };

  /** `share` scales the work that a gap is worth. Of the time that a limit leaves, the search gets `timeShare`. */
  constructor(
    private readonly costs: Costs,
    share: number,
    timeShare = 1,
  ) {
    this.effort = new Effort(costs, share);
    this.begun = costs.workspace.ownWork;
    this.deadline = performance.now() + timeShare * (costs.clock.deadline - performance.now());
  }

  /** Says why the budget has run out. If that is the time limit, it is undefined and the clock says so. */
  ending(): Ending | undefined {
    if (performance.now() < this.deadline)
      return this.deadline < Infinity ? 'no-improvement' : 'effort-limit';
    this.costs.clock.stop ??= 'time-limit';
    return undefined;
  }

  /** The reading of the meter at which to stop. */
  at(gap: number): number {
    const { workspace, clients, candidates } = this.costs;
    const usual = Math.min(
      PACE.least + PACE.perPair * clients * candidates.length,
      this.effort.budget(gap, true),
    );
    if (this.deadline === Infinity) return this.begun + usual;
    if (gap < (1 - PACE.notable) * this.mark.gap)
      this.mark = { gap, work: workspace.ownWork - this.begun };
    return performance.now() >= this.deadline
      ? 0
      : this.begun + PACE.patience * Math.max(this.mark.work, usual / 2);
  }
}
