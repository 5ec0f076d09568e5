// The submitter's side of the queue: a connection on which to run flows.
import { checkNumber } from '@facloc/core/internal';
import type { Outcome } from '@facloc/pipeline/internal';
import { QUEUE } from '../jobs/messages.js';
import { connect } from './connection.js';
import { flowOf, type Leaf } from './flow.js';
import { FlowMonitor } from './monitor.js';
import type { QueueOptions } from './options.js';

type Submit = <Item>(phase: string, leaves: Leaf[]) => Promise<Outcome<Item>>;

/** Connects for as long as `use` runs. */
export async function withQueue<T>(
  options: QueueOptions,
  use: (submit: Submit) => Promise<T>,
): Promise<T> {
  const patience = checkNumber(
    'patience',
    options.patience ?? 30,
    'a number of seconds above 0',
    (x) => x > 0,
  );
  const [connection, bullmq] = await Promise.all([connect(options.redis), import('bullmq')]);
  const { client, address } = connection;
  // The event of a completed job repeats its result, and no one here reads events.
  const queue = new bullmq.Queue(QUEUE, { connection: client, streams: { events: { maxLen: 1 } } });
  const flows = new bullmq.FlowProducer({ connection: client });
  // Each command reports its own failure.
  queue.on('error', () => undefined);
  flows.on('error', () => undefined);
  const onClose = (): void => {
    options.onNote?.(`lost Redis at ${address}; waiting up to ${patience} s for it`);
    client.once('ready', () => client.once('close', onClose));
  };
  client.once('close', onClose);
  const monitor = new FlowMonitor(queue, flows, { ...options, patience }, connection);
  try {
    return await use((phase, leaves) => monitor.run(phase, flowOf(leaves)));
  } finally {
    client.removeAllListeners('ready').off('close', onClose).disconnect();
  }
}
