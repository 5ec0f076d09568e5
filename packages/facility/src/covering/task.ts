// What `cover` is asked for, and what is known of the answer, in the caller's terms.
import type { Progress } from '@facloc/core';
import { sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';
import type { Report } from '../problem/report.js';
import type { Ending } from '../solver/solver.js';

export interface Task extends Problem {
  radius: number;
  /** Without k. */
  share: number;
}

export interface Covering {
  plan: Report;
  /** With k, no plan covers more. Without, none that covers the share costs less. */
  bound: number;
  /** Undefined if the clock struck first. */
  ending: Ending | undefined;
}

/** A share that is met on paper may be missed by this much of it in float64. */
const ROUNDING = 1e-12;

/** The demand that may stay uncovered. */
export function allowedBy({ demand, share }: Task): number {
  return share === 1 ? 0 : sumOf(demand) * (1 - share * (1 - ROUNDING));
}

/** The share of each client that is served within the radius. */
export function coveredShares({ radius }: Task, { distances, shares }: Report): Float64Array {
  const covered = distances.map((distance) => Number(distance <= radius));
  for (const [j, parts] of shares)
    covered[j] = Math.min(
      1,
      parts.reduce((sum, [, share]) => sum + share, 0),
    );
  return covered;
}

export function coveredDemand(
  task: Task,
  plan: Report,
  shares = coveredShares(task, plan),
): number {
  return sumOf(shares.map((share, j) => share * task.demand[j]));
}

/** With k, the cost that the caller hears of is the demand that is left uncovered. */
export function gapOf(
  { k, demand }: Task,
  { cost = Infinity, lowerBound = 0 }: Pick<Progress, 'cost' | 'lowerBound'>,
): number {
  return (
    Math.min(
      1,
      Math.max(0, cost - lowerBound) / (k === undefined ? cost : sumOf(demand) - lowerBound),
    ) || Number(cost === Infinity)
  );
}
