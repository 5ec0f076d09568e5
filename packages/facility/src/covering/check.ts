// The bound for all candidates, from duals that were found on only some. It reads the sets part by
// part, and keeps none.
import { identityOrder } from '@facloc/core/internal';
import type { Duals } from '../bounds/lagrangian.js';
import { sumOf } from '../problem/sums.js';
import type { Catchments } from './catchments.js';
import type { Model } from './model.js';
import { lagrangianBound, sumsOf } from './relaxation.js';

const PART = 2048;

/** The model's opening costs are those of all candidates. */
export function boundOnAll(
  catchments: Catchments,
  model: Model,
  { values, multiplier }: Duals,
): number {
  const { openingCosts, k, allowed, meter } = model;
  const sums = new Float64Array(openingCosts.length);
  const sites = identityOrder(sums.length);
  // Without k, each client of a site that gets too much gives up its share of the excess.
  const shares = values.map(() => 1);
  for (let from = 0; from < sites.length; from += PART) {
    const sets = catchments.of(sites.subarray(from, from + PART));
    sumsOf(sets, values, sums.subarray(from));
    meter.spend(sets.runs.length + 10 * values.length);
    for (let set = 0; set < sets.count && k === undefined; set++) {
      const share = openingCosts[from + set] / sums[from + set];
      for (let at = 2 * sets.start[set]; share < 1 && at < 2 * sets.start[set + 1]; at += 2)
        for (let j = sets.runs[at]; j < sets.runs[at + 1]; j++)
          if (share < shares[j]) shares[j] = share;
      sums[from + set] = 0;
    }
  }
  const total = sumOf(values.map((value, j) => value * shares[j]));
  return lagrangianBound(
    model,
    [total, k === undefined ? multiplier * allowed : 0],
    sums,
    values.length,
  ).bound;
}
