// Runs a flow and waits for it. It polls, since events that pass while Redis restarts would be missed.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Outcome } from '@facloc/pipeline/internal';
import type { FlowProducer, Queue } from 'bullmq';
import { refusalOf } from '../jobs/messages.js';
import { isReply, type Connection } from './connection.js';
import type { Flow } from './flow.js';
import type { QueueOptions } from './options.js';
import { within } from './within.js';

const POLL_MS = { first: 20, last: 200 };
const PROGRESS_MS = 1000;
const CLEANING_SECONDS = 5;

export class FlowMonitor {
  private aloneSince: number | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly flows: FlowProducer,
    private readonly options: QueueOptions & { patience: number },
    private readonly connection: Connection,
  ) {}

  async run<Item>(phase: string, flow: Flow): Promise<Outcome<Item>> {
    const { queue, options } = this;
    let leftOver = flow.ids;
    try {
      await this.ask(queue.waitUntilReady());
      await this.ask(this.flows.add(flow.root));
      for (
        let pause = POLL_MS.first, reported = -Infinity;
        ;
        pause = Math.min(2 * pause, POLL_MS.last)
      ) {
        const outcome = await this.ask(this.outcomeOf<Item>(flow));
        if (outcome) {
          leftOver = [flow.rootId];
          options.onProgress?.({ phase, done: flow.leafIds.size, total: flow.leafIds.size });
          return outcome;
        }
        if (performance.now() > reported + PROGRESS_MS) {
          reported = performance.now();
          await this.ask(this.checkWorkers());
          options.onProgress?.({
            phase,
            done: await this.ask(this.done(flow)),
            total: flow.leafIds.size,
          });
        }
        await sleep(pause);
      }
    } finally {
      const removals = leftOver.map((id) => this.withdraw(id));
      const cleaning = Promise.all(removals).then(() => queue.trimEvents(0));
      await within(CLEANING_SECONDS, '', cleaning).catch(() => undefined);
    }
  }

  /** A job that is running cannot be removed, so that is left to its worker. */
  private async withdraw(id: string): Promise<void> {
    const remove = (): Promise<number> => this.queue.remove(id, { removeChildren: false });
    if ((await remove()) > 0) return;
    const job = await this.queue.getJob(id);
    await job?.updateData({ ...job.data, withdrawn: true }).catch(() => undefined);
    // It may have ended before it was marked.
    await remove();
  }

  /** A command waits while Redis is away, so this is where patience runs out. */
  private async ask<T>(work: Promise<T>): Promise<T> {
    const { patience, signal } = this.options;
    let abort = (): void => undefined;
    const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal?.reason)));
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const { address, reasonOf } = this.connection;
    const message = `Redis at ${address} has not answered for ${patience} s`;
    try {
      return await within(patience, message, Promise.race([aborted, work]));
    } catch (error) {
      throw isReply(error)
        ? new Error(`cannot use Redis at ${address}: ${reasonOf(error)}`)
        : error;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Undefined while the flow is running. */
  private async outcomeOf<Item>({ rootId, ids }: Flow): Promise<Outcome<Item> | undefined> {
    const { queue } = this;
    const state = await queue.getJobState(rootId);
    if (state === 'completed') return (await queue.getJob(rootId))?.returnvalue as Outcome<Item>;
    if (state === 'unknown')
      throw new Error(
        `Redis at ${this.connection.address} has lost the run; to outlive a restart it needs appendonly yes`,
      );
    // A failure reaches the root only when workers get to each parent, so look for the child itself.
    const failed = new Set(await queue.getRanges(['failed'], 0, -1));
    const id = failed.size > 0 ? ids.findLast((own) => failed.has(own)) : undefined;
    const job = id && (await queue.getJob(id));
    if (!job) return undefined;
    const { message, remedy } = refusalOf(job.failedReason);
    throw Object.assign(
      new Error(message === job.failedReason ? `${job.name}: ${message}` : message),
      { remedy },
    );
  }

  private async checkWorkers(): Promise<void> {
    const { patience, onNote } = this.options;
    if (await this.hasWorker()) return void (this.aloneSince = undefined);
    const absence = `no worker is connected to Redis at ${this.connection.address}`;
    if (this.aloneSince === undefined)
      onNote?.(`${absence}; waiting up to ${patience} s for one (facloc worker --redis URL)`);
    this.aloneSince ??= performance.now();
    if (performance.now() > this.aloneSince + 1000 * patience)
      throw new Error(`${absence}; start one with facloc worker --redis URL`);
  }

  /** Redis lists the clients of all its databases, and some hosts refuse to list any. */
  private hasWorker(): Promise<boolean> {
    const own = String(this.connection.client.options.db ?? 0);
    return this.queue.getWorkers().then(
      (workers) => workers.some(({ db = own }) => db === own),
      () => true,
    );
  }

  private async done({ leafIds }: Flow): Promise<number> {
    const { queue } = this;
    const own = async (...states: ('wait' | 'delayed' | 'active')[]): Promise<string[]> =>
      (await queue.getRanges(states, 0, -1)).filter((id) => leafIds.has(id));
    const [waiting, active] = await Promise.all([own('wait', 'delayed'), own('active')]);
    const jobs = await Promise.all(active.map((id) => queue.getJob(id)));
    const left = jobs.reduce((sum, job) => sum + 1 - Number(job?.progress ?? 1), waiting.length);
    return Math.max(0, leafIds.size - left);
  }
}
