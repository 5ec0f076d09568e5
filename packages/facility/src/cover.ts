import type { BackendName } from '@facloc/core';
import { asJsonList, checkNumber } from '@facloc/core/internal';
import { coverWithCapacities, withinRadius } from './covering/capacities.js';
import { solveCover } from './covering/solve.js';
import { coveredDemand, coveredShares, type Task } from './covering/task.js';
import type { LocateStop } from './locate.js';
import { gapBetween } from './problem/gap.js';
import {
  SITING_OPTIONS,
  readCall,
  type LocateOptions,
  type SitingOptions,
} from './problem/options.js';
import { sumOf } from './problem/sums.js';
import { readCoverageProblem, type Clients } from './problem/problem.js';
import { describeSites, flowsOf, type Flow, type OpenSite } from './problem/report.js';

export interface CoverOptions
  extends SitingOptions, Pick<LocateOptions, 'capacity' | 'load' | 'split'> {
  /** A site covers the clients at this distance or less: in km for `'geo'`, and the entry for a cost matrix. */
  radius: number;
  /** Open exactly this many sites, `keepOpen` included, and cover as much demand as they can. */
  k?: number;
  /** Without `k`: the share of the demand to cover, above 0 and at most 1. Default 1. */
  share?: number;
  /** Without `k`: the cost of a site, as one number or one for each candidate. Default 1. */
  openingCost?: number | ArrayLike<number>;
}

export interface CoverResult {
  /** The indices of the open candidates, in rising order. */
  open: Uint32Array;
  /** A plain object for each open site, which counts the clients that it covers. */
  sites: OpenSite[];
  /**
   * Each client's nearest open site and its distance, covered or not. Under `capacity` it is the site that
   * covers it. A client with none has `UNSERVED` and Infinity.
   */
  assignment: Uint32Array;
  distances: Float64Array;
  /** 1 for each client that is covered, or with `split` partly so. */
  covered: Uint8Array;
  coveredDemand: number;
  totalDemand: number;
  /** With `k`: no k sites cover more demand than this. */
  upperBound?: number;
  /** Without `k`: the opening costs of the open sites, and what no sites that cover the share cost less than. */
  cost?: number;
  lowerBound?: number;
  /** With `split`: every share that a site covers, by rising client. */
  flows?: Flow[];
  /** The difference between the result and its bound, as a share of the greater. */
  gap: number;
  stop: LocateStop;
  backend: BackendName;
}

const COVER_OPTIONS = [
  'radius',
  'k',
  'share',
  'openingCost',
  'capacity',
  'load',
  'split',
  ...SITING_OPTIONS,
] as const;

/**
 * With `k`, the sites that cover the most demand within a radius (maximal covering). Without it, the fewest
 * or cheapest that cover all demand, or a share of it (set covering). It proves how far from the optimum
 * that can be. A client without demand need not be covered.
 */
export function cover(clients: Clients, options: CoverOptions): CoverResult {
  const { run, clock, goal } = readCall(options, COVER_OPTIONS);
  const task = readTask(clients, options);
  const { limits, radius, k } = task;
  const { plan, bound, ending } = limits
    ? coverWithCapacities(task, limits, run, clock, goal)
    : solveCover(task, run, clock, goal);
  const within = withinRadius(radius, plan);
  const shares = coveredShares(task, plan);
  const covered = coveredDemand(task, plan, shares);
  const value = k === undefined ? plan.openingCost : covered;
  const [low, high] =
    k === undefined ? [Math.min(value, bound), value] : [value, Math.max(value, bound)];
  return {
    open: plan.open,
    sites: describeSites(task, within),
    assignment: asJsonList(plan.assignment),
    distances: asJsonList(plan.distances),
    covered: asJsonList(new Uint8Array(shares.map(Math.sign))),
    coveredDemand: covered,
    totalDemand: sumOf(task.demand),
    ...(k === undefined ? { cost: value, lowerBound: low } : { upperBound: high }),
    ...(options.split && { flows: flowsOf(within) }),
    gap: gapBetween(low, high),
    stop: ending ?? (clock.stop as LocateStop),
    backend: run.backend.name,
  };
}

function readTask(clients: Clients, options: CoverOptions): Task {
  for (const name of ['share', 'openingCost'] as const) {
    if (options.k !== undefined && options[name] !== undefined)
      throw new TypeError(
        `${name} does not go with k, whose sites cover as much as they can at any cost; leave out one of the two`,
      );
  }
  const radius = checkNumber(
    'radius',
    options.radius,
    'a finite number of 0 or more',
    (x) => x >= 0 && x < Infinity,
  );
  const share = checkNumber(
    'share',
    options.share ?? 1,
    'above 0 and at most 1, such as 0.95',
    (x) => x > 0 && x <= 1,
  );
  return {
    ...readCoverageProblem(clients, { ...options, openingCost: options.openingCost ?? 1 }),
    radius,
    share,
  };
}
