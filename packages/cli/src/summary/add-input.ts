// Adds the input to a summary, here or on workers. Both use the same shards and merges.
import { standardised, type Scale } from '@facloc/io';
import { ShardedSummary, type AnySummary, type ShardRows } from '@facloc/pipeline/internal';
import { UsageError } from '../failure.js';
import type { SharedFlags, SummaryFlags } from '../flags/shared.js';
import type { Rows } from '../input/rows.js';
import type { Source } from '../input/source.js';
import { rowsToAdd } from './rows-to-add.js';
import type { Resumed } from './saved.js';
import { onWorkers } from './workers.js';

export interface Addition<S> {
  resumed: Resumed<S> | undefined;
  scale?: Scale;
  /** Stands between each batch and the summary, which it must `add` all rows to. Not on workers. */
  through?: (rows: Rows, add: (rows: Rows) => void) => void;
}

export function shardRows({ shard, points, numbers, texts }: Rows, scale?: Scale): ShardRows {
  return {
    shard,
    points: standardised(points, scale),
    weights: numbers.get('--weight'),
    signs: numbers.get('--op'),
    ids: texts.get('--id'),
  };
}

/** The result may be `start` itself. */
export async function addInput<S extends AnySummary>(
  source: Source,
  start: S,
  flags: SharedFlags & SummaryFlags,
  { resumed, scale, through = (rows, add) => add(rows) }: Addition<S>,
): Promise<S> {
  const run = { backend: flags.backend, threads: flags.threads };
  if (flags.redis === undefined) {
    const sharded = new ShardedSummary(start, run);
    for await (const batch of rowsToAdd(source, sharded, flags, resumed, scale))
      through(batch, (rows) => sharded.add(shardRows(rows, scale)));
    return sharded.finish(source.shards);
  }
  if (resumed?.unfinished)
    throw new UsageError(`${resumed.path} is from an interrupted run; complete it without --redis`);
  const input = await source.plan();
  const { summary, ...tally } = await onWorkers(flags, (queue, options) =>
    queue.summarizeOnWorkers(input, start, { ...options, scale, run }),
  );
  source.readElsewhere(tally);
  return summary;
}
