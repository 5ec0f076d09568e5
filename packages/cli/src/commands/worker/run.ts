import { startWorker } from '@facloc/bullmq';
import type { BackendChoice } from '@facloc/core';
import { SIGNALS } from '../../output/interrupts.js';
import { note } from '../../output/terminal.js';

export interface WorkerFlags {
  redis: string;
  dataDir: string;
  lockTime?: number;
  backend?: BackendChoice;
  threads: number;
}

export async function runWorker(flags: WorkerFlags): Promise<void> {
  const worker = await startWorker({ ...flags, onNote: note });
  await new Promise((stop) => SIGNALS.forEach((signal) => process.on(signal, stop)));
  for (const signal of SIGNALS) process.removeAllListeners(signal);
  note('stopping after the job at hand; interrupt again to leave that to another worker');
  await worker.close();
}
