// Runs one k-means implementation in a process of its own, so that it can be stopped at a time cap.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { nativeEnvironment, pythonCommand } from './python.js';

export interface Task {
  method: string;
  /** The points, as raw values of `type`. */
  file: string;
  type: 'float32' | 'float64';
  metric: 'euclidean' | 'cosine';
  dims: number;
  k: number;
  seeds: number[];
  threads: number;
  /** The typical distance from a point to its centre, for a peer that needs a scale. */
  radius: number;
}

export interface Attempt {
  seconds: number;
  centers: number[][];
}

const NATIVE_METHODS = ['KMeans', 'MiniBatchKMeans', 'Birch', 'FAISS'];

/**
 * The child prints an empty line whenever it starts afresh, and a JSON line for each seed.
 * The cap is for one seed. With no attempt done by then, the result is empty.
 */
export async function contest(task: Task, capSeconds: number): Promise<Attempt[]> {
  const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
  const [command, ...args] = NATIVE_METHODS.includes(task.method)
    ? pythonCommand('peers.py')
    : [
        process.execPath,
        ...process.execArgv,
        '--max-old-space-size=12000',
        path('./contestant.ts'),
      ];
  const child = spawn(command, [...args, JSON.stringify(task)], {
    env: nativeEnvironment(task.threads),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let complaint = '';
  child.stderr.on('data', (text) => (complaint += text));
  child.on('error', (error) => (complaint += error.message));
  const closed = new Promise((resolve) => child.on('close', resolve));

  const attempts: Attempt[] = [];
  let timer: NodeJS.Timeout | undefined;
  for await (const line of createInterface(child.stdout)) {
    clearTimeout(timer);
    timer = setTimeout(() => child.kill('SIGKILL'), 1000 * capSeconds);
    if (line) attempts.push(JSON.parse(line) as Attempt);
  }
  clearTimeout(timer);
  if ((await closed) !== 0 && !child.killed) throw new Error(complaint.trim().split('\n').at(-1));
  return attempts;
}
