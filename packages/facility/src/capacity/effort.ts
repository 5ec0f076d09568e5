// The rule for when to stop: work goes on while the gap that is left is worth it. Under a time limit
// it goes on beyond that, for as long as the gap is closing.
import type { Ending } from '../solver/solver.js';
import type { Best } from './best.js';
import { EFFORT } from './budgets.js';
import type { Model } from './model.js';

export class Effort {
  private readonly started = performance.now();
  /** The gap and the work when the gap last shrank notably. */
  private mark = { gap: Infinity, work: 0 };

  /** `share` scales the work that a gap is worth. */
  constructor(
    private readonly model: Model,
    private readonly best: Best,
    private readonly share = 1,
  ) {}

  get work(): number {
    return this.model.costs.workspace.ownWork;
  }

  get budget(): number {
    return this.model.costs.clock.deadline < Infinity ? Infinity : this.usual;
  }

  /** Whether the bound has had its share, after this many rounds. */
  isTimeToSearch(rounds: number): boolean {
    const { deadline } = this.model.costs.clock;
    const late = performance.now() - this.started > EFFORT.bounding * (deadline - this.started);
    return late || (rounds >= EFFORT.rounds && this.work > EFFORT.bounding * this.usual);
  }

  /** Undefined to go on. */
  ending(): Ending | undefined {
    const { work, best } = this;
    if (best.reached) return 'gap';
    if (best.gap < (1 - EFFORT.notable) * this.mark.gap) this.mark = { gap: best.gap, work };
    if (work >= this.budget) return 'effort-limit';
    return work > 4 * Math.max(this.usual, this.mark.work) ? 'no-improvement' : undefined;
  }

  private get usual(): number {
    const { clients, capacity } = this.model;
    const worth =
      Math.min(this.best.gap, EFFORT.widestGap) *
      (EFFORT.perGap + EFFORT.perGapAndClient * clients);
    return Math.min(
      EFFORT.perPair * clients * capacity.length,
      Math.max(EFFORT.least, this.share * worth),
    );
  }
}
