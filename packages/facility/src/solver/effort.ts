// The rule for when to stop: work goes on while the gap that is left is worth it, and is closing.
import type { Costs } from '../costs/costs.js';
import { EFFORT } from './budgets.js';

export class Effort {
  /** The work that a gap of 100% would be worth. */
  private readonly worth: number;
  /** The gap and the work when the gap last shrank notably. */
  private mark = { gap: Infinity, work: 0 };

  /** `share` scales the budget. It is Infinity where the caller has set a limit in seconds instead. */
  constructor(
    private readonly costs: Costs,
    share: number,
  ) {
    this.worth = share * (EFFORT.perGap + EFFORT.perGapAndClient * costs.clients);
  }

  /** The work after which a gap of this size is not pursued. */
  budget(gap: number, fewSitesLeft = false): number {
    if (this.worth === Infinity) return Infinity;
    const reading = Math.max(EFFORT.least, EFFORT.perReading * this.costs.workspace.unavoidable);
    const least = Math.min(
      EFFORT.nearProof,
      fewSitesLeft || gap < EFFORT.nearGap ? Infinity : reading,
    );
    return Math.max(least, Math.min(gap - EFFORT.freeGap, EFFORT.widestGap) * this.worth);
  }

  /** Forgets the gaps so far, which are not comparable with those to come. */
  reset(work: number): void {
    this.mark = { gap: Infinity, work };
  }

  /** Notes a gap. True if it has hardly shrunk over half of all work, and over many rounds. */
  stalled(gap: number, work: number, roundWork: number): boolean {
    if (gap < (1 - EFFORT.notable) * this.mark.gap) this.mark = { gap, work };
    const patience = Math.min(EFFORT.longestWait, EFFORT.patience * roundWork);
    return work - this.mark.work > Math.max(this.mark.work, patience, 4 * roundWork);
  }
}
