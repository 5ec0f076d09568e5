// The outer loop of `cover`. Turns of the relaxation, of a search and of branching follow each other,
// each longer than the last.
import { sumOf } from '../problem/plan.js';
import type { Ending } from '../solver/solver.js';
import { Annealing } from './annealing.js';
import { Bounds } from './bounds.js';
import { ANNEALING, RELAXATION, TURNS } from './budgets.js';
import { FullCover } from './full-cover.js';
import type { Best, Model } from './model.js';
import type { Pace } from './pace.js';

export class CoverSolver {
  readonly bounds: Bounds;
  private annealing: Annealing | undefined;
  private fullCover: FullCover | undefined;

  /** `best` must hold a plan. */
  constructor(
    private readonly model: Model,
    private readonly best: Best,
    private readonly pace: Pace,
  ) {
    this.bounds = new Bounds(model, best);
  }

  solve(): Ending {
    const { model, best, bounds, pace } = this;
    const { meter } = model;
    pace.announce('bounding');
    bounds.relax(
      meter.work + TURNS.bounding * (pace.budget() - meter.work),
      RELAXATION.firstProgress,
    );
    bounds.round();
    const first = TURNS.perSet * model.sets.count;
    for (let turn = 0; !best.reached; turn++) {
      const left = pace.budget() - meter.work;
      if (left <= 0 && turn > 0) return 'effort-limit';
      const work = Math.max(
        TURNS.least,
        Math.min(left, first * 2 ** turn, TURNS.most * pace.budget()),
      );
      pace.announce('searching');
      this.search(work);
      pace.announce('bounding');
      bounds.settled &&= turn > 0;
      bounds.relax(meter.work + TURNS.bounding * work, RELAXATION.progress);
      if (!bounds.settled) continue;
      pace.announce('branching');
      bounds.branch(meter.work + work);
    }
    return 'gap';
  }

  private search(work: number): void {
    const { model, best } = this;
    const { k, allowed, weights, meter } = model;
    const partial = k !== undefined || allowed > 0;
    if (partial) {
      this.annealing ??= new Annealing(model, best, this.core());
      this.annealing.whole(TURNS.whole * work);
      this.annealing.regions((1 - TURNS.whole) * work);
    }
    const nearlyAll =
      k !== undefined && best.lowerBound === 0 && best.cost < TURNS.nearlyAll * sumOf(weights);
    if (nearlyAll || !partial)
      (this.fullCover ??= new FullCover(model, best)).search(meter.work + work);
  }

  /** The open sets, and those that the relaxation favours. */
  private core(): Uint32Array {
    const { best, bounds } = this;
    const { reduced, solution } = bounds;
    const limit = reduced.slice().sort()[ANNEALING.core * (best.open.length + 10)] ?? Infinity;
    const open = new Set(best.open);
    return bounds
      .alive()
      .filter((set) => open.has(set) || reduced[set] <= limit || solution.y[set] > 0);
  }
}
