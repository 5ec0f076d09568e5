import type { BackendName, Progress } from '@facloc/core';
import { asJsonList, checkNumber, oneOf, readRunOptions, type Run } from '@facloc/core/internal';
import { checkCapacity } from './capacity/infeasible.js';
import { solveWithLimits, type Outcome } from './capacity/solve.js';
import { mettuPlaxton } from './construct/mettu-plaxton.js';
import { findRadii } from './construct/radii.js';
import type { Costs } from './costs/costs.js';
import { nearestCandidate } from './costs/space.js';
import {
  LOCATE_OPTIONS,
  METHODS,
  type LocateMethod,
  type LocateOptions,
} from './problem/options.js';
import { limitIn, obeys, type Limits } from './problem/limits.js';
import { sumOf } from './problem/plan.js';
import { readProblem, type Clients, type Problem } from './problem/problem.js';
import {
  UNSERVED,
  describeSites,
  eachFlow,
  reportPlan,
  reportSites,
  type Flow,
  type OpenSite,
  type Plan,
} from './problem/report.js';
import { BOUND_ONLY } from './solver/budgets.js';
import { Clock } from './solver/clock.js';
import { entryCapacity, solve, withCosts } from './solver/solve.js';
import { ROUNDS, largestMessageBits } from './three-round/message.js';
import { simulateThreeRounds } from './three-round/simulation.js';

/**
 * Why `locate` ended: it proved the target `gap`, the gap stopped closing, the gap that is left was
 * not worth more work (a `timeLimit` lifts that limit), it ran into `timeLimit`, or it was cancelled
 * by `onProgress`. The two methods that do not search end with `'complete'`.
 */
export type LocateStop =
  'gap' | 'no-improvement' | 'effort-limit' | 'time-limit' | 'cancelled' | 'complete';

export interface LocateResult extends Plan {
  /** A plain object for each open site, in the order of `open`. */
  sites: OpenSite[];
  /** Each client's distance to its site: in km for `'geo'`, and the entry for a cost matrix. */
  distances: Float64Array;
  /** The clients that no site serves, in rising order. Their `assignment` is `UNSERVED`, and their distance Infinity. */
  unserved: Uint32Array;
  /** With the option of this name: what the demand that is not served costs. */
  unservedCost?: number;
  /** With `split`: every share that a site serves, by rising client. What a client's shares lack of 1 is not served. */
  flows?: Flow[];
  /** No solution costs less than this. */
  lowerBound: number;
  /** (cost - lowerBound) / cost: the largest share of the cost that a better solution could save. */
  gap: number;
  stop: LocateStop;
  /** For `'three-round'`: the rounds of communication. */
  rounds?: number;
  /** For `'three-round'`: the size of the largest message. */
  messageBits?: number;
  backend: BackendName;
}

/** k sites that hold less than this many times the load are hardly ever enough for their nearest clients. */
const LOOSE = 1.3;
const DEFAULTS = { method: 'local-search', timeLimit: Infinity, gap: 1e-6 } as const;

/**
 * Chooses which candidate sites to open, so that opening and serving together cost little, and
 * proves how far from the optimum that can be. Time and memory are near-linear for points in few
 * dims; other input takes time proportional to clients × candidates.
 */
export function locate(clients: Clients, options: LocateOptions): LocateResult {
  const started = performance.now();
  const run = readRunOptions(options, LOCATE_OPTIONS);
  const method = oneOf('method', options.method ?? DEFAULTS.method, METHODS);
  const timeLimit = checkNumber(
    'timeLimit',
    options.timeLimit ?? DEFAULTS.timeLimit,
    'a number of seconds, 0 or more',
    (x) => x >= 0,
  );
  const target = checkNumber(
    'gap',
    options.gap ?? DEFAULTS.gap,
    'a share from 0 to 1, such as 0.01',
    (x) => x >= 0 && x <= 1,
  );
  const problem = readProblem(clients, options);
  const { limits, space } = problem;
  const clock = new Clock(run, started + 1000 * timeLimit);
  const searching = method === 'local-search';
  if (!searching && problem.k !== undefined) {
    throw new RangeError(`method '${method}' cannot open exactly k sites; use 'local-search'`);
  }
  if (!searching && limits) {
    throw new RangeError(`method '${method}' cannot take ${limitIn(options)}; use 'local-search'`);
  }

  // The other methods get their bound from a short search, whose plan they leave aside.
  const goal = searching
    ? { gap: target, effort: timeLimit < Infinity ? Infinity : 1 }
    : BOUND_ONLY;
  const outcome = limits
    ? withinLimits(problem, limits, run, clock, target)
    : withoutLimits(problem, method, run, clock, goal);
  const { open, assignment, cost, openingCost, connectionCost, distances } = outcome.plan;
  const lowerBound = Math.min(cost, outcome.lowerBound);
  const flows: Flow[] = [];
  if (options.split)
    eachFlow(outcome.plan, (client, site, share) => flows.push({ client, site, share }));
  const left: number[] = [];
  for (let at = -1; (at = assignment.indexOf(UNSERVED, at + 1)) >= 0;) left.push(at);
  return {
    ...{ open, assignment, cost, openingCost, connectionCost, distances },
    sites: describeSites(problem, outcome.plan),
    unserved: asJsonList(Uint32Array.from(left)),
    ...(limits?.unservedCost && { unservedCost: outcome.plan.unservedCost }),
    ...(options.split && { flows }),
    lowerBound,
    gap: cost > 0 ? 1 - lowerBound / cost : 0,
    stop: searching ? (outcome.ending ?? (clock.stop as LocateStop)) : (clock.stop ?? 'complete'),
    ...(method === 'three-round' && {
      rounds: ROUNDS,
      messageBits: largestMessageBits(space.clientCount, space.power.exponent),
    }),
    backend: run.backend.name,
  };
}

/** The quicker problem without the limits comes first. It gives a start and a bound, and the answer if they do not bind. */
function withinLimits(
  problem: Problem,
  limits: Limits,
  run: Run,
  clock: Clock,
  gap: number,
): Outcome {
  checkCapacity(problem, limits);
  const largest = limits.capacity.reduce((a, b) => Math.max(a, b));
  const tight = (problem.k ?? Infinity) * largest < LOOSE * sumOf(problem.load);
  if (limits.unservedCost) return solveWithLimits(problem, limits, run, clock, gap);
  // It gets a third of the time. Its costs are not those of plans that obey the limits, so the caller does not hear them.
  const quiet = {
    ...run,
    proceed: ({ phase, done }: Progress): boolean => run.proceed({ phase, done }),
  };
  const own = new Clock(quiet, (2 * performance.now() + clock.deadline) / 3);
  const relaxed = withoutLimits(
    problem,
    'local-search',
    run,
    own,
    tight ? BOUND_ONLY : { gap, effort: 1 },
  );
  if (own.stop === 'cancelled') clock.stop = own.stop;
  const final = !tight && (relaxed.ending === 'gap' || clock.deadline === Infinity);
  return final && obeys(limits, describeSites(problem, relaxed.plan))
    ? relaxed
    : solveWithLimits(problem, limits, run, clock, gap, relaxed);
}

function withoutLimits(
  problem: Problem,
  method: LocateMethod,
  run: Run,
  clock: Clock,
  goal: { gap: number; effort: number },
): Outcome {
  const entries = entryCapacity(problem);
  return withCosts(problem, run, clock, entries, (costs) => {
    const chosen = method === 'local-search' ? undefined : sitesOf(method, problem, costs, run);
    const { plan: solved, gap, ending } = solve(problem, costs, run.seed, { ...goal, entries });
    const found = reportPlan(problem, costs.numbering, solved);
    if (solved.unserved > 0) throw unserved(problem, found.distances, clock, ending === 'gap');
    const plan = chosen ? reportSites(problem, costs, chosen) : found;
    if (chosen && plan.distances.includes(Infinity)) {
      throw new RangeError(
        `method '${method}' left client ${plan.distances.indexOf(Infinity)} unserved, since the distances break the triangle inequality; use 'local-search'`,
      );
    }
    const rounding = gap > 0 ? 1 - 1e-15 * problem.space.power.exponent : 1;
    return { plan, lowerBound: found.cost * (1 - gap) * rounding, ending };
  });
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
      `${clock.stop && !proven ? ' before being stopped' : ''}: client ${distances.indexOf(Infinity)} is left over; raise k`,
  );
}
