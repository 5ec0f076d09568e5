import type { BackendName } from '@facloc/core';
import { positiveInteger } from '@facloc/core/internal';
import { solveCenter } from './center/solve.js';
import type { LocateStop } from './locate.js';
import { gapBetween } from './problem/gap.js';
import { SITING_OPTIONS, readCall, type SitingOptions } from './problem/options.js';
import { readCoverageProblem, type Clients } from './problem/problem.js';
import { describeSites, type OpenSite } from './problem/report.js';

export interface KCenterOptions extends SitingOptions {
  /** Open exactly this many sites, `keepOpen` included. */
  k: number;
}

export interface KCenterResult {
  /** The indices of the open candidates, in rising order. */
  open: Uint32Array;
  /** A plain object for each open site, in the order of `open`. */
  sites: OpenSite[];
  /** Each client's nearest open site and its distance. One without demand that reaches none has `UNSERVED` and Infinity. */
  assignment: Uint32Array;
  distances: Float64Array;
  /** The greatest distance of a client that has demand. */
  radius: number;
  /** No k sites have a smaller radius than this. A bound within a share of 1e-11 of `radius` is given as `radius`. */
  lowerBound: number;
  /** (radius - lowerBound) / radius. */
  gap: number;
  stop: LocateStop;
  backend: BackendName;
}

/** Within this share, a bound and a radius are one distance that was summed in two ways. */
const SAME = 1e-11;

/**
 * The k sites that leave the worst-off client nearest (the vertex p-center problem), with a proof of how
 * far from the optimum that can be. Demand does not weigh a distance, but a client without any does not count.
 */
export function kCenter(clients: Clients, options: KCenterOptions): KCenterResult {
  const { run, clock, goal } = readCall(options, ['k', ...SITING_OPTIONS]);
  const k = positiveInteger('k', options.k);
  const problem = { ...readCoverageProblem(clients, options), k };
  const { plan, lowerBound: bound, ending } = solveCenter(problem, run, clock, goal.gap);
  const { open, assignment, distances } = plan;
  const radius = distances.reduce(
    (most, own, j) => (problem.demand[j] > 0 ? Math.max(most, own) : most),
    0,
  );
  const lowerBound = bound >= radius * (1 - SAME) ? radius : bound;
  return {
    ...{ open, assignment, distances, radius, lowerBound },
    sites: describeSites(problem, plan),
    gap: gapBetween(lowerBound, radius),
    stop: ending ?? (clock.stop as LocateStop),
    backend: run.backend.name,
  };
}
