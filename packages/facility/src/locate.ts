import type { BackendName } from '@facloc/core';
import { asJsonList, oneOf } from '@facloc/core/internal';
import { UNSERVED } from './costs/numbering.js';
import { gapBetween } from './problem/gap.js';
import { withJunctions, withoutJunctions } from './problem/junctions.js';
import { limitIn } from './problem/limits.js';
import { LOCATE_OPTIONS, METHODS, readCall, type LocateOptions } from './problem/options.js';
import { readProblem, type Clients } from './problem/problem.js';
import { describeSites, flowsOf, type Flow, type OpenSite, type Plan } from './problem/report.js';
import { BOUND_ONLY } from './solver/budgets.js';
import { withinLimits, withoutLimits } from './solver/choose.js';
import { ROUNDS, largestMessageBits } from './three-round/message.js';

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

/**
 * Chooses which candidate sites to open, so that opening and serving together cost little, and
 * proves how far from the optimum that can be. Time and memory are near-linear for points in few
 * dims; other input takes time proportional to clients × candidates.
 */
export function locate(clients: Clients, options: LocateOptions): LocateResult {
  const { run, clock, goal } = readCall(options, LOCATE_OPTIONS);
  const method = oneOf('method', options.method ?? 'local-search', METHODS);
  const problem = readProblem(clients, options);
  const { limits, space } = problem;
  const searching = method === 'local-search';
  if (!searching && problem.k !== undefined) {
    throw new RangeError(`method '${method}' cannot open exactly k sites; use 'local-search'`);
  }
  if (!searching && limits) {
    throw new RangeError(`method '${method}' cannot take ${limitIn(options)}; use 'local-search'`);
  }
  if (!searching && space.power.cosine) {
    throw new RangeError(
      `method '${method}' needs the triangle inequality, which metric 'cosine' breaks; use 'local-search'`,
    );
  }

  const solved = method === 'three-round' ? problem : withoutJunctions(problem);
  // The other methods get their bound from a short search, whose plan they leave aside.
  const outcome = solved.limits
    ? withinLimits(solved, solved.limits, run, clock, goal.gap)
    : withoutLimits(solved, method, run, clock, searching ? goal : BOUND_ONLY);
  const plan = withJunctions(problem, solved, outcome.plan, run);
  const { open, assignment, cost, openingCost, connectionCost, distances } = plan;
  const lowerBound = Math.min(cost, outcome.lowerBound);
  const left: number[] = [];
  for (let at = -1; (at = assignment.indexOf(UNSERVED, at + 1)) >= 0;) left.push(at);
  return {
    ...{ open, assignment, cost, openingCost, connectionCost, distances },
    sites: describeSites(problem, plan),
    unserved: asJsonList(Uint32Array.from(left)),
    ...(limits?.unservedCost && { unservedCost: plan.unservedCost }),
    ...(options.split && { flows: flowsOf(plan) }),
    lowerBound,
    gap: gapBetween(lowerBound, cost),
    stop: searching ? (outcome.ending ?? (clock.stop as LocateStop)) : (clock.stop ?? 'complete'),
    ...(method === 'three-round' && {
      rounds: ROUNDS,
      messageBits: largestMessageBits(space.clientCount, space.power.exponent),
    }),
    backend: run.backend.name,
  };
}
