// From a checked problem with limits to its best plan and bound.
import { KNAPSACK_ROOM, createRandom, type Run } from '@facloc/core/internal';
import { fromInput } from '../costs/numbering.js';
import { ENTRY_BYTES } from '../lists/lists.js';
import { sumAt, sumOf } from '../problem/sums.js';
import { overloadOf, type Limits } from '../problem/limits.js';
import type { Problem } from '../problem/problem.js';
import { describeSites, reportPlan, type Report } from '../problem/report.js';
import type { Clock } from '../solver/clock.js';
import { withCosts } from '../solver/solve.js';
import type { Ending } from '../solver/solver.js';
import { Best } from './best.js';
import { ANNEALING, EFFORT, ROOM } from './budgets.js';
import { Effort } from './effort.js';
import { findFlows } from './flows.js';
import { checkWholeClients, noPlanError, shortageError } from './infeasible.js';
import { TRACE, modelOf, type Model } from './model.js';
import { Plans } from './plans.js';
import { CapacitySolver } from './solver.js';
import { firstDuals, firstSites } from './start.js';

/** The bytes for each pair, in the relaxation and in a packing, and those for each client beyond the solver's without capacities. */
const BYTES = { perPair: 40, perClient: 150 };

/** The best sites without limits are worth trying if less than this share of the load is too much for them. */
const NEARLY_FITS = 0.05;

function withModel<R>(
  problem: Problem,
  limits: Limits,
  run: Run,
  clock: Clock,
  job: (model: Model) => R,
): R {
  const { space } = problem;
  const demand = problem.demand.map((value) => value || TRACE);
  const knapsacks =
    16 * run.backend.threads * (space.clientCount + space.candidateCount + 2 * KNAPSACK_ROOM);
  const bytes = BYTES.perPair * ROOM.pairs(space) + BYTES.perClient * space.clientCount + knapsacks;
  return withCosts(
    { ...problem, demand },
    run,
    clock,
    ROOM.entries(space) + Math.ceil(bytes / ENTRY_BYTES),
    (costs) =>
      job(clock.finish(() => modelOf(problem, limits, costs, createRandom(run.seed, 'capacity')))),
  );
}

export interface Outcome {
  plan: Report;
  lowerBound: number;
  /** Undefined if the clock struck first. */
  ending: Ending | undefined;
}

/** Throws if it finds no plan. `relaxed` is what is known of the problem without its limits, and the first plan adds to the sites `from`. */
export function solveWithLimits(
  problem: Problem,
  limits: Limits,
  run: Run,
  clock: Clock,
  gap: number,
  { relaxed, from = problem.keepOpen }: { relaxed?: Outcome; from?: Uint32Array },
): Outcome {
  return withModel(problem, limits, run, clock, (model) => {
    const { numbering, candidates } = model.costs;
    checkWholeClients(problem, model);
    const best = new Best(model, gap);
    const plans = new Plans(model, best);
    const unlimited = relaxed && fromInput(numbering, relaxed.plan.open).sort();
    const start = clock.finish(() => {
      clock.progress = { phase: 'searching' };
      const open = firstSites(model, fromInput(numbering, from));
      const flows = plans.relocate(open, 0);
      const all = flows ?? findFlows(model, candidates, plans.guess, false);
      if (!('cost' in all) && all.proven) throw shortageError(problem, limits, model, all);
      if (!flows && 'cost' in all && model.k === undefined) plans.consider(candidates, false);
      const duals = unlimited
        ? firstDuals(model, unlimited, undefined)
        : firstDuals(model, flows?.open ?? open, flows?.site);
      // Where there is too little room for all, a client is worth nearly what leaving it out costs.
      if (flows && sumAt(model.capacity, flows.open) < sumOf(model.load))
        flows.duals.forEach((dual, j) => (duals[j] = Math.max(duals[j], dual)));
      return { open: flows?.open ?? open, duals };
    });
    best.raise(relaxed?.lowerBound ?? 0);
    const ending = clock.attempt(() => {
      if (
        unlimited &&
        overloadOf(limits, describeSites(problem, relaxed.plan)) < NEARLY_FITS * sumOf(problem.load)
      )
        plans.relocate(unlimited, 2);
      const ending = new CapacitySolver(model, best, plans, new Effort(model, best), start).solve();
      if (best.plan && !model.whole) plans.consider(best.plan.open, true);
      return ending;
    });
    if (!best.plan) throw noPlanError(model, best.reached);
    return {
      plan: reportPlan(problem, numbering, best.plan),
      lowerBound: best.lowerBound,
      ending: best.reached ? 'gap' : ending,
    };
  });
}

/** The cost of exactly the sites to keep open: Infinity if they cannot serve everyone. Throws if it cannot tell. */
export function costWithLimits(problem: Problem, limits: Limits, run: Run, clock: Clock): number {
  return withModel(problem, limits, run, clock, (model) => {
    const best = new Best(model, 0);
    const plans = new Plans(model, best);
    const effort = new Effort(model, best, EFFORT.evaluating);
    const floor = plans.consider(model.keepOpen.slice().sort(), true);
    if (floor === Infinity) return Infinity;
    best.raise(floor);
    while (model.whole && !effort.ending()) {
      if (model.random() < 0.2) plans.repack();
      else plans.reheat(ANNEALING.hottest);
    }
    if (!best.plan) throw noPlanError({ ...model, k: undefined }, false);
    return reportPlan(problem, model.costs.numbering, best.plan).cost;
  });
}
