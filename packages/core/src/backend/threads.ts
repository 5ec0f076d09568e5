// Runs the blocks of a kernel on Node workers that share the job's memory. The calling thread
// takes blocks too, so a call never waits for a worker to start, and ends even if none does.
import type { Binding } from '@facloc/wasm-kernels/internal';

/** The part of node:worker_threads in use, declared here so that browsers need no Node types. */
interface WorkerThreads {
  Worker: new (
    source: string,
    options: { eval: true; execArgv: string[]; workerData: unknown },
  ) => { unref(): void; on(event: 'error', listener: () => void): void };
}

/** The workers of one memory and one number of threads, so that none is beyond a job's scratch. */
interface Team {
  control: Int32Array;
  /** The kernel's index, the number of blocks, the number of arguments, and the arguments. */
  call: Float64Array;
}

// Cells of `control`. One more for each worker follows, 1 while it lives.
const UNCLAIMED = 0;
const TAKEN_BY_WORKERS = 1;
const UNFINISHED = 16;
const FAILED = 17;
const ALIVE = 32;

/** Polls before sleeping: the next kernel usually comes sooner than a sleeping thread wakes. */
const SPINS = 30_000;
/** An idle worker ends after this long, and so lets go of the memory. */
const IDLE_MS = 2000;
const MAX_HELPERS = 63;
export const MAX_THREADS_USED = MAX_HELPERS + 1;
const MAX_ARGUMENTS = 128;

// A string, because no bundler can lose or rewrite one. A worker reads the call only after it has
// claimed a block; the call cannot change before that block is finished.
const WORKER_SOURCE = `
const { module, memory, control, call, id } = require('node:worker_threads').workerData;
const kernels = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports);
for (let spins = 0; ; ) {
  const left = Atomics.load(control, ${UNCLAIMED});
  if (left === 0) {
    if (++spins > ${SPINS} && Atomics.wait(control, ${UNCLAIMED}, 0, ${IDLE_MS}) === 'timed-out') break;
  } else if (Atomics.compareExchange(control, ${UNCLAIMED}, left, left - 1) === left) {
    spins = 0;
    try {
      const block = call[1] - 1 - Atomics.add(control, ${TAKEN_BY_WORKERS}, 1);
      kernels[call[0]](block, id + 1, ...call.subarray(3, 3 + call[2]));
    } catch {
      Atomics.store(control, ${FAILED}, 1);
    }
    if (Atomics.sub(control, ${UNFINISHED}, 1) === 1) Atomics.notify(control, ${UNFINISHED});
  }
}
Atomics.store(control, ${ALIVE} + id, 0);
`;

let teams: WeakMap<Binding, Team[]> | undefined;

/** Found at run time, so that a browser bundle holds no import of a Node module. */
function workerThreads(): WorkerThreads | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.('node:worker_threads') as WorkerThreads | undefined;
}

export function canUseThreads(): boolean {
  return typeof SharedArrayBuffer === 'function' && workerThreads() !== undefined;
}

export function runOnThreads(
  binding: Binding,
  threads: number,
  name: string,
  blocks: number,
  values: number[],
): void {
  const { control, call } = muster(binding, threads, blocks);
  const kernel = binding.raw[name];
  const index = Object.keys(binding.raw).indexOf(name);
  call.set([index, blocks, values.length, ...values]);
  Atomics.store(control, TAKEN_BY_WORKERS, 0);
  Atomics.store(control, UNFINISHED, blocks);
  Atomics.store(control, UNCLAIMED, blocks);
  Atomics.notify(control, UNCLAIMED);

  // This thread starts from the first block and the workers from the last. Each then meets much the
  // same data from one kernel to the next, and finds it in its own cache.
  for (let block = 0, left; (left = Atomics.load(control, UNCLAIMED)) > 0;) {
    if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue;
    try {
      kernel(block++, 0, ...values);
    } catch {
      Atomics.store(control, FAILED, 1);
    }
    Atomics.sub(control, UNFINISHED, 1);
  }
  for (let spins = 0, left; (left = Atomics.load(control, UNFINISHED)) > 0; spins++) {
    if (spins > SPINS) Atomics.wait(control, UNFINISHED, left);
  }
  if (Atomics.exchange(control, FAILED, 0)) throw new Error(`the kernel ${name} failed`);
}

/** The binding's team, with as many workers running as these blocks can use. */
function muster(binding: Binding, threads: number, blocks: number): Team {
  teams ??= new WeakMap();
  const known = teams.get(binding) ?? [];
  teams.set(binding, known);
  const team = (known[threads] ??= {
    control: new Int32Array(new SharedArrayBuffer(4 * (ALIVE + MAX_HELPERS))),
    call: new Float64Array(new SharedArrayBuffer(8 * (3 + MAX_ARGUMENTS))),
  });
  for (let id = 0; id < Math.min(threads, blocks) - 1; id++) {
    if (Atomics.exchange(team.control, ALIVE + id, 1) === 0) startWorker(binding, team, id);
  }
  return team;
}

function startWorker({ module, memory }: Binding, team: Team, id: number): void {
  // A worker that cannot start (no permission, no resources) costs speed, never a result. Its
  // cell stays marked, so it is not tried again.
  try {
    const { Worker } = workerThreads() as WorkerThreads;
    const workerData = { module, memory, ...team, id };
    const worker = new Worker(WORKER_SOURCE, { eval: true, execArgv: [], workerData });
    worker.on('error', () => undefined);
    worker.unref();
  } catch {
    return;
  }
}
