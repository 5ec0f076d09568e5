// What a worker computes. Each task is a function of its data and its file, so repeating one is harmless.
import type { LoadOptions } from '@facloc/core';
import { standardised } from '@facloc/io';
import { Costs } from '../summaries/costs.js';
import { compacted, emptyShard } from '../summaries/kinds.js';
import { addRows, type ShardRows } from '../summaries/rows.js';
import { packSummary, unpackSummary } from './packing.js';
import type { EvaluateTask, Outcome, Product, ShardTask, SummarizeTask } from './task.js';
import { playRound } from './three-round.js';

export function perform(
  task: ShardTask,
  batches: AsyncIterable<ShardRows>,
  run: LoadOptions,
): Promise<Product> {
  if (task.kind === 'round') return playRound(task, batches);
  return task.kind === 'summarize' ? summarize(task, batches, run) : evaluate(task, batches, run);
}

async function summarize(
  { shard, recipe, start, before, alone, scale }: SummarizeTask,
  batches: AsyncIterable<ShardRows>,
  run: LoadOptions,
): Promise<Product> {
  const summary = start ? unpackSummary(start, run) : emptyShard(recipe, shard.index, run);
  for await (const rows of batches)
    before += addRows(summary, { ...rows, points: standardised(rows.points, scale) }, before);
  return { summary: packSummary(alone ? summary : compacted(summary)), items: [] };
}

async function evaluate(
  { shard, centers, metric, scale }: EvaluateTask,
  batches: AsyncIterable<ShardRows>,
  run: LoadOptions,
): Promise<Product> {
  const points = { data: Float64Array.from(centers), dims: shard.file.coordinates.length };
  const costs = new Costs(points, { ...run, metric });
  for await (const rows of batches)
    costs.add({ ...rows, points: standardised(rows.points, scale) });
  return { items: costs.shards };
}

export function merge(children: Outcome[], run: LoadOptions): Outcome {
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
