// The outer loop of `cover`. Turns of the relaxation, of a search and of branching follow each other,
// each longer than the last.
import { identityOrder } from '@facloc/core/internal';
import type { Duals } from '../bounds/lagrangian.js';
import { sumOf } from '../problem/sums.js';
import type { Ending } from '../solver/solver.js';
import { Annealing } from './annealing.js';
import { Bounds } from './bounds.js';
import { ANNEALING, RELAXATION, TURNS } from './budgets.js';
import { FullCover } from './full-cover.js';
import type { Best, Model } from './model.js';
import type { Pace } from './pace.js';
import { restrict } from './sets.js';

export class CoverSolver {
  private bounds: Bounds;
  /** The clients that the bounds look at, if not all. */
  private mask: Float64Array | undefined;
  private readonly partial: boolean;
  private annealing: Annealing | undefined;
  private fullCover: FullCover | undefined;

  /** `best` must hold a plan. */
  constructor(
    private readonly model: Model,
    private readonly best: Best,
    private readonly pace: Pace,
  ) {
    this.bounds = new Bounds(model, best);
    this.partial = model.k !== undefined || model.allowed > 0;
  }

  /** Those that gave the best bound of the relaxation. */
  get duals(): Duals {
    const { values, multiplier } = this.bounds.solution;
    let at = 0;
    return { values: this.mask?.map((own) => own && values[at++]) ?? values, multiplier };
  }

  solve(): Ending {
    const { model, best, pace } = this;
    const { meter } = model;
    pace.announce('bounding');
    if (!this.partial) this.followWatched();
    const share = this.partial ? TURNS.bounding : TURNS.boundingAll / 2;
    this.bounds.relax(meter.work + share * (pace.budget() - meter.work), RELAXATION.firstProgress);
    this.bounds.round();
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
      if (!this.partial && left > pace.budget() / 2) this.followWatched();
      const { bounds } = this;
      bounds.settled &&= turn > 0;
      bounds.relax(
        meter.work + (this.partial ? TURNS.bounding : TURNS.boundingAll) * work,
        RELAXATION.progress,
      );
      if (!bounds.settled) continue;
      pace.announce('branching');
      bounds.branch(meter.work + work);
    }
    return 'gap';
  }

  private search(work: number): void {
    const { model, best, partial } = this;
    const { k, weights, meter } = model;
    if (partial) {
      this.annealing ??= new Annealing(model, best, this.core(), this.bounds.solution.y);
      this.annealing.whole(TURNS.whole * work);
      this.annealing.regions((1 - TURNS.whole) * work);
    }
    const nearlyAll =
      k !== undefined && best.lowerBound === 0 && best.cost < TURNS.nearlyAll * sumOf(weights);
    if (nearlyAll || !partial)
      (this.fullCover ??= new FullCover(model, best)).search(meter.work + work);
  }

  /** The clients that the search watches are the hard ones. They bound the cost about as well as all, and far sooner. */
  private followWatched(): void {
    const { model, best } = this;
    const { mask } = (this.fullCover ??= new FullCover(model, best));
    if (!mask.includes(0) || sumOf(mask) <= TURNS.renewal * (this.mask ? sumOf(this.mask) : 0))
      return;
    const sets = restrict(model.sets, identityOrder(model.sets.count), mask);
    this.bounds = new Bounds({ ...model, sets, weights: mask.filter(Boolean) }, best);
    this.mask = mask;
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
