// A plan in the caller's terms: in their order of the clients, with exact distances and costs.
import { NO_SITE, asJsonList } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import { UNSERVED, fromInput, toInput, type Numbering } from '../costs/numbering.js';
import { distancesOf } from '../costs/space.js';
import { sumAt } from './sums.js';
import type { Problem } from './problem.js';

/** Which sites are open, whom they serve, and what that costs. */
export interface Plan {
  /** The indices of the open candidates, in rising order. */
  open: Uint32Array;
  /** For each client, the candidate index of its site: the nearest open one unless capacities bind, and with `split` that of its largest share. */
  assignment: Uint32Array;
  /** `openingCost + connectionCost`, and `unservedCost` if there is one. */
  cost: number;
  /** The sum of the opening costs of the open sites. */
  openingCost: number;
  /** The sum over all clients of demand × distance to the power of the exponent. */
  connectionCost: number;
}

/** The share of a client, above 0 and at most 1, that one site serves. */
export interface Flow {
  client: number;
  site: number;
  share: number;
}

/** What one open site does. A client that is split counts at each of its sites, with that share of its demand and load. */
export interface OpenSite {
  /** Its index among the candidates. */
  index: number;
  /** How many clients it serves, and their demand. */
  clients: number;
  demand: number;
  /** What its clients take of its capacity. */
  load: number;
  /** The distance to its clients, weighted by their demand; 0 if they have none. */
  meanDistance: number;
  /** The distance to its furthest client, with or without demand; 0 if it has none. */
  maxDistance: number;
}

/** The shares of the clients that are split or served only in part, the largest first. */
export type Shares = Map<number, [site: number, share: number][]>;

export interface Report extends Plan {
  distances: Float64Array;
  unservedCost: number;
  shares: Shares;
}

/** Takes a plan in the solver's numbering. A client that must be served and is not makes the cost Infinity. */
export function reportPlan(
  { space, demand, openingCosts, limits }: Problem,
  numbering: Numbering,
  plan: { open: Uint32Array; site: Uint32Array; shares?: Shares },
): Report {
  const { clientOrder: order, candidateOrder } = numbering;
  const open = asJsonList(plan.open.map((at) => candidateOrder[at]).sort());
  const assignment = asJsonList(toInput(numbering, plan.site));
  const distances = asJsonList(distancesOf(space, assignment));
  const shares: Shares = new Map();
  for (const [at, parts] of plan.shares ?? [])
    shares.set(
      order[at],
      parts.map(([own, share]) => [candidateOrder[own], share]),
    );

  const prices = limits?.unservedCost;
  let connectionCost = 0;
  let unservedCost = 0;
  for (let j = 0; j < order.length; j++) {
    const parts = shares.size > 0 ? shares.get(j) : undefined;
    if (parts) {
      let rest = 1;
      for (const [own, share] of parts) {
        connectionCost += share * demand[j] * space.power.cost(space.distance(j, own));
        rest -= share;
      }
      if (prices && prices[j] < Infinity && rest > 1e-14)
        unservedCost += rest * demand[j] * prices[j];
    } else if (distances[j] < Infinity)
      connectionCost += demand[j] * space.power.cost(distances[j]);
    else unservedCost += prices ? demand[j] * prices[j] : Infinity;
  }
  const openingCost = sumAt(openingCosts, open);
  const cost = openingCost + connectionCost + unservedCost;
  return { open, assignment, cost, openingCost, connectionCost, distances, unservedCost, shares };
}

/** Visits every share that a site serves, by rising client. */
function eachFlow(
  { assignment, shares }: Report,
  visit: (client: number, site: number, share: number) => void,
): void {
  for (let j = 0; j < assignment.length; j++) {
    const parts = shares.size > 0 ? shares.get(j) : undefined;
    if (parts) for (const [site, share] of parts) visit(j, site, share);
    else if (assignment[j] !== UNSERVED) visit(j, assignment[j], 1);
  }
}

export function flowsOf(report: Report): Flow[] {
  const flows: Flow[] = [];
  eachFlow(report, (client, site, share) => flows.push({ client, site, share }));
  return flows;
}

export function describeSites({ space, demand, load }: Problem, report: Report): OpenSite[] {
  const positions = new Uint32Array(space.candidateCount);
  const sites = Array.from(report.open, (index, at) => {
    positions[index] = at;
    return { index, clients: 0, demand: 0, load: 0, meanDistance: 0, maxDistance: 0 };
  });
  eachFlow(report, (j, index, share) => {
    const site = sites[positions[index]];
    const distance =
      index === report.assignment[j] ? report.distances[j] : space.distance(j, index);
    site.clients++;
    site.demand += share * demand[j];
    site.load += share * load[j];
    site.meanDistance += share * demand[j] * distance;
    site.maxDistance = Math.max(site.maxDistance, distance);
  });
  for (const site of sites) if (site.demand > 0) site.meanDistance /= site.demand;
  return sites;
}

/** The same for any candidates of the input. It runs to its end, whatever the clock says. */
export function reportSites(problem: Problem, costs: Costs, sites: Uint32Array): Report {
  const open = fromInput(costs.numbering, sites);
  const site =
    open.length > 0
      ? costs.clock.finish(() => costs.nearest(open, 1)).site
      : costs.workspace.words(costs.clients, NO_SITE);
  return reportPlan(problem, costs.numbering, { open, site });
}
