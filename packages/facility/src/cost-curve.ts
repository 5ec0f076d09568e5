import { describe, isArrayLike, positiveInteger } from '@facloc/core/internal';
import { withoutJunctions } from './problem/junctions.js';
import { LOCATE_OPTIONS, readCall, type LocateOptions } from './problem/options.js';
import { readProblem, type Clients } from './problem/problem.js';
import { withinLimits, withoutLimits } from './solver/choose.js';
import type { LocateStop } from './locate.js';

export interface CostCurveOptions extends Omit<LocateOptions, 'k'> {
  /** The least and the greatest number of sites. */
  k: readonly [from: number, to: number];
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

export function costCurve(clients: Clients, options: CostCurveOptions): CostCurvePoint[] {
  const { run, clock, goal } = readCall(options, LOCATE_OPTIONS, 1e-3);
  if (!isArrayLike(options.k) || options.k.length !== 2)
    throw new TypeError(`k must be [from, to], got ${describe(options.k)}`);
  const [from, to] = [0, 1].map((at) => positiveInteger(`k[${at}]`, options.k[at]));
  const problem = withoutJunctions(readProblem(clients, { ...options, k: to }));
  const points: CostCurvePoint[] = [];
  for (let k = from; k <= to; k++) {
    const own = { ...problem, k };
    const { plan, lowerBound, ending } = own.limits
      ? withinLimits(own, own.limits, run, clock, goal.gap)
      : withoutLimits(own, 'local-search', run, clock, goal);
    points.push({
      k,
      open: plan.open,
      cost: plan.cost,
      lowerBound,
      gap: 1 - lowerBound / plan.cost,
      stop: ending ?? (clock.stop as LocateStop),
    });
  }
  return points;
}
