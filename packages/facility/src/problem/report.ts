// A plan in the caller's terms: in their order of the clients, with exact distances and costs.
import { NO_SITE, asJsonList } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import { fromInput, type Numbering } from '../costs/numbering.js';
import { sumAt } from './plan.js';
import type { Problem } from './problem.js';

/** Which sites are open, whom they serve, and what that costs. */
export interface Plan {
  /** The indices of the open candidates, in rising order. */
  open: Uint32Array;
  /** For each client, the candidate index of its nearest open site. */
  assignment: Uint32Array;
  /** `openingCost + connectionCost`. */
  cost: number;
  /** The sum of the opening costs of the open sites. */
  openingCost: number;
  /** The sum over all clients of demand × distance to the power of the exponent. */
  connectionCost: number;
}

/** What one open site does. */
export interface OpenSite {
  /** Its index among the candidates. */
  index: number;
  /** How many clients it serves, and their demand. */
  clients: number;
  demand: number;
  /** What its clients take of it. That is their demand. */
  load: number;
  /** The distance to its clients, weighted by their demand; 0 if they have none. */
  meanDistance: number;
  /** The distance to its furthest client, with or without demand; 0 if it has none. */
  maxDistance: number;
}

/** Takes a plan in the solver's numbering. An unserved client makes the cost Infinity. */
export function reportPlan(
  { space, demand, openingCosts }: Problem,
  { clientOrder: order, candidateOrder }: Numbering,
  { open: sites, site }: { open: Uint32Array; site: Uint32Array },
): Plan & { distances: Float64Array } {
  const open = asJsonList(sites.map((at) => candidateOrder[at]).sort());
  const assignment = asJsonList(new Uint32Array(order.length));
  const distances = asJsonList(new Float64Array(order.length));
  for (let at = 0; at < order.length; at++)
    assignment[order[at]] = site[at] === NO_SITE ? NO_SITE : candidateOrder[site[at]];
  let connectionCost = 0;
  for (let j = 0; j < order.length; j++) {
    const distance = (distances[j] =
      assignment[j] === NO_SITE ? Infinity : space.distance(j, assignment[j]));
    connectionCost += distance === Infinity ? Infinity : demand[j] * space.power.cost(distance);
  }
  const openingCost = sumAt(openingCosts, open);
  return {
    open,
    assignment,
    cost: openingCost + connectionCost,
    openingCost,
    connectionCost,
    distances,
  };
}

export function describeSites(
  { space, demand }: Problem,
  { open, assignment }: Plan,
  distances: Float64Array,
): OpenSite[] {
  const positions = new Uint32Array(space.candidateCount);
  const sites = Array.from(open, (index, at) => {
    positions[index] = at;
    return { index, clients: 0, demand: 0, load: 0, meanDistance: 0, maxDistance: 0 };
  });
  for (let j = 0; j < assignment.length; j++) {
    const site = sites[positions[assignment[j]]];
    site.clients++;
    site.load = site.demand += demand[j];
    site.meanDistance += demand[j] * distances[j];
    site.maxDistance = Math.max(site.maxDistance, distances[j]);
  }
  for (const site of sites) if (site.demand > 0) site.meanDistance /= site.demand;
  return sites;
}

/** The same for any candidates of the input. It runs to its end, whatever the clock says. */
export function reportSites(
  problem: Problem,
  costs: Costs,
  sites: Uint32Array,
): ReturnType<typeof reportPlan> {
  const open = fromInput(costs.numbering, sites);
  const { site } = costs.clock.finish(() => costs.nearest(open, 1));
  return reportPlan(problem, costs.numbering, { open, site });
}
