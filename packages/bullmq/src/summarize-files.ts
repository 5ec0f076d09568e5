import type { LoadOptions } from '@facloc/core';
import type { FileSummary, Summarized } from '@facloc/pipeline';
import {
  planSummary,
  summarizeHere,
  type ColumnName,
  type FileOptions,
} from '@facloc/pipeline/internal';
import { QUEUE_OPTIONS, type QueueOptions } from './queue/options.js';
import { summarizeOnWorkers } from './summaries-on-workers.js';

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
