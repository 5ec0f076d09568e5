// Combines two plans of whole clients. Where they differ, the sites fall into groups that trade
// clients only among themselves, and each group can follow either plan.
import { NO_SITE, identityOrder } from '@facloc/core/internal';
import { unitCostsOf } from '../costs/space.js';
import type { Assignment, Model } from './model.js';

/** At most as dear as `own`. */
export function crossPackings(model: Model, own: Assignment, other: Assignment): Assignment {
  const { space, costs, penalty, openingCosts, clients } = model;
  const parents = identityOrder(openingCosts.length);
  const root = (site: number): number => {
    while (parents[site] !== site) site = parents[site] = parents[parents[site]];
    return site;
  };
  const groupOf = (j: number): number => root(Math.min(own.site[j], other.site[j]));
  const moved = [...own.site.keys()].filter((j) => own.site[j] !== other.site[j]);
  for (const j of moved)
    if (Math.max(own.site[j], other.site[j]) !== NO_SITE)
      parents[root(own.site[j])] = root(other.site[j]);

  const [before, after] = [own, other].map(({ site }) => {
    const changed = site.map((at, j) => (own.site[j] === other.site[j] ? NO_SITE : at));
    const units = unitCostsOf(space, costs.numbering, changed);
    return (j: number): number => (site[j] === NO_SITE ? penalty[j] : costs.demand[j] * units[j]);
  });
  const savings = new Float64Array(parents.length);
  const surplus = new Int32Array(parents.length);
  for (const j of moved) savings[groupOf(j)] += before(j) - after(j);
  for (const [{ open }, sign] of [
    [own, 1],
    [other, -1],
  ] as const) {
    for (const site of open) {
      savings[root(site)] += sign * openingCosts[site];
      surplus[root(site)] += sign;
    }
  }
  costs.workspace.charge(20 * (clients + parents.length) + 100 * moved.length);
  const follows = (group: number): boolean =>
    savings[group] > 1e-12 * own.cost && (model.k === undefined || surplus[group] === 0);
  const site = own.site.slice();
  for (const j of moved) if (follows(groupOf(j))) site[j] = other.site[j];
  const open = [
    ...own.open.filter((at) => !follows(root(at))),
    ...other.open.filter((at) => follows(root(at))),
  ];
  const cost = savings.reduce(
    (sum, saving, group) => sum - (follows(group) ? saving : 0),
    own.cost,
  );
  return { open: Uint32Array.from(open).sort(), site, cost, shares: own.shares };
}
