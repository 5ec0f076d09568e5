import { asJsonList, describe, isArrayLike, oneOf, positiveInteger } from '@facloc/core/internal';
import { cheapestSites } from './bounds/plain-bound.js';
import type { Outcome } from './capacity/solve.js';
import type { LocateStop } from './locate.js';
import { gapBetween } from './problem/gap.js';
import { withoutJunctions } from './problem/junctions.js';
import { LOCATE_OPTIONS, readCall, type LocateOptions } from './problem/options.js';
import { sumAt } from './problem/sums.js';
import { readProblem, type Clients, type Problem } from './problem/problem.js';
import { searchOn, withinLimits } from './solver/choose.js';
import type { Clock } from './solver/clock.js';
import { entryCapacity, withCosts } from './solver/solve.js';
import type { Warm } from './solver/solver.js';

export interface CostCurveOptions extends Omit<LocateOptions, 'k' | 'gap'> {
  /** The least and the greatest number of sites. */
  k: readonly [from: number, to: number];
  /** The search for each k stops once its `gap` is at most this. Default 0.0015. */
  gap?: number;
}

/** What `locate` gives under these names, for one k. */
export interface CostCurvePoint {
  k: number;
  open: Uint32Array;
  cost: number;
  lowerBound: number;
  gap: number;
  stop: LocateStop;
}

/** Less than a plot can show. Closing it would take most of the time, and gain under 0.1% of the cost. */
const DEFAULT_GAP = 0.0015;

/**
 * What `locate` costs for each k in a range, to show what one more site buys. Each k starts from the sites
 * of the one before, so the cost never rises by more than an opening cost. A `timeLimit` is for the whole curve.
 */
export function costCurve(clients: Clients, options: CostCurveOptions): CostCurvePoint[] {
  const { run, clock, goal } = readCall(options, LOCATE_OPTIONS, DEFAULT_GAP);
  oneOf('method', options.method ?? 'local-search', ['local-search']);
  const [from, to] = readRange(options.k);
  const problem = withoutJunctions(readProblem(clients, { ...options, k: from }));
  const { limits, space } = problem;
  if (to > space.candidateCount)
    throw new RangeError(
      `k must end at most at the number of candidates (${space.candidateCount}), got ${to}`,
    );

  const trace = (
    solve: (own: Problem, part: Clock, last?: Uint32Array) => Outcome,
  ): CostCurvePoint[] => {
    const points: CostCurvePoint[] = [];
    for (let k = from; k <= to; k++) {
      const last = points.at(-1);
      clock.proceed({ phase: 'curve', done: k - from, total: to - from + 1 });
      clock.part(1 / (to - k + 1), (part) => {
        const own = { ...problem, k };
        const { plan, lowerBound: bound, ending } = solve(own, part, last?.open);
        const padded = limits && last && withOneMore(own, last);
        const { open, cost } = padded && padded.cost < plan.cost ? padded : plan;
        const lowerBound = Math.min(cost, bound);
        const stop = ending ?? clock.stop ?? (part.stop as LocateStop);
        points.push({ k, open, cost, lowerBound, gap: gapBetween(lowerBound, cost), stop });
      });
    }
    return points;
  };
  if (limits)
    return trace((own, part, last) => withinLimits(own, limits, run, part, goal.gap, last));
  return withCosts(problem, run, clock, entryCapacity(problem), (costs) => {
    const warm: Warm = {};
    return trace((own, part) => {
      costs.clock = part;
      const outcome = costs.workspace.scoped(() => searchOn(costs, own, run.seed, goal, warm));
      costs.workspace.restart();
      return outcome;
    });
  });
}

function readRange(k: unknown): [from: number, to: number] {
  if (!isArrayLike(k) || k.length !== 2)
    throw new TypeError(`k must be [from, to], got ${describe(k)}`);
  const [from, to] = [0, 1].map((at) => positiveInteger(`k[${at}]`, k[at]));
  if (from > to)
    throw new RangeError(`k must be [from, to] with from at most to, got [${from}, ${to}]`);
  return [from, to];
}

/** The last plan, and the cheapest other site with no clients. A search that packs whole clients may find nothing as good. */
function withOneMore(
  problem: Problem,
  last: CostCurvePoint,
): Pick<CostCurvePoint, 'open' | 'cost'> {
  const open = cheapestSites(problem, last.open);
  return {
    cost: last.cost + sumAt(problem.openingCosts, open.subarray(-1)),
    open: asJsonList(open.sort()),
  };
}
