import type { LoadOptions } from '@facloc/core';
import { checkOptionNames, positiveInteger } from '@facloc/core/internal';
import {
  FILE_OPTIONS,
  planInput,
  type ColumnName,
  type FileOptions,
} from './shards/file-options.js';
import { shardsOf, type Input } from './shards/plan.js';
import { readShard } from './shards/read.js';
import { loadSummary, recipeOf, type AnySummary, type FileSummary } from './summaries/kinds.js';
import { ShardedSummary } from './summaries/merge-tree.js';

export interface PipelineOptions<S extends FileSummary>
  extends FileOptions, Omit<LoadOptions, 'onProgress'> {
  /** An empty summary with the settings wanted, or one to go on from. It is left as it is. */
  summary: S;
  /** For `StreamKMeans`: the column of weights. */
  weight?: ColumnName;
  /** For a sketch: the column of insert or delete, + or -, 1 or -1. Default: all insert. */
  op?: ColumnName;
  /**
   * For a sketch: the column that tells apart points at one place.
   * Default without `op`, except for a `DistinctCounter`: the row.
   */
  id?: ColumnName;
  /** Plain text files are cut into shards of about this many bytes. Default 64 MiB. */
  shardSize?: number;
  /** Stops the run. */
  signal?: AbortSignal;
  /** `done` counts shards. */
  onProgress?: (progress: { phase: string; done: number; total: number }) => void;
}

export interface Summarized<S> {
  summary: S;
  /** The rows that were used. */
  points: number;
  /** The rows that `skipInvalid` dropped. */
  skipped: number;
}

const OWN_OPTIONS = ['summary', 'weight', 'op', 'id', 'shardSize', 'backend', 'threads'];
const SHARD_SIZE = 64 << 20;

/** Checks the options, of which those in `more` are the caller's own, and settles the shards. */
export async function planSummary(
  files: readonly string[],
  options: PipelineOptions<FileSummary>,
  more = ['signal', 'onProgress'],
): Promise<Input> {
  checkOptionNames(options, [...OWN_OPTIONS, ...FILE_OPTIONS, ...more]);
  const { summary: start, shardSize = SHARD_SIZE } = options;
  const { kind } = recipeOf(start);
  for (const role of kind === 'StreamKMeans' ? (['op', 'id'] as const) : (['weight'] as const))
    if (options[role] !== undefined) throw new TypeError(`a ${kind} takes no ${role}`);
  const input = await planInput(
    files,
    { ...options, shardSize: positiveInteger('shardSize', shardSize) },
    (start as AnySummary).metric,
  );
  if (options.columns.length !== start.dims)
    throw new RangeError(
      `columns must name the summary's ${start.dims} dims, got ${options.columns.length}`,
    );
  return input;
}

/** Summarises files shard by shard in this process, to the same bytes as workers would give. */
export async function summarizeFiles<S extends FileSummary>(
  files: readonly string[],
  options: PipelineOptions<S>,
): Promise<Summarized<S>> {
  return summarizeHere(await planSummary(files, options), options);
}

export async function summarizeHere<S extends FileSummary>(
  input: Input,
  options: PipelineOptions<S>,
): Promise<Summarized<S>> {
  const run = { backend: options.backend, threads: options.threads };
  const shards = shardsOf(input);
  const sharded = new ShardedSummary(loadSummary(options.summary.toBytes(), run), run);
  const tally = { points: 0, skipped: 0 };
  for (const shard of shards) {
    for await (const rows of readShard(shard, shard.file.path, tally)) {
      options.signal?.throwIfAborted();
      sharded.add(rows);
    }
    options.onProgress?.({ phase: 'reading', done: shard.index + 1, total: shards.length });
  }
  const { points, skipped } = tally;
  return { summary: sharded.finish(shards.length) as S, points, skipped };
}
