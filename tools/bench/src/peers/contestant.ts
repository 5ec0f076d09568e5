// The child process of `contest` for implementations in JavaScript.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { toRows, type PointsLike } from '@facloc/core';
import { toFloat64 } from '@facloc/core/internal';
import { StreamKMeans, assign, kmeans } from '@facloc/kmeans';
import { kmeans as mlKmeans } from 'ml-kmeans';
import { timed } from '../harness/measure.js';
import type { Task } from './contest.js';
import { streamLS } from './stream-ls.js';

type SkMeans = (rows: number[][], k: number, init: 'kmpp') => { centroids: number[][] };

const task = JSON.parse(process.argv[2]) as Task;
const { k, dims, threads, metric } = task;
const bytes = readFileSync(task.file);
const Values = task.type === 'float32' ? Float32Array : Float64Array;
const length = bytes.length / Values.BYTES_PER_ELEMENT;
const points = { data: new Values(bytes.buffer, bytes.byteOffset, length), dims };
const rows = ['ml-kmeans', 'skmeans'].includes(task.method) ? toRows(points) : [];
const skmeans = createRequire(import.meta.url)('skmeans') as SkMeans;

const METHODS: Record<string, (seed: number) => PointsLike> = {
  kmeans: (seed) => kmeans(points, { k, seed, threads, metric }).centers,
  StreamKMeans(seed) {
    const { centers } = new StreamKMeans({ k, dims, seed, threads }).add(points).solve();
    assign(points, centers, { threads });
    return centers;
  },
  StreamLS: (seed) => streamLS(toFloat64(points), k, seed),
  'ml-kmeans': (seed) => mlKmeans(rows, k, { seed: seed + 1 }).centroids,
  skmeans: () => skmeans(rows, k, 'kmpp').centroids,
};

/** Waits until the line is out, since the next run would hold it back and so run down the cap. */
function print(line: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(`${line}\n`, resolve));
}

await print('');
for (const seed of task.seeds) {
  const { value, seconds } = timed(() => METHODS[task.method](seed));
  await print(JSON.stringify({ seconds, centers: toRows(value) }));
}
