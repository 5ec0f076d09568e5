// The outer loop under capacities. Rounds raise the Lagrangian bound. The relaxation then leads the
// search: by branching if the candidates are few, and else by diving.
import { sumOf } from '../problem/sums.js';
import type { Ending } from '../solver/solver.js';
import type { Best } from './best.js';
import { ANNEALING, DIVE, EFFORT, TREE, VOLUME } from './budgets.js';
import { Columns } from './columns.js';
import { dive } from './dive.js';
import type { Effort } from './effort.js';
import type { Model } from './model.js';
import type { Plans } from './plans.js';
import type { Relaxation } from './relaxation.js';
import { swapSites } from './swaps.js';
import { Tree } from './tree.js';
import type { Iterate } from './volume.js';

/** By then the fractional y is worth a plain rounding, which gives the steps a nearer aim. */
const ROUNDING_ROUND = 3;
/** The rounds after the first search, with its plan as their aim, before the branching starts. */
const ROUNDS_AFTER = 2;
/** The most rounds beyond the budget. */
const EXTRA_ROUNDS = 2;

export class CapacitySolver {
  private readonly columns: Columns;
  private readonly iterate: Iterate;
  private rounds = 0;
  private searches = 0;
  private extraRounds = 0;
  private lastBound = -Infinity;
  /** The work of all dives, and of the last. */
  private diving = { all: 0, last: 0 };

  constructor(
    private readonly model: Model,
    private readonly best: Best,
    private readonly plans: Plans,
    private readonly effort: Effort,
    start: { open: Uint32Array; duals: Float64Array },
  ) {
    this.columns = new Columns(model, start.open, plans.guess.prices);
    this.iterate = {
      duals: start.duals,
      direction: new Float64Array(model.clients),
      stride: VOLUME.stride.first,
    };
  }

  solve(): Ending {
    for (;;) {
      const ending = this.best.reached
        ? 'gap'
        : this.model.costs.workspace.scoped(() => this.round());
      if (ending) return ending;
    }
  }

  /** Undefined to go on. */
  private round(): Ending | undefined {
    const { model, best, plans, columns, effort } = this;
    best.announce('bounding');
    const relaxation = columns.relax(this.iterate, best.plan?.open ?? []);
    if (this.rounds++ === 0) this.begin(relaxation);
    // A core whose bound passes the cost of a plan is out of date, and further steps only lead the duals astray.
    const bound = relaxation.run(
      VOLUME.steps,
      best.target,
      columns.complete ? best.cutoff : best.cost,
    );
    const settled =
      Math.abs(bound - this.lastBound) <=
      EFFORT.settled * Math.min(EFFORT.widestGap * bound, best.cost - bound);
    const ripe = settled || effort.isTimeToSearch(this.rounds);
    this.lastBound = bound;
    best.raise(columns.conclude(relaxation, ripe));
    plans.guess.duals = this.iterate.duals;
    if (best.reached) return 'gap';

    const branching = columns.complete && relaxation.sites.length <= TREE.sites;
    // Where opening costs decide, the branching chooses the sites, and moving them only distracts a packing.
    if (model.whole && columns.complete && !(branching && model.k === undefined))
      plans.favoured = {
        sites: relaxation.favoured(ANNEALING.spare * relaxation.choice.chosen.length + 10),
        limits: relaxation.caps,
      };
    if (!ripe) {
      if (this.rounds === ROUNDING_ROUND && !branching && model.clients <= DIVE.earlyUpTo)
        plans.relocate(dive(model, relaxation, best.target, 0, 0), 2);
      return undefined;
    }

    best.announce('searching');
    if (this.searches++ === 0 || !branching) this.search(relaxation, branching);
    if (branching && this.searches > ROUNDS_AFTER) return this.branch(relaxation);
    // A check of all candidates sometimes loses much of the bound, which the next round wins back.
    const lagging = bound - best.lowerBound > EFFORT.lag * (best.cost - best.lowerBound);
    const ending = effort.ending();
    return ending === 'effort-limit' && lagging && this.extraRounds++ < EXTRA_ROUNDS
      ? undefined
      : ending;
  }

  /** With every pair at hand, a bound can prove that there is no plan, and may be rounded up. */
  private begin(relaxation: Relaxation): void {
    const { model, best } = this;
    const { penalty, openingCosts, split } = model;
    const { index, cost } = relaxation.pairs;
    relaxation.start();
    if (!this.columns.dense) return;
    const dearest = penalty.map((most) => (most < Infinity ? most : 0));
    index.forEach((j, entry) => (dearest[j] = Math.max(dearest[j], cost[entry])));
    best.ceiling = sumOf(openingCosts) + sumOf(dearest);
    best.integral =
      !split &&
      best.ceiling < 1e12 &&
      [cost, openingCosts, penalty].every((values) =>
        values.every((value) => value === Math.floor(value)),
      );
  }

  private search(relaxation: Relaxation, branching: boolean): void {
    const { model, best, plans, effort, diving } = this;
    const before = effort.work;
    const share = model.whole && best.plan ? DIVE.again.whole : DIVE.again.split;
    const noise = diving.all === 0 ? 0 : DIVE.noise;
    if (!model.binding) {
      const open = best.plan?.open.length
        ? best.plan.open
        : dive(model, relaxation, best.target, 0, noise);
      plans.relocate(swapSites(model, relaxation, open, noise), 1);
      diving.all += effort.work - before;
    } else if (
      diving.all === 0 ||
      (diving.all < share * before && before + diving.last < effort.budget)
    ) {
      const open = dive(
        model,
        relaxation,
        best.target,
        this.columns.complete ? DIVE.steps : DIVE.coreSteps,
        noise,
      );
      plans.improve(
        open,
        () =>
          effort.work <
          (best.gap > EFFORT.acceptable ? 2 * Math.max(effort.budget, before) : effort.budget),
      );
      diving.all += diving.last = effort.work - before;
    }
    // Annealing takes turns with the rounds, each half as long as all before it.
    for (
      const until = 1.5 * effort.work;
      model.whole && !branching && effort.work < until && !effort.ending();
    ) {
      best.announce('searching');
      plans.reheat(2);
    }
  }

  private branch(relaxation: Relaxation): Ending {
    const { model, best, plans, effort } = this;
    const tree = new Tree(model, relaxation, best, plans);
    for (; ; best.raise(tree.bound)) {
      const ending = effort.ending() ?? (tree.ended && !model.whole ? 'effort-limit' : undefined);
      if (ending) return ending;
      best.announce('branching');
      const packing =
        model.whole && (tree.ended || (plans.hungry && model.random() < TREE.repacking));
      if (!packing) tree.advance();
      else if (model.random() < 0.5) plans.repack();
      else plans.reheat(ANNEALING.hottest);
    }
  }
}
