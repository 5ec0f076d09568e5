// The thread of a `JobThread`: it computes each job that it is sent, and replies once.
import { parentPort, workerData } from 'node:worker_threads';
import { merge, perform, readShard, type Outcome, type Tally } from '@facloc/pipeline/internal';
import { confinedPath } from './jobs/data-dir.js';
import { PROTOCOL, type Refusal } from './jobs/messages.js';
import type { Order, Reply, Settings } from './jobs/thread.js';

const PROGRESS_MS = 500;

const send = (reply: Reply): void => parentPort?.postMessage(reply);

parentPort?.on('message', (order: Order) => {
  compute(order).then(
    (outcome) => send({ outcome }),
    ({ message, remedy }: Refusal) => send({ refusal: { message, remedy } }),
  );
});

async function compute({ task, results }: Order): Promise<Outcome> {
  const { dataDir, run } = workerData as Settings;
  if (task.protocol !== PROTOCOL)
    throw new Error('the worker and the submitter are different releases of facloc');
  if (task.kind === 'merge') {
    // The results are keyed by job, so a child that ran twice is still there once.
    const lost = task.children.find((id) => !results[id]);
    if (lost) throw new Error(`the result of job ${lost} is gone from Redis`);
    return merge(
      task.children.map((id) => results[id] as Outcome),
      run,
    );
  }

  const { shard } = task;
  const tally: Tally = { points: 0, skipped: 0 };
  const meter = reporter(shard.file.size / shard.file.parts);
  const batches = readShard(shard, confinedPath(dataDir, shard.file), tally, meter);
  return { ...(await perform(task, batches, run)), ...tally };
}

/** Reports the share of `size` that has been read. */
function reporter(size: number): (bytes: number) => void {
  let done = 0;
  let last = -Infinity;
  return (bytes) => {
    done += bytes;
    if (performance.now() < last + PROGRESS_MS) return;
    last = performance.now();
    send({ share: Math.min(1, done / size) });
  };
}
