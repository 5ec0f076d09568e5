// A quick first plan. It opens sites in rounds, at clients drawn in proportion to what they pay.
import { NO_SITE, type Random } from '@facloc/core/internal';
import { cheapestSites, type Cheapest } from '../bounds/plain-bound.js';
import type { Costs } from '../costs/costs.js';
import { inverseOf } from '../costs/numbering.js';
import { nearestCandidate } from '../costs/space.js';
import { copyInto, evaluate, type Plan, type Siting } from '../problem/plan.js';
import { sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';
import { drawClients } from './draws.js';

/** Each round multiplies the sites by up to this. Faster growth is cheaper, and more uneven. */
const GROWTH = 4;
/** The search mends a number of sites that is off by this factor in less time than a round takes. */
const CLOSE_ENOUGH = 1.1;
/** This share of k may be opened anywhere. */
const NEGLIGIBLE = 0.002;

/** It adds to the sites `from`. Once the clock has struck, the rest is opened in one round. */
export function startingPlan(
  problem: Problem,
  costs: Costs,
  siting: Siting,
  cheapest: Cheapest,
  random: Random,
  from = siting.keepOpen,
): Plan {
  const { k, openingCosts } = siting;
  const { exponent } = problem.space.power.law();
  const open = new Set(k === undefined ? cheapestSites(siting, from) : from);
  const openFor = (client: number): void => {
    if (open.size !== k) open.add(cheapest.site[client]);
  };
  if (open.size === 0) drawClients(costs.demand, 1, random, openFor);
  const { workspace, clock } = costs;
  const kept = {
    site: workspace.take(Uint32Array, costs.clients),
    paid: workspace.take(Float64Array, costs.clients),
  };

  /** Opens more sites, and says whether the next plan is the last. Undefined if this one is. */
  const grow = (plan: Plan, last: boolean): boolean | undefined => {
    const before = open.size;
    if (before === k || (last && (k !== undefined || plan.unserved === 0))) return undefined;
    if (plan.unserved > 0) {
      serveUnserved(problem, costs, plan, open);
      return last || open.size === before;
    }
    const weights = savingsOf(
      plan,
      cheapest,
      k === undefined ? openingCosts : undefined,
      kept.paid,
    );
    // In the plane, sites are in balance where their clients pay 2 ÷ exponent opening costs each.
    const wanted =
      k ??
      Math.min(
        costs.clients,
        before * ((exponent * sumOf(weights)) / (2 * before)) ** (2 / (2 + exponent)),
      );
    if (k === undefined && wanted < CLOSE_ENOUGH * before + 0.5) return undefined;
    const hurried = clock.stop !== undefined;
    const count = Math.ceil(hurried ? wanted : Math.min(wanted, GROWTH * before)) - before;
    drawClients(weights, count, random, openFor);
    // A few heavy clients may take all draws.
    if (open.size - before < count / 2)
      drawClients(weights.map(Math.sign), count / 2, random, openFor);
    return hurried || open.size === before || (k !== undefined && k - open.size <= NEGLIGIBLE * k);
  };
  for (let last = open.size === 0; ;) {
    const result = workspace.scoped(() => {
      const plan = evaluate(
        costs,
        siting,
        last ? cheapestSites(siting, open) : Uint32Array.from(open),
      );
      return grow(plan, last) ?? copyInto(kept, plan);
    });
    if (typeof result !== 'boolean') return result;
    last = result;
  }
}

/** What each client would save at its own site, in units of that site's opening cost if those are given. */
function savingsOf(
  { paid, cost }: Plan,
  cheapest: Cheapest,
  openingCosts: Float64Array | undefined,
  out: Float64Array,
): Float64Array {
  const floor = (1e-9 * cost) / paid.length;
  for (let j = 0; j < paid.length; j++) {
    const saving = paid[j] - cheapest.paid[j];
    out[j] =
      saving <= 0 ? 0 : openingCosts ? saving / (openingCosts[cheapest.site[j]] + floor) : saving;
  }
  return out;
}

/** Opens the nearest candidate of each client that is still unserved, for as long as `k` allows. */
function serveUnserved({ space, k }: Problem, costs: Costs, plan: Plan, open: Set<number>): void {
  const { clientOrder, candidateOrder } = costs.numbering;
  const numbers = inverseOf(candidateOrder);
  const served = plan.site.slice();
  for (let j = 0; j < clientOrder.length && open.size !== k; j++) {
    if (served[j] !== NO_SITE) continue;
    const site = numbers[nearestCandidate(space, clientOrder[j])];
    open.add(site);
    costs.eachServed(site, (client) => (served[client] = site));
  }
}
