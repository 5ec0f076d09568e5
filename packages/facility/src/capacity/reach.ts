// The passes over all pairs know nothing of the greatest distance. A client whose dual value goes
// beyond it is therefore taken out of them, and its allowed pairs are added one by one.
import type { Model } from './model.js';
import { eachColumn } from '../lists/each-column.js';

/** As `Costs.contributions`. */
export function contributionsWithin(
  model: Model,
  duals: Float64Array,
  sites: Uint32Array,
  thresholds: Float64Array,
  tolerance: number,
  sums: Float64Array,
): void {
  const { costs } = model;
  costs.workspace.scoped(() => {
    const { near, far } = divide(model, duals);
    const extra = new Float64Array(sites.length);
    if (far)
      eachColumn(model, sites, far, (column, clients, paid, length) => {
        for (let at = 0; at < length; at++) extra[column] += far[clients[at]] - paid[at];
        return true;
      });
    const lowered = far ? costs.workspace.copy(Float64Array, thresholds) : thresholds;
    sites.forEach((site, column) => (lowered[site] = Math.max(0, lowered[site] - extra[column])));
    costs.contributions(near, sites, lowered, tolerance, sums);
    sites.forEach((site, column) => (sums[site] += extra[column]));
  });
}

/** As `Costs.trim`. */
export function trimWithin(
  model: Model,
  duals: Float64Array,
  sites: Uint32Array,
  shares: Float64Array,
): { trimmed: Float64Array; blamed: Uint32Array } {
  const { near, far } = divide(model, duals);
  const { trimmed, blamed } = model.costs.trim(near, sites, shares);
  if (!far) return { trimmed, blamed };
  far.forEach((dual, j) => (trimmed[j] += dual));
  eachColumn(model, sites, far, (column, clients, paid, length) => {
    for (let at = 0; at < length; at++) {
      const j = clients[at];
      const most = paid[at] + shares[sites[column]] * (far[j] - paid[at]);
      if (most >= trimmed[j]) continue;
      trimmed[j] = most;
      blamed[j] = sites[column];
    }
    return true;
  });
  return { trimmed, blamed };
}

function divide(
  { costs, reach, maxDistance }: Model,
  duals: Float64Array,
): { near: Float64Array; far?: Float64Array } {
  if (maxDistance === Infinity || reach.every((most, j) => duals[j] <= most))
    return { near: duals };
  const near = costs.workspace.copy(Float64Array, duals);
  const far = reach.map((most, j) => (duals[j] > most ? duals[j] : 0));
  far.forEach((dual, j) => (near[j] -= dual));
  return { near, far };
}
