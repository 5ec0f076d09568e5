// Reads off a plan where the duals should start, and in what steps they should move.
import { NO_SITE } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import type { Plan, Siting } from '../problem/plan.js';
import type { ClientScales } from './relaxation.js';

/** A dual at its first cost still moves, in steps of this share of what its neighbours contribute. */
const FLOOR = 0.15;

/** A plan with what each client would pay at its three nearest sites, cut off at `ceiling`. */
export interface Surroundings {
  plan: Plan;
  first: Float64Array;
  second: Float64Array;
  third: Float64Array;
  /** No client pays this much in a better plan. */
  ceiling: number;
  meanCost: number;
  /** For each open site: its clients' demand, and what they would lose if it closed. */
  demand: Map<number, number>;
  losses: Map<number, number>;
}

export function surroundingsOf(
  costs: Costs,
  siting: Siting,
  plan: Plan,
  [first, second, third]: Float64Array[],
): Surroundings {
  const ceiling = Math.min(siting.penalty, 2 * plan.cost);
  const demand = new Map<number, number>();
  const losses = new Map<number, number>();
  const { site } = plan;
  for (let j = 0, weight = 0, loss = 0; j < first.length; j++) {
    first[j] = Math.min(first[j], ceiling);
    const needless = costs.demand[j] === 0 && !costs.forbids;
    // Without a second site, a client is taken to lose as much again as it pays.
    loss += needless
      ? 0
      : second[j] < Infinity
        ? Math.min(second[j], ceiling) - first[j]
        : first[j];
    weight += costs.demand[j];
    second[j] = needless ? 0 : Math.min(second[j], ceiling);
    third[j] = needless ? 0 : costs.demand[j] === 0 ? ceiling : Math.min(third[j], ceiling);
    if (site[j + 1] === site[j]) continue;
    demand.set(site[j], (demand.get(site[j]) ?? 0) + weight);
    losses.set(site[j], (losses.get(site[j]) ?? 0) + loss);
    weight = loss = 0;
  }
  costs.workspace.charge(25 * first.length);
  return {
    plan,
    first,
    second,
    third,
    ceiling,
    meanCost: plan.cost / first.length,
    demand,
    losses,
  };
}

/** Writes duals between each client's first and second cost, at which its own site is just paid for. Returns their multiplier. */
export function startingDuals(
  { openingCosts, k }: Siting,
  around: Surroundings,
  exponent: number,
  values: Float64Array,
): number {
  const { plan, first, second, losses } = around;
  let multiplier = 0;
  if (k !== undefined) {
    // In the plane, one more site saves half of what closing one loses, or exponent ÷ 2 of what its clients pay.
    // Where most sites serve only themselves, it saves what the dearest client pays.
    let [paying, total, dearest] = [0, 0, 0];
    for (let j = 0; j < first.length; j++) {
      paying += Math.sign(first[j]);
      total += first[j];
      dearest = Math.max(dearest, first[j]);
    }
    const saving = (loss: number): number =>
      paying < k ? dearest : Math.min(loss / 2, (exponent * total) / (2 * k));
    const sorted = Float64Array.from(
      plan.open,
      (site) => saving(losses.get(site) ?? 0) - openingCosts[site],
    ).sort();
    multiplier = sorted[sorted.length >> 1];
  }
  for (let j = 0, site = -1, threshold = 0, share = 0; j < values.length; j++) {
    if (plan.site[j] !== site) {
      site = plan.site[j];
      threshold = site === NO_SITE ? 0 : Math.max(0, openingCosts[site] + multiplier);
      // The only site cannot be closed, so its clients pay for it however dear it is.
      const most = k === undefined && plan.open.length === 1 ? Number.MAX_VALUE : 1;
      share = Math.min(most, threshold / (losses.get(site) as number) || 0);
    }
    const loss = second[j] < around.ceiling || first[j] === 0 ? second[j] - first[j] : first[j];
    values[j] = first[j] + Math.min(threshold, share * loss);
  }
  return multiplier;
}

/** `typical` is the size of a site's threshold, which no single contribution exceeds. */
export function clientScales(
  costs: Costs,
  around: Surroundings,
  duals: Float64Array,
  typical: number,
  margin: number,
): ClientScales {
  const { plan, first, ceiling } = around;
  const caps = costs.workspace.take(Float64Array, costs.clients);
  const floors = costs.workspace.take(Float64Array, costs.clients);
  for (let j = 0, site = -1, unitLoss = 0; j < caps.length; j++) {
    if (plan.site[j] !== site) {
      site = plan.site[j];
      unitLoss = (around.losses.get(site) as number) / (around.demand.get(site) as number);
    }
    const needless = around.third[j] === 0 && costs.demand[j] === 0;
    const usual = needless ? 0 : Math.min(typical, costs.demand[j] * unitLoss || typical / 16);
    floors[j] = FLOOR * usual;
    caps[j] = Math.min(ceiling, duals[j] + margin * (Math.max(0, duals[j] - first[j]) + usual));
  }
  costs.workspace.charge(10 * caps.length);
  return { caps, floors, bases: first };
}
