// From a checked covering problem without capacities to its best sites and bound.
import { createRandom, type Run } from '@facloc/core/internal';
import { cheapestSites } from '../bounds/plain-bound.js';
import type { Costs } from '../costs/costs.js';
import { UNSERVED, fromInput } from '../costs/numbering.js';
import { clientName } from '../costs/space.js';
import { roomForEntries } from '../lists/lists.js';
import type { Goal } from '../problem/options.js';
import { plain } from '../problem/plain-number.js';
import { sumAt, sumOf } from '../problem/sums.js';
import { reportSites, type Report } from '../problem/report.js';
import type { Clock } from '../solver/clock.js';
import { withCosts } from '../solver/solve.js';
import { LIST_ENTRIES, PACE, THINNING } from './budgets.js';
import { Catchments } from './catchments.js';
import { boundOnAll } from './check.js';
import { greedy } from './greedy.js';
import { Best, meterOf, roundedUp, grainOf, type Model } from './model.js';
import { Budget } from './pace.js';
import { coverCounts, restrict, withoutDominated, type Sets } from './sets.js';
import { CoverSolver } from './solver.js';
import { allowedBy, type Covering, type Task } from './task.js';

export function solveCover(task: Task, run: Run, clock: Clock, goal: Goal): Covering {
  const entries = Math.max(LIST_ENTRIES, task.space.clientCount);
  const unweighted = { ...task, demand: task.demand.map(() => 1) };
  return withCosts(unweighted, run, clock, entries, (costs) => {
    const { space, demand, keepOpen, radius } = task;
    const { clientOrder, candidateOrder } = costs.numbering;
    const maximal = task.k !== undefined;
    const nearest = reportWithin(task, costs, candidateOrder);
    const kept = keepOpen.length > 0 ? reportWithin(task, costs, keepOpen).distances : undefined;
    const lost = sumOf(demand.filter((_, j) => nearest.distances[j] > radius));
    if (!maximal && lost > allowedBy(task)) throw outOfReach(task, nearest, lost);

    const mask = Float64Array.from(clientOrder, (j) =>
      Number(demand[j] > 0 && nearest.distances[j] <= radius && !(kept && kept[j] <= radius)),
    );
    const members = clientOrder.filter((_, j) => mask[j] === 1);
    const prices = Float64Array.from(candidateOrder, (site) =>
      maximal ? 0 : task.openingCosts[site],
    );
    const catchments = new Catchments(
      costs,
      space,
      radius,
      mask,
      roomForEntries(costs.workspace, entries),
    );
    const homes = fromInput(
      costs.numbering,
      members.map((j) => nearest.assignment[j]),
    );
    const { sets, sites, complete } = clock.finish(() => setsOf(catchments, prices, homes));
    const model: Model = {
      sets,
      weights: Float64Array.from(members, (j) => demand[j]),
      openingCosts: Float64Array.from(sites, (site) => prices[site]),
      k: task.k && Math.min(task.k - keepOpen.length, sites.length),
      allowed: maximal ? 0 : allowedBy(task) - lost,
      meter: meterOf(costs),
      random: createRandom(run.seed, 'cover'),
    };
    // What every plan has on top of the model's cost, and what a gap is a share of.
    const fixed = maximal ? lost : sumAt(task.openingCosts, keepOpen);
    const total = sumOf(demand);
    const size = (cost: number): number => (maximal ? total - fixed - cost : fixed + cost);
    const best = new Best(model, (cost) => cost - Math.max(goal.gap, 1e-10) * size(cost));
    best.consider(greedy(model));
    // Its running sum may have lost the last of the weight to rounding.
    if (best.cost === Infinity) best.consider(greedy({ ...model, allowed: 0 }));
    if (model.k === 0 || model.k === sites.length) best.raise(best.cost);

    const usualSet = sumOf(coverCounts(sets, sites.keys())) / sites.length;
    const share =
      PACE.share.cover *
      Math.min(1, goal.effort) *
      Math.min(PACE.largeSets, Math.max(1, usualSet / PACE.usualSet));
    const budget = new Budget(costs, share, complete ? 1 : THINNING.solving);
    const gap = (): number =>
      (best.cost - best.lowerBound) / size(maximal ? best.lowerBound : best.cost);
    const announce = (phase: string): void => {
      clock.progress = {
        phase,
        cost: fixed + best.cost,
        lowerBound: fixed + (complete ? best.lowerBound : 0),
      };
      clock.check();
    };
    let lowerBound = model.k === 0 ? best.cost : 0;
    let ending = clock.attempt(() => {
      if (best.reached && (complete || lowerBound >= best.cutoff)) return 'gap';
      const solver = new CoverSolver(model, best, { budget: () => budget.at(gap()), announce });
      const own = solver.solve();
      if (!complete && catchments.work <= THINNING.checking)
        lowerBound = roundedUp(
          boundOnAll(catchments, { ...model, openingCosts: prices }, solver.duals),
          maximal ? best.grain : grainOf(prices),
        );
      return own === 'gap' && complete ? own : budget.ending();
    });
    if (complete) lowerBound = best.lowerBound;
    if (lowerBound >= best.cutoff) ending = 'gap';

    const chosen = [...keepOpen, ...best.open.map((at) => candidateOrder[sites[at]])];
    const open = maximal ? cheapestSites(task, chosen) : Uint32Array.from(chosen);
    const bound = maximal ? size(lowerBound) : fixed + lowerBound;
    return { plan: reportWithin(task, costs, open), bound, ending };
  });
}

/** `homes` has a candidate that covers each client. Unless the sets are `complete`, some that matter may be missing. */
function setsOf(
  catchments: Catchments,
  prices: Float64Array,
  homes: Uint32Array,
): { sets: Sets; sites: Uint32Array; complete: boolean } {
  let sites = catchments.choose(prices);
  let sets = catchments.of(sites);
  const complete = sites.length === prices.length;
  const counts = coverCounts(sets, sites.keys());
  if (counts.includes(0)) {
    sites = Uint32Array.from(
      new Set([...sites, ...homes.filter((_, j) => counts[j] === 0)]),
    ).sort();
    sets = catchments.of(sites);
  }
  const kept = withoutDominated(
    sets,
    Float64Array.from(sites, (site) => prices[site]),
  );
  return { sets: restrict(sets, kept), sites: kept.map((at) => sites[at]), complete };
}

/** Each client at its nearest of these sites. Where the kernels' rounding may have hidden one within the radius, it looks again. */
function reportWithin(task: Task, costs: Costs, sites: Uint32Array): Report {
  const { space, radius } = task;
  const report = costs.workspace.scoped(() => reportSites(task, costs, sites));
  const { assignment, distances } = report;
  let open: Set<number> | undefined;
  distances.forEach((distance, j) => {
    if (distance <= radius || distance > radius * (1 + 1e-14) || space.distances) return;
    space.around(j, radius, (site, own) => {
      if ((open ??= new Set(sites)).has(site)) [assignment[j], distances[j]] = [site, own];
    });
  });
  return report;
}

function outOfReach(
  { space, demand, radius, share }: Task,
  { assignment, distances }: Report,
  lost: number,
): RangeError {
  const client = distances.findIndex((distance, j) => distance > radius && demand[j] > 0);
  const where =
    assignment[client] === UNSERVED
      ? 'reaches no candidate'
      : `is ${plain(distances[client])} away from its nearest candidate`;
  const most = Math.floor(1e6 * (1 - lost / sumOf(demand))) / 1e6;
  return new RangeError(
    `${share === 1 ? 'not all demand can' : `a share of ${share} cannot`} be covered within a radius of ${radius}: ` +
      `${clientName(space, client)} ${where}; raise radius, or lower share to ${most}`,
  );
}
