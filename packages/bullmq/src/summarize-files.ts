import type { Float64Points, LoadOptions, VectorMetric } from '@facloc/core';
import type { Scale } from '@facloc/io';
import type { FileSummary, Summarized } from '@facloc/pipeline';
import {
  packSummary,
  planSummary,
  recipeOf,
  summarizeHere,
  unpackSummary,
  type AnySummary,
  type ColumnName,
  type FileOptions,
  type Input,
  type Outcome,
  type Shard,
  type ShardCost,
  type Tally,
} from '@facloc/pipeline/internal';
import { shardsForWorkers } from './jobs/data-dir.js';
import type { Task } from './jobs/messages.js';
import { QUEUE_OPTIONS, type QueueOptions } from './queue/options.js';
import { withQueue } from './queue/submit.js';

/** The options of `summarizeFiles` in the pipeline package, and those of the queue. */
export interface SummarizeOptions<S extends FileSummary>
  extends FileOptions, Partial<QueueOptions>, Omit<LoadOptions, 'onProgress'> {
  summary: S;
  weight?: ColumnName;
  op?: ColumnName;
  id?: ColumnName;
  shardSize?: number;
}

/** Summarises files on the workers of `redis`, or without it in this process. Both give the same bytes. */
export async function summarizeFiles<S extends FileSummary>(
  files: readonly string[],
  options: SummarizeOptions<S>,
): Promise<Summarized<S>> {
  const input = await planSummary(files, options, QUEUE_OPTIONS);
  const { redis, backend, threads } = options;
  if (redis === undefined) return summarizeHere(input, options);
  const queue = { ...options, redis, run: { backend, threads } };
  const { summary, points, skipped } = await summarizeOnWorkers(input, options.summary, queue);
  return { summary, points, skipped };
}

function overShards<Item>(
  input: Input,
  options: QueueOptions,
  phase: string,
  taskOf: (shard: Shard, total: number) => Task,
): Promise<Outcome<Item>> {
  const leaves = shardsForWorkers(input, options.dataDir).map((shard, _, all) => {
    const { name, parts } = shard.file;
    const part = parts > 1 ? `, part ${shard.part + 1} of ${parts}` : '';
    return { name: `${phase} ${name}${part}`, task: taskOf(shard, all.length) };
  });
  return withQueue(options, (submit) => submit<Item>(phase, leaves));
}

/** A new summary of all that `start` holds and of the input. */
export async function summarizeOnWorkers<S extends AnySummary>(
  input: Input,
  start: S,
  options: QueueOptions & { scale?: Scale; run: LoadOptions },
): Promise<Tally & { summary: S }> {
  const shared = { recipe: recipeOf(start), before: start.count ?? 0, scale: options.scale };
  const { summary = '', ...tally } = await overShards(
    input,
    options,
    'reading',
    (shard, total) => ({
      ...shared,
      kind: 'summarize',
      shard,
      alone: total === 1,
      start: shard.index === 0 ? packSummary(start) : undefined,
    }),
  );
  return { ...tally, summary: unpackSummary(summary, options.run) as S };
}

/** What the centres cost on each shard that has rows. */
export function evaluateOnWorkers(
  input: Input,
  centers: Float64Points,
  options: QueueOptions & { scale?: Scale; metric: VectorMetric },
): Promise<Outcome<ShardCost>> {
  const shared = { centers: [...centers.data], metric: options.metric, scale: options.scale };
  const task = (shard: Shard): Task => ({ ...shared, kind: 'price', shard });
  return overShards(input, options, 'evaluating', task);
}
