// When a covering search ends. Without a time limit it follows the rule of `locate`: work goes on while
// the gap that is left is worth it. Under one it goes on for as long as the gap is closing.
import type { Costs } from '../costs/costs.js';
import { Effort } from '../solver/effort.js';
import type { Ending } from '../solver/solver.js';
import { PACE } from './budgets.js';

export class Budget {
  private readonly effort: Effort;
  private readonly begun: number;
  private readonly deadline: number;
  /** The gap, and the work that was spent when it last shrank notably. */
  private mark = { gap: Infinity, work: 0 };

  /** `effort` is Infinity under a time limit, of whose rest the search gets a `share`. */
  constructor(
    private readonly costs: Costs,
    private readonly timed: number,
    share = 1,
  ) {
    this.effort = new Effort(costs, PACE.share * Math.min(1, timed));
    this.begun = costs.workspace.ownWork;
    this.deadline = performance.now() + share * (costs.clock.deadline - performance.now());
  }

  /** What it means that the budget has run out. Undefined if the clock has struck. */
  get ending(): Ending | undefined {
    if (performance.now() >= this.costs.clock.deadline && !this.costs.clock.proceed()) return undefined;
    return this.timed === Infinity && performance.now() < this.deadline
      ? 'no-improvement'
      : 'effort-limit';
  }

  /** The reading of the meter at which to stop. */
  at(gap: number): number {
    const { workspace, clients, candidates } = this.costs;
    const usual = Math.min(
      PACE.least + PACE.perPair * clients * candidates.length,
      this.effort.budget(gap, true),
    );
    if (this.timed < Infinity) return this.begun + usual;
    if (gap < (1 - PACE.notable) * this.mark.gap)
      this.mark = { gap, work: workspace.ownWork - this.begun };
    return performance.now() >= this.deadline
      ? 0
      : this.begun + Math.max(usual, PACE.patience * Math.max(this.mark.work, usual / 2));
  }
}
