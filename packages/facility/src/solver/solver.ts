// The outer loop of `locate`. It works on ever finer aggregations of the clients, round by round,
// and checks the duals against the full problem whenever that may end the search.
import { Pricer } from '../bounds/lagrangian.js';
import type { Cheapest } from '../bounds/plain-bound.js';
import { drawClients } from '../construct/draws.js';
import type { Costs } from '../costs/costs.js';
import { withoutCopies } from '../lists/copies.js';
import { Candidates } from '../lists/core.js';
import type { Best } from './best.js';
import { BRANCHING, CORE, LEVELS, ROUND, sitesFor } from './budgets.js';
import type { Effort } from './effort.js';
import { Ladder } from './ladder.js';
import { OutOfRoom, type Context, type Level } from './level.js';
import { Rounds, type Bounding } from './rounds.js';

export type Ending = 'gap' | 'no-improvement' | 'effort-limit';

/** What the search for one k hands on to that for the next. Its duals are no better a start than those of the new plan. */
export interface Warm {
  open?: Uint32Array;
  /** The sites that its relaxation opened. */
  core?: Uint32Array;
}

/** What follows a round: an ending, a finer level, one last round on the real clients, or a new scale. */
type NextStep = Ending | 'refine' | 'polish' | 'rescale';

export class Solver {
  /** The sites of the last level. They may be better than the best plan. */
  open: Uint32Array;
  private readonly pricer: Pricer;
  private readonly context: Context;
  private readonly rounds: Rounds;
  private readonly ladder: Ladder;
  /** What a check of the full problem takes, and the work when the last one ended. */
  private check = { work: Infinity, ended: 0 };
  private readonly started = performance.now();

  constructor(
    private readonly costs: Costs,
    shared: Omit<Context, 'candidates'>,
    private readonly best: Best,
    cheapest: Cheapest,
    private readonly effort: Effort,
    core: Iterable<number> = [],
  ) {
    this.open = best.plan.open;
    this.pricer = new Pricer(costs, shared.siting);
    const alive = withoutCopies(
      costs,
      shared.siting,
      this.open,
      shared.exponent === 1 ? best.lowerBound : 0,
    );
    this.context = {
      ...shared,
      candidates: new Candidates(costs.workspace, costs.candidates.length, alive, this.pricer),
    };
    this.rounds = new Rounds(this.context, this.pricer);
    this.seedCore(cheapest);
    for (const site of core) this.context.candidates.add(site);
    this.ladder = new Ladder(costs, this.context, best.plan);
  }

  get core(): Uint32Array {
    const { candidates } = this.context;
    return candidates.core(this.open).filter((site) => candidates.meanY[site] > 0);
  }

  private get work(): number {
    return this.costs.workspace.ownWork;
  }

  /** Undefined if the costs have left the range of their scale. */
  solve(): Ending | undefined {
    try {
      let next: NextStep = 'refine';
      while (next === 'refine' || next === 'polish') {
        const exact: boolean = next === 'polish';
        next = this.costs.workspace.scoped(() => this.workOn(this.ladder.next(this.open, exact)));
      }
      return next === 'rescale' ? undefined : next;
    } catch (error) {
      if (error instanceof OutOfRoom) return 'effort-limit';
      throw error;
    }
  }

  /** The first core lies where the clients pay. Samples always hold the places of large demand. */
  private seedCore(cheapest: Cheapest): void {
    const { costs } = this;
    const { candidates, random } = this.context;
    const count = sitesFor(CORE.first, this.open.length);
    if (candidates.alive.length <= 2 * count)
      candidates.alive.forEach((site) => candidates.add(site));
    else drawClients(this.best.plan.paid, count, random, (j) => candidates.add(cheapest.site[j]));
    drawClients(costs.demand, count, random, (j) => candidates.favour(cheapest.site[j]));
  }

  private workOn(level: Level): NextStep {
    const { best, rounds } = this;
    this.effort.reset(this.work);
    rounds.beginLevel();
    for (this.adopt(level); !best.reached;) {
      if (best.outOfScale) return 'rescale';
      if (level.outdated) level.restart();
      const begun = this.work;
      best.announce('bounding');
      const bounding = rounds.raiseBound(level);
      if (bounding.complete) this.accept(bounding.pricing.bound, bounding.work);
      if (best.reached) break;
      best.announce('searching');
      rounds.lowerCost(
        level,
        best.target,
        this.effort.budget(rounds.gapOf(level), true) - this.work,
      );
      this.adopt(level);
      const next = best.reached ? 'gap' : this.judge(level, bounding, this.work - begun);
      if (next === 'refine' || next === 'polish') this.ladder.leave(level);
      if (next) return next;
    }
    return 'gap';
  }

  private adopt(level: Level): void {
    this.open = level.plan.open;
    if (level.exact) this.best.take(level.plan);
  }

  /** Checks the full problem if that is due, and applies the rule for stopping. Undefined to go on. */
  private judge(level: Level, bounding: Bounding, roundWork: number): NextStep | undefined {
    const { best, effort, rounds } = this;
    const { candidates, room } = this.context;
    const { error } = level;
    const levelGap = rounds.gapOf(level);
    const stalled = effort.stalled(levelGap, this.work, roundWork);
    const done =
      stalled ||
      levelGap < LEVELS.doneGap * error ||
      (rounds.count > 1 && rounds.closed < LEVELS.doneProgress * error);
    const refine = error > 0 && done && LEVELS.growth.most * level.entries < room.entryGroup.length;
    const last = stalled && !refine;

    const expected = levelGap + LEVELS.errorInGap * error;
    const nextWork = (refine ? LEVELS.growth.most : 1) * roundWork;
    const checking =
      !bounding.complete && (last || this.checkIsDue(level, expected, bounding, nextWork));
    if (checking) this.checkFullProblem(level, expected);
    if (best.reached) return 'gap';
    if (!checking && !bounding.complete) return refine ? 'refine' : undefined;

    const few = level.exact && candidates.fewBeside(this.open);
    if (this.work >= effort.budget(best.gap, few)) {
      const polishing = LEVELS.polishPerPair * this.costs.clients * candidates.alive.length;
      return error > 0 && polishing < this.work ? 'polish' : 'effort-limit';
    }
    if (refine) return 'refine';
    const ripe =
      (rounds.settled || stalled) && level.age >= BRANCHING.afterRounds && !level.outdated;
    const ending = few && ripe ? this.branch(level) : undefined;
    return ending ?? (!last ? undefined : error > 0 ? 'effort-limit' : 'no-improvement');
  }

  /** It is due when it may end the search, and now and then to renew the pool. `gap` is what it should show. */
  private checkIsDue(
    level: Level,
    gap: number,
    { workPerPair }: Bounding,
    nextWork: number,
  ): boolean {
    const { clients, clock } = this.costs;
    const perClient = Math.min(
      ROUND.checkPerClient,
      workPerPair * this.context.candidates.alive.length,
    );
    const checkWork = Math.min(this.check.work, perClient * clients);
    const since = this.work - this.check.ended;
    if (this.check.ended > 0 && since <= checkWork / 2) return false;
    const now = performance.now();
    const pace = (now - this.started) / this.work;
    return (
      gap <= this.best.target ||
      this.work + checkWork >= this.effort.budget(gap) ||
      now + 2 * pace * (checkWork + nextWork) > clock.deadline ||
      (level.exact && since > ROUND.recheck * checkWork)
    );
  }

  /** Evaluates the plan and prices every living site, on the real clients. */
  private checkFullProblem(level: Level, gap: number): void {
    const { costs, best } = this;
    const { candidates } = this.context;
    const before = this.work;
    if (!level.exact) best.consider(this.open);
    best.announce('bounding');
    const tolerance = ROUND.tolerance.check * Math.min(0.05, gap);
    const pricing = costs.workspace.scoped(() =>
      this.pricer.price(costs, this.ladder.realDuals(level), candidates.alive, tolerance, true),
    );
    candidates.renew(pricing, new Uint32Array(0), sitesFor(CORE.added, this.open.length));
    this.accept(pricing.bound, this.work - before);
  }

  /** Takes the bound from a pricing of the full problem, and drops the sites that it rules out. */
  private accept(bound: number, work: number): void {
    const { best } = this;
    const { candidates } = this.context;
    best.raise(bound);
    candidates.eliminate([best.plan.open, this.open], best.worthLookingBelow - bound);
    candidates.refill();
    this.check = { work, ended: this.work };
  }

  /** Undefined if the lists are too large for it, or if the rounds should have another turn. */
  private branch(level: Level): Ending | undefined {
    const { best } = this;
    const { cost } = best;
    const budget = this.effort.budget(best.gap, true);
    // A search finds a way to serve everyone sooner, and only branching proves that there is none.
    const turn = best.plan.unserved > 0 ? 1.5 * this.work : Infinity;
    const ending = this.costs.workspace.scoped(() => {
      const branching = level.branching(best);
      for (; branching && !best.reached; best.raise(branching.bound)) {
        if (branching.ended || this.work >= budget) return 'effort-limit';
        // Its steps are scaled to the plan that it began with.
        if (best.cost < cost / 2 || this.work > turn) return undefined;
        best.announce('branching');
        branching.advance();
      }
      return branching && 'gap';
    });
    level.consider(best.plan.open);
    this.adopt(level);
    return ending;
  }
}
