import { checkMetric } from '@facloc/core/internal';
import type { LocateResult } from '@facloc/facility';
import type { Dataset } from '../../input/dataset.js';
import { count, note } from '../../output/terminal.js';
import { onWorkers } from '../../summary/workers.js';
import type { LocateFlags } from './flags.js';

/**
 * Runs the protocol's nodes on workers. The cost and the bound come from `local`, which has the
 * sites that the nodes must arrive at, so any other outcome is an error.
 */
export async function runOnWorkers(
  { source, metric }: Dataset,
  local: LocateResult,
  flags: LocateFlags,
): Promise<void> {
  const { openingCost = 0, exponent, seed } = flags;
  const input = await source.plan();
  const { open } = await onWorkers(flags, (queue, options) =>
    queue.threeRoundsOnWorkers(
      input,
      { metric: checkMetric(metric), openingCost, exponent, seed },
      options,
    ),
  );
  if (open.join() !== local.open.join())
    throw new Error(
      `the workers opened other sites than this machine does; is ${source.first.name} the same file there?`,
    );
  note(`the nodes on the workers opened ${count(open.length, 'site')} in three rounds`);
}
