// From a checked problem to its best plan and bound: sets up the costs, and runs the stages.
import { LANES, LEAF, createRandom, type Run } from '@facloc/core/internal';
import { cheapestSites, findCheapest, plainBound } from '../bounds/plain-bound.js';
import { startingPlan } from '../construct/start.js';
import type { Costs } from '../costs/costs.js';
import { ENTRY_BYTES, roomForEntries } from '../lists/lists.js';
import type { Goal } from '../problem/options.js';
import { copyInto, evaluate, type Plan, type Siting } from '../problem/plan.js';
import { sumAt, sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';
import { bestSingleSite } from '../search/one-site.js';
import { Best } from './best.js';
import { ENTRIES } from './budgets.js';
import type { Clock } from './clock.js';
import { Effort } from './effort.js';
import { betterScale, scaledSiting } from './scale.js';
import { Solver, type Ending, type Warm } from './solver.js';
import { withWorkspace } from './workspace.js';

export interface Outcome {
  plan: Plan;
  gap: number;
  /** Undefined if the clock struck first. */
  ending: Ending | undefined;
}

/** The bytes of all arrays that the stages hold at one time, besides those of the costs and the lists. */
const BYTES = { perClient: 310, perCandidate: 220, fixed: 1 << 16 };

/** The most list entries that a problem may use, and never more than it has. */
export function entryCapacity({ space }: Problem): number {
  const all = ((space.clientCount + LEAF) / LANES) * space.candidateCount;
  return Math.ceil(
    Math.min(all, ENTRIES.most, Math.max(ENTRIES.least, ENTRIES.perClient * space.clientCount)),
  );
}

/** Provides the costs of a problem, with room for lists of `entries`, for as long as `job` runs. */
export function withCosts<R>(
  { space, demand }: Problem,
  run: Run,
  clock: Clock,
  entries: number,
  job: (costs: Costs) => R,
): R {
  const clients = space.clientCount + LEAF;
  const candidates = space.candidateCount;
  const bytes =
    space.needs.bytes +
    BYTES.perClient * clients +
    BYTES.perCandidate * candidates +
    ENTRY_BYTES * entries +
    BYTES.fixed;
  return withWorkspace(
    run.backend,
    { bytes, clients, candidates, dims: space.needs.dims },
    (workspace) => job(space.costs(workspace, clock, demand)),
  );
}

/** No lists have more than `entries`. It starts from what `warm` holds, and leaves its own end there. */
export function solve(
  problem: Problem,
  costs: Costs,
  seed: string,
  goal: Goal & { entries: number },
  warm: Warm = {},
): Outcome {
  const room = roomForEntries(costs.workspace, goal.entries);
  const random = createRandom(seed, 'search');
  const { clock, workspace, numbering } = costs;
  const { power } = problem.space;
  const { exponent } = power.law();
  const kept = {
    site: workspace.take(Uint32Array, costs.clients),
    paid: workspace.take(Float64Array, costs.clients),
  };
  let open: Uint32Array | undefined;
  for (let scale = 1; ;) {
    const strays = (plan: Plan): boolean =>
      betterScale(problem, numbering, plan, scale) !== undefined;
    const outcome = workspace.scoped((): Outcome => {
      const siting = scaledSiting(problem, numbering, scale);
      costs.rescale(power.law(scale).scale);
      clock.progress = { phase: 'bounding' };
      const cheapest = findCheapest(problem, costs);
      clock.progress = { phase: 'radii' };
      const start = clock.finish(() => {
        const plan = open
          ? evaluate(costs, siting, open)
          : startingPlan(problem, costs, siting, cheapest, random, warm.open);
        return plan.unserved > 0 ? withPenalty(costs, siting, plan) : plan;
      });
      const unit = scale ** -power.exponent;
      const best = new Best(costs, siting, start, goal.gap, exponent, unit, strays);
      const free = (siting.k ?? Infinity) - siting.keepOpen.length;
      best.raise(
        free === 0 || siting.k === costs.candidates.length
          ? start.cost
          : plainBound(siting, cheapest.paid),
        false,
      );
      let solver: Solver | undefined;
      const ending = clock.attempt(() => {
        if (best.outOfScale) return undefined;
        if (best.reached) return 'gap';
        best.announce('searching');
        if (!costs.forbids && costs.demand.every((value) => value === 0))
          best.consider(cheapestSites(siting));
        if (free === 1) best.raise(workspace.scoped(() => bestSingleSite(costs, siting, best)));
        if (best.reached) return 'gap';
        solver = new Solver(
          costs,
          { siting, exponent, room, random },
          best,
          cheapest,
          new Effort(costs, goal.effort),
          warm.core,
        );
        return solver.solve();
      });
      if (warm.open) warm.core = solver?.core;
      const latest = solver?.open;
      if (latest && latest !== best.plan.open && !ending) clock.finish(() => best.consider(latest));
      return {
        plan: copyInto(kept, best.plan),
        gap: best.gap,
        ending: best.reached ? 'gap' : ending,
      };
    });
    warm.open = outcome.plan.open;
    const better = betterScale(problem, numbering, outcome.plan, scale);
    if (better === undefined) return outcome;
    // A bound in a scale that has lost the costs proves nothing.
    if (clock.stop) return { ...outcome, gap: 1, ending: undefined };
    [scale, open] = [better, outcome.plan.open];
  }
}

/** Sets the penalty for an unserved client above twice the cost of any plan that serves everyone. */
function withPenalty(costs: Costs, siting: Siting, { open }: Plan): Plan {
  // Until every column has been seen, a dearer pair may turn up.
  if (!costs.clock.stop) costs.workspace.scoped(() => costs.nearest(costs.candidates, 1));
  siting.penalty =
    2 * (sumAt(siting.openingCosts, costs.candidates) + sumOf(costs.demand) * costs.dearest()) || 1;
  return evaluate(costs, siting, open);
}
