// Rows, and how they go into a summary.
import type { Float64Points } from '@facloc/core';
import { StreamKMeans } from '@facloc/kmeans';
import { DistinctCounter, type DynamicSampler } from '@facloc/stream';
import type { AnySummary } from './kinds.js';

/** Consecutive rows of one shard. */
export interface ShardRows {
  shard: number;
  points: Float64Points;
  weights?: Float64Array;
  /** 1 for an insert and -1 for a delete. */
  signs?: Float64Array;
  ids?: string[];
}

/** No shard has this many rows, so numbers from different shards differ. */
const ROWS_PER_SHARD = 2 ** 36;

/**
 * Adds rows, and returns how many. Rows with neither an operation nor an id are told apart by their
 * shard and their number in it, which goes on from `before`. A counter would then count only rows.
 */
export function addRows(summary: AnySummary, rows: ShardRows, before: number): number {
  const { shard, points, weights, signs } = rows;
  const { data, dims } = points;
  const count = data.length / dims;
  if (summary instanceof StreamKMeans) {
    summary.add(points, weights);
    return count;
  }
  const sketch = summary as unknown as Pick<DynamicSampler, 'insert' | 'delete'>;
  const first = shard * ROWS_PER_SHARD + before + 1;
  const numbered = !signs && !(summary instanceof DistinctCounter);
  const ids =
    rows.ids ?? (numbered ? new Float64Array(count).map((_, row) => first + row) : undefined);
  for (let from = 0, to = 1; to <= count; to++) {
    if (to < count && signs?.[to] === signs?.[from]) continue;
    const run = { data: data.subarray(from * dims, to * dims), dims };
    sketch[signs?.[from] === -1 ? 'delete' : 'insert'](run, ids?.slice(from, to));
    from = to;
  }
  return count;
}
