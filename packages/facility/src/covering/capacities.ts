// Covering under capacities, as a problem for the solver of `locate`: the radius is the greatest
// distance, and travel costs so little that it only breaks ties.
import type { Progress } from '@facloc/core';
import type { Run } from '@facloc/core/internal';
import { checkCapacity, largestSites } from '../capacity/infeasible.js';
import { solveWithLimits } from '../capacity/solve.js';
import { UNSERVED } from '../costs/numbering.js';
import { obeys, type Limits } from '../problem/limits.js';
import type { Goal } from '../problem/options.js';
import { sumAt, sumOf } from '../problem/sums.js';
import { describeSites, type Report } from '../problem/report.js';
import { Clock } from '../solver/clock.js';
import { grainOf, roundedUp } from './model.js';
import { solveCover } from './solve.js';
import { allowedBy, coveredDemand, gapOf, type Covering, type Task } from './task.js';

/** All travel together costs at most this share of what is at stake. */
const TRAVEL = 1e-8;

const ADVICE = { reach: 'radius', leaveOut: 'or lower share' };

/** The problem without capacities comes first. It gives a start and a bound, and the answer if they do not bind. */
export function coverWithCapacities(
  task: Task,
  limits: Limits,
  run: Run,
  clock: Clock,
  goal: Goal,
): Covering {
  const { demand, k, radius } = task;
  const needed = { ...task, load: task.load.map((load, j) => demand[j] && load) };
  if (k === undefined && task.share === 1) checkCapacity(needed, { ...limits, advice: ADVICE });
  const relaxed = clock.part(1 / 3, (part) =>
    solveCover(task, run, part, { ...goal, effort: 0.3 }),
  );
  const fitting = (own: Covering): Covering | undefined => {
    const plan = withinRadius(radius, own.plan);
    return obeys(limits, describeSites(task, plan)) ? { ...own, plan } : undefined;
  };
  const first = fitting(relaxed);
  if (!first) {
    return k !== undefined || task.share === 1
      ? solveAsLocate(task, limits, run, clock, goal.gap, relaxed)
      : fewestSites(task, limits, run, clock, goal, relaxed);
  }
  if (first.ending === 'gap' || clock.stop) return first;
  // They do not bind, so the better search for that case gets the rest of the work.
  const second = solveCover(task, run, clock, goal);
  const worth = ({ plan }: Covering): number =>
    k === undefined ? -plan.openingCost : coveredDemand(task, plan);
  const kept = (worth(second) >= worth(first) && fitting(second)) || undefined;
  const bound = (k === undefined ? Math.max : Math.min)(first.bound, second.bound);
  return kept ? { ...kept, bound } : { ...first, bound, ending: second.ending && 'effort-limit' };
}

/** The same plan, in which clients beyond the radius have no site. */
export function withinRadius(radius: number, plan: Report): Report {
  const { assignment, distances } = plan;
  return {
    ...plan,
    assignment: assignment.map((site, j) => (distances[j] <= radius ? site : UNSERVED)),
    distances: distances.map((distance) => (distance <= radius ? distance : Infinity)),
  };
}

/**
 * With k, a unit of demand that is left out costs 1. Without, all must be served. A client without
 * demand is served where there is room to spare. `enough` may end the search.
 */
function solveAsLocate(
  task: Task,
  limits: Limits,
  run: Run,
  clock: Clock,
  gap: number,
  relaxed: Covering,
  enough?: (progress: Required<Pick<Progress, 'cost' | 'lowerBound'>>) => boolean,
): Covering {
  const { demand, k, radius, openingCosts } = task;
  const maximal = k !== undefined;
  const total = sumOf(demand);
  const travel = TRAVEL * ((maximal ? relaxed.bound : relaxed.plan.openingCost) || 1);
  const reach = Math.min(radius, 1e100) || 1;
  const unit = travel / ((total || 1) * reach);
  const grain =
    maximal && limits.split ? 0 : grainOf(maximal ? demand.filter(Boolean) : openingCosts);
  const known = maximal
    ? total - Math.min(relaxed.bound, mostHeld(task, limits, k))
    : relaxed.bound;
  const boundFrom = (bound = 0): number => Math.max(known, roundedUp(bound - travel, grain));
  let reached = false;
  const proceed = ({ phase, done, cost = Infinity, lowerBound }: Progress): boolean => {
    const state = { cost: Math.max(0, cost - travel), lowerBound: boundFrom(lowerBound) };
    reached ||= gapOf(task, state) <= Math.max(gap, 4 * TRAVEL) || enough?.(state) === true;
    return (
      clock.proceed(
        enough || cost === Infinity ? { phase, done } : { phase, done, ...state, cost },
      ) && !reached
    );
  };
  const outcome = solveWithLimits(
    {
      ...task,
      demand: demand.map((value) => value * unit),
      openingCosts: maximal ? openingCosts.map(() => 0) : openingCosts,
    },
    {
      ...limits,
      advice: ADVICE,
      maxDistance: radius,
      unservedCost: demand.map((value) =>
        value === 0 ? 2 * reach : maximal ? 1 / unit : Infinity,
      ),
    },
    run,
    new Clock({ proceed }, clock.deadline),
    0,
    { relaxed: { ...relaxed, lowerBound: known } },
  );
  const plan = { ...outcome.plan, openingCost: sumAt(openingCosts, outcome.plan.open) };
  const cost = maximal ? total - coveredDemand(task, plan) : plan.openingCost;
  // Travel never outweighs a gain, so if the best plan covers nothing, nothing can be covered.
  const bound =
    maximal && cost === total && outcome.ending === 'gap' ? total : boundFrom(outcome.lowerBound);
  if (!outcome.ending) clock.proceed();
  const proven = gapOf(task, { cost, lowerBound: bound }) <= Math.max(gap, 8 * TRAVEL);
  const unproven = outcome.ending === 'gap' ? 'no-improvement' : (outcome.ending ?? 'effort-limit');
  const ending = proven ? 'gap' : clock.stop ? undefined : unproven;
  return { plan, bound: maximal ? total - bound : bound, ending };
}

/** At least the demand that any k sites can hold. */
function mostHeld({ demand, load, keepOpen }: Task, { capacity }: Limits, k: number): number {
  const rate = demand.reduce((most, own, j) => Math.max(most, own && own / load[j]), 0);
  const held = rate * sumOf(largestSites(capacity, keepOpen, k)) * (1 + 1e-11);
  return Number.isNaN(held) ? Infinity : held;
}

/** For a share below 1: the least k whose sites cover it. Each k that provably does not raises the bound. */
function fewestSites(
  task: Task,
  limits: Limits,
  run: Run,
  clock: Clock,
  goal: Goal,
  relaxed: Covering,
): Covering {
  const { openingCosts, keepOpen, demand, space } = task;
  const kept = new Set(keepOpen);
  const prices = openingCosts.filter((_, site) => !kept.has(site));
  if (prices.some((price) => price !== prices[0]))
    throw new RangeError(
      'where capacity binds, a share below 1 needs one openingCost for all candidates; give one, or cover all demand, or give k',
    );
  const costAt = (k: number): number =>
    sumAt(openingCosts, keepOpen) + (k - keepOpen.length) * (prices[0] ?? 0);
  const [total, allowed] = [sumOf(demand), allowedBy(task) * (1 + 1e-9)];
  let [tooFew, bound] = [Math.max(1, relaxed.plan.open.length) - 1, relaxed.bound];
  // By bisection, it skips the k whose capacities alone are too small.
  for (let step = 2 ** 24; step >= 1; step /= 2) {
    if (
      tooFew + step >= space.candidateCount ||
      total - mostHeld(task, limits, tooFew + step) <= allowed
    )
      continue;
    bound = Math.max(bound, costAt((tooFew += step) + 1));
  }
  const first = tooFew + 1;
  let [enough, best]: [number, Report | undefined] = [space.candidateCount + 1, undefined];
  for (let k = first; tooFew + 1 < enough && !(best && clock.stop);) {
    const settled = ({ cost, lowerBound }: { cost: number; lowerBound: number }): boolean =>
      cost < allowed * (1 - 1e-6) || lowerBound > allowed;
    const start = { ...relaxed, bound: total };
    const found = clock.part(1 / 2, (part) =>
      solveAsLocate({ ...task, k }, limits, run, part, 0, start, settled),
    );
    const covered = coveredDemand(task, found.plan);
    if (total - covered <= allowed) [enough, best] = [k, found.plan];
    else tooFew = k;
    if (total - found.bound > allowed) bound = Math.max(bound, costAt(k + 1));
    if (tooFew === space.candidateCount) {
      throw new RangeError(
        `${total - found.bound > allowed ? 'there is' : 'found'} no way to cover a share of ${task.share} within the capacities: ` +
          `all candidates together cover ${Math.floor((1e6 * covered) / total) / 1e6}; raise capacity or radius, or lower share`,
      );
    }
    // Further sites are taken to cover as much as those so far, which is seldom too little.
    const guess = Math.ceil((k * (total - allowed)) / covered) || k;
    k = best
      ? Math.ceil((tooFew + enough) / 2)
      : Math.min(space.candidateCount, Math.max(guess, 2 * k - first + 1));
  }
  const plan = best as Report;
  if (bound >= plan.openingCost * (1 - goal.gap - 1e-12)) return { plan, bound, ending: 'gap' };
  if (clock.deadline < Infinity) clock.stop ??= 'time-limit';
  return { plan, bound, ending: clock.stop ? undefined : 'effort-limit' };
}
