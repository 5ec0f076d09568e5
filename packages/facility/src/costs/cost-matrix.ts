import type { Points, PointsLike } from '@facloc/core';
import { MAX_MAGNITUDE, ROUNDING_BELOW_ZERO, countOf, flatten } from '@facloc/core/internal';

/** What it costs to serve each client from each candidate. Made by `costMatrix`. */
export interface CostMatrix {
  readonly kind: 'cost-matrix';
  /** A row for each client and a column for each candidate. */
  readonly costs: Points;
}

/** The most client-candidate pairs of a cost matrix. */
const MAX_MATRIX_ENTRIES = 100_000_000;

/**
 * Wraps costs per unit of demand, such as road times: a row for each client, a column for each
 * candidate. They need not be metric. `Infinity` forbids a pair, and what rounding left just
 * below 0 counts as 0. Flat input is not copied.
 */
export function costMatrix(rows: PointsLike): CostMatrix {
  const entries = Array.isArray(rows)
    ? rows.length * (rows[0]?.length ?? 0)
    : (rows as Points)?.data?.length;
  if (entries > MAX_MATRIX_ENTRIES) {
    throw new RangeError(
      `costMatrix takes at most ${MAX_MATRIX_ENTRIES} entries, got ${entries}; pass points instead`,
    );
  }
  const costs = flatten(rows, 'costMatrix');
  const { data, dims } = costs;
  let lowest: number | undefined;
  for (let client = 0; client < countOf(costs); client++) {
    for (let candidate = 0; candidate < dims; candidate++) {
      const cost = data[client * dims + candidate];
      if ((cost >= 0 && cost <= MAX_MAGNITUDE) || cost === Infinity) continue;
      if (cost < 0 && cost >= (lowest ??= lowestTolerated(data))) continue;
      throw new RangeError(
        `costMatrix row ${client}, column ${candidate} must be from 0 to ${MAX_MAGNITUDE}, or Infinity to forbid the pair, got ${cost}`,
      );
    }
  }
  return { kind: 'cost-matrix', costs };
}

/** In a matrix of tiny costs, a tiny negative one is no rounding error. */
function lowestTolerated(costs: Points['data']): number {
  let size = 1e-9;
  for (let at = 0; at < costs.length && size < 1; at++)
    if (costs[at] < Infinity) size = Math.max(size, costs[at]);
  return -ROUNDING_BELOW_ZERO * Math.min(1, size);
}

export function isCostMatrix(value: unknown): value is CostMatrix {
  return (value as CostMatrix | undefined)?.kind === 'cost-matrix';
}
