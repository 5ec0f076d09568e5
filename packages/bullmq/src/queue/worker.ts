import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { LoadOptions } from '@facloc/core';
import { checkNumber, checkOptionNames, describe, readRunOptions } from '@facloc/core/internal';
import type { Outcome } from '@facloc/pipeline/internal';
import type { Job, Worker } from 'bullmq';
import { QUEUE, refusalOf, type JobData } from '../jobs/messages.js';
import { JobThread, type Order, type Settings } from '../jobs/thread.js';
import { connect, isReply, type Connection } from './connection.js';
import { within } from './within.js';

export interface WorkerOptions extends Omit<LoadOptions, 'onProgress'> {
  /** `redis://[[user]:password@]host[:port][/database]`, or `rediss://` for TLS. */
  redis: string;
  /** It reads no file outside this folder, whatever a job asks for. */
  dataDir: string;
  /** How many seconds it may be silent before its job goes to another worker. Default 10. */
  lockTime?: number;
  /** Told of each job, and of trouble with Redis. */
  onNote?: (note: string) => void;
}

export interface RunningWorker {
  /** Finishes the job at hand, takes no other, and disconnects. */
  close(): Promise<void>;
}

/** A job that has outlived this many workers is more likely their cause of death than unlucky. */
const MAX_STALLS = 3;

/** Takes jobs one at a time until it is closed. Resolves once it is connected. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  checkOptionNames(options, ['redis', 'dataDir', 'lockTime', 'onNote', 'backend', 'threads']);
  const { backend, threads, dataDir, onNote } = options;
  const run = { backend, threads };
  readRunOptions(run, []);
  const lockTime = checkNumber(
    'lockTime',
    options.lockTime ?? 10,
    'from 0.5 to 3600 seconds',
    (x) => x >= 0.5 && x <= 3600,
  );
  if (typeof dataDir !== 'string' || !statSync(dataDir, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(
      `the data folder must be a folder that exists, got ${typeof dataDir === 'string' ? dataDir : describe(dataDir)}`,
    );

  const [connection, bullmq] = await Promise.all([connect(options.redis), import('bullmq')]);
  const { client, address, reasonOf } = connection;
  const settings: Settings = { dataDir: resolve(dataDir), run };
  const thread = new JobThread(settings);
  async function perform(job: Job<JobData>): Promise<Outcome> {
    // A report fails if the job has gone to another worker, which shows when it is handed in.
    const report = (share: number): void => void job.updateProgress(share).catch(() => undefined);
    const result = await thread.run(await orderFor(job), report);
    if ('refusal' in result) throw new bullmq.UnrecoverableError(JSON.stringify(result.refusal));
    return result.outcome;
  }
  const worker = new bullmq.Worker(QUEUE, perform, {
    connection: client,
    lockDuration: Math.round(1000 * lockTime),
    stalledInterval: Math.round(500 * lockTime),
    maxStalledCount: MAX_STALLS,
  });
  worker.on('error', () => undefined);
  const removeIfWithdrawn = (job?: Job): void =>
    void bullmq.Job.fromId<JobData>(worker, job?.id ?? '')
      .then((kept) => (kept?.data.withdrawn ? kept.remove() : undefined))
      .catch(() => undefined);
  worker.on('completed', removeIfWithdrawn).on('failed', removeIfWithdrawn);
  if (onNote) narrate(worker, connection, onNote);

  async function close(): Promise<void> {
    const closed = worker.close();
    // Without Redis the job could not be handed in, and waiting for that would never end.
    if (client.status === 'ready')
      await Promise.race([closed, new Promise((lost) => client.once('close', lost))]);
    client.disconnect();
    await thread.close();
    await within(1, '', closed).catch(() => undefined);
  }
  try {
    await worker.waitUntilReady();
  } catch (error) {
    await close();
    // eslint-disable-next-line preserve-caught-error -- the cause may hold the password
    throw new Error(`cannot use Redis at ${address}: ${reasonOf(error)}`);
  }
  onNote?.(`taking jobs from Redis at ${address}, for files beneath ${settings.dataDir}`);
  return { close };
}

async function orderFor(job: Job<JobData>): Promise<Order> {
  const task = job.data;
  if (task.kind !== 'merge') return { task, results: {} };
  const values = await job.getChildrenValues<Outcome>();
  const entries = task.children.map(
    (id) => [id, values[`${job.queueQualifiedName}:${id}`]] as const,
  );
  return { task, results: Object.fromEntries(entries) };
}

function narrate(
  worker: Worker<JobData, Outcome>,
  { client, address, reasonOf }: Connection,
  note: (note: string) => void,
): void {
  worker.on('active', ({ name }) => note(`started: ${name}`));
  worker.on('completed', ({ name }) => note(`done: ${name}`));
  worker.on('failed', (job, { message }) =>
    note(`failed: ${job?.name}: ${refusalOf(message).message}`),
  );

  // BullMQ repeats a command that Redis refuses, and once is enough to hear of it.
  let refused = '';
  worker.on('active', () => (refused = ''));
  worker.on('error', (error) => {
    if (isReply(error)) {
      if (error.message !== refused) note(`cannot use Redis at ${address}: ${reasonOf(error)}`);
      refused = error.message;
    } else if (/lock/i.test(error.message))
      note('lost the lock on a job, so another worker has it');
  });

  let connected = true;
  const tell = (now: boolean): void => {
    if (now !== connected && !worker.closing)
      note(now ? 'Redis is back' : `lost Redis at ${address}; reconnecting`);
    connected = now;
  };
  client.on('close', () => tell(false)).on('ready', () => tell(true));
}
