// Jobs compute in a thread of their own, so that the main one is free to renew locks. BullMQ's
// sandbox will not do: when a progress report fails, as it does once another worker has finished the
// job, it gives the busy thread the next job, and takes the first one's result for that of the next.
import { Worker } from 'node:worker_threads';
import type { LoadOptions } from '@facloc/core';
import type { Outcome } from '@facloc/pipeline/internal';
import type { JobData, Refusal } from './messages.js';

export interface Settings {
  dataDir: string;
  run: LoadOptions;
}

export interface Order {
  task: JobData;
  /** For a merge: what its children gave, by their ids. */
  results: Record<string, Outcome | undefined>;
}

type Result = { outcome: Outcome } | { refusal: Refusal };
export type Reply = Result | { share: number };

export class JobThread {
  private thread: Worker | undefined;

  constructor(private readonly settings: Settings) {}

  /** One order at a time. It rejects only if the thread dies, and then the next gets a new one. */
  run(order: Order, onProgress: (share: number) => void): Promise<Result> {
    const thread = (this.thread ??= this.start());
    let cause = 'it was stopped';
    return new Promise((resolve, reject) => {
      const onError = ({ message }: Error): void => void (cause = message);
      const onExit = (): void => reject(new Error(`the job's thread has ended: ${cause}`));
      const onReply = (reply: Reply): void => {
        if ('share' in reply) return onProgress(reply.share);
        thread.off('message', onReply).off('error', onError).off('exit', onExit);
        resolve(reply);
      };
      thread.on('message', onReply).on('error', onError).on('exit', onExit).postMessage(order);
    });
  }

  async close(): Promise<void> {
    await this.thread?.terminate();
  }

  private start(): Worker {
    const entry = new URL('processor.js', import.meta.url);
    return new Worker(entry, { workerData: this.settings, execArgv: [] })
      .on('error', () => undefined)
      .on('exit', () => (this.thread = undefined));
  }
}
