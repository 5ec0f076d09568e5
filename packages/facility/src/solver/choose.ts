// Takes a checked problem to the solver that it needs.
import type { Run } from '@facloc/core/internal';
import { checkCapacity } from '../capacity/infeasible.js';
import { solveWithLimits, type Outcome } from '../capacity/solve.js';
import { coarseStart } from '../construct/coarse-start.js';
import { mettuPlaxton } from '../construct/mettu-plaxton.js';
import { findRadii } from '../construct/radii.js';
import type { Costs } from '../costs/costs.js';
import { fromInput } from '../costs/numbering.js';
import { clientName, nearestCandidate } from '../costs/space.js';
import { obeys, type Limits } from '../problem/limits.js';
import type { Goal, LocateMethod } from '../problem/options.js';
import { sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';
import { describeSites, reportPlan, reportSites } from '../problem/report.js';
import { simulateThreeRounds } from '../three-round/simulation.js';
import { BOUND_ONLY } from './budgets.js';
import type { Clock } from './clock.js';
import { entryCapacity, solve, withCosts } from './solve.js';
import type { Warm } from './solver.js';

/** k sites that hold less than this many times the load are hardly ever enough for their nearest clients. */
const LOOSE = 1.3;

/** The quicker problem without the limits comes first. It gives a start and a bound, and the answer if they do not bind. */
export function withinLimits(
  problem: Problem,
  limits: Limits,
  run: Run,
  clock: Clock,
  gap: number,
  from?: Uint32Array,
): Outcome {
  checkCapacity(problem, limits);
  if (limits.unservedCost) return solveWithLimits(problem, limits, run, clock, gap, { from });
  const largest = limits.capacity.reduce((a, b) => Math.max(a, b));
  const tight = (problem.k ?? Infinity) * largest < LOOSE * sumOf(problem.load);
  const goal = tight ? BOUND_ONLY : { gap, effort: 1 };
  const relaxed = clock.part(1 / 3, (part) =>
    withoutLimits(problem, 'local-search', run, part, goal),
  );
  const final = !tight && (relaxed.ending === 'gap' || clock.deadline === Infinity);
  return final && obeys(limits, describeSites(problem, relaxed.plan))
    ? relaxed
    : solveWithLimits(problem, limits, run, clock, gap, { relaxed, from });
}

export function withoutLimits(
  problem: Problem,
  method: LocateMethod,
  run: Run,
  clock: Clock,
  goal: Goal,
): Outcome {
  const start =
    problem.space.coarsened && clock.part(1 / 3, (part) => coarseStart(problem, run, part));
  return withCosts(problem, run, clock, entryCapacity(problem), (costs) => {
    const chosen = method === 'local-search' ? undefined : sitesOf(method, problem, costs, run);
    const outcome = searchOn(costs, problem, run.seed, goal, {
      open: start && fromInput(costs.numbering, start),
    });
    if (!chosen) return outcome;
    const plan = reportSites(problem, costs, chosen);
    if (!plan.distances.includes(Infinity)) return { ...outcome, plan };
    throw new RangeError(
      `method '${method}' left ${clientName(problem.space, plan.distances.indexOf(Infinity))} unserved, since the distances break the triangle inequality; use 'local-search'`,
    );
  });
}

/** The local search, on costs with room for `entryCapacity`. Throws if it cannot serve everyone. */
export function searchOn(
  costs: Costs,
  problem: Problem,
  seed: string,
  goal: Goal,
  warm?: Warm,
): Outcome {
  const entries = entryCapacity(problem);
  const { plan: solved, gap, ending } = solve(problem, costs, seed, { ...goal, entries }, warm);
  const plan = reportPlan(problem, costs.numbering, solved);
  if (solved.unserved > 0) throw unserved(problem, plan.distances, costs.clock, ending === 'gap');
  const rounding = gap > 0 ? 1 - 1e-15 * problem.space.power.law().exponent : 1;
  return { plan, lowerBound: plan.cost * (1 - gap) * rounding, ending };
}

/** The sites of a method that does not search. */
function sitesOf(
  method: LocateMethod,
  problem: Problem,
  { clock, numbering }: Costs,
  run: Run,
): Uint32Array {
  if (method === 'three-round')
    return Uint32Array.from(simulateThreeRounds(problem, run.seed, numbering.clientOrder));
  const total = problem.space.candidateCount;
  const proceed = (done: number): boolean => clock.proceed({ phase: 'radii', done, total });
  return Uint32Array.from(mettuPlaxton(problem, findRadii(problem, 5000, proceed)));
}

function unserved(
  { k, space }: Problem,
  distances: Float64Array,
  clock: Clock,
  proven: boolean,
): RangeError {
  // No k would help a client that has no candidate, so that error comes first.
  nearestCandidate(space, distances.indexOf(Infinity));
  return new RangeError(
    `${proven ? 'there is' : 'found'} no way to serve every client with k = ${k}` +
      `${clock.stop && !proven ? ' before being stopped' : ''}: ${clientName(space, distances.indexOf(Infinity))} is left over; raise k`,
  );
}
