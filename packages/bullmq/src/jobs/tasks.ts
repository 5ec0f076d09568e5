// What a worker computes. Each task is a function of its data and its file, so repeating one is harmless.
import type { LoadOptions } from '@facloc/core';
import { compacted, emptyShard } from '../shards/kinds.js';
import { Prices } from '../shards/prices.js';
import { addRows, type ShardRows } from '../shards/rows.js';
import { standardised } from '@facloc/io';
import type { MergeTask, Outcome, PriceTask, SummarizeTask } from './messages.js';
import { packSummary, unpackSummary } from './packing.js';
import type { Order } from './thread.js';

export type Product = Pick<Outcome, 'summary' | 'items'>;

export async function summarize(
  { shard, recipe, start, before, alone, scale }: SummarizeTask,
  batches: AsyncIterable<ShardRows>,
  run: LoadOptions,
): Promise<Product> {
  const summary = start ? unpackSummary(start, run) : emptyShard(recipe, shard.index, run);
  for await (const rows of batches)
    before += addRows(summary, { ...rows, points: standardised(rows.points, scale) }, before);
  return { summary: packSummary(alone ? summary : compacted(summary)), items: [] };
}

export async function price(
  { shard, centers, metric, scale }: PriceTask,
  batches: AsyncIterable<ShardRows>,
  run: LoadOptions,
): Promise<Product> {
  const points = { data: Float64Array.from(centers), dims: shard.file.coordinates.length };
  const prices = new Prices(points, { ...run, metric });
  for await (const rows of batches)
    prices.add({ ...rows, points: standardised(rows.points, scale) });
  return { items: prices.shards };
}

/** The `results` are keyed by job, so a child that ran twice is still there once. */
export function merge(task: MergeTask, results: Order['results'], run: LoadOptions): Outcome {
  const children = task.children.map((id) => {
    const outcome = results[id];
    if (!outcome) throw new Error(`the result of job ${id} is gone from Redis`);
    return outcome;
  });
  const [first, ...others] = children.flatMap(({ summary }) =>
    summary ? unpackSummary(summary, run) : [],
  );
  for (const other of others) first.merge(other);
  return {
    summary: first && packSummary(compacted(first)),
    items: children.flatMap(({ items }) => items),
    points: children.reduce((sum, { points }) => sum + points, 0),
    skipped: children.reduce((sum, { skipped }) => sum + skipped, 0),
    problem: children.find(({ problem }) => problem)?.problem,
  };
}
