import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { countOf } from '@facloc/core/internal';
import { assign, kmeans } from '@facloc/kmeans';
import { glove } from '../../data/glove.js';
import { duration, excess, figure, scientific, span, table, whole } from '../../harness/format.js';
import { isolate } from '../../harness/isolate.js';
import { mean, median, seeds } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { contest } from '../../peers/contest.js';

const WORDS = 100_000;
const LABELS = {
  kmeans: '**facloc `kmeans`**',
  StreamKMeans: '**facloc `StreamKMeans`**',
  FAISS: 'FAISS',
  KMeans: 'scikit-learn KMeans',
};
type Method = keyof typeof LABELS;

/** How many seeds each method gets. Those that take minutes get fewer. */
const RACES: { words: number; k: number; cosine?: true; runs: Partial<Record<Method, number>> }[] =
  [
    { words: WORDS, k: 256, runs: { kmeans: 3, FAISS: 3, KMeans: 2, StreamKMeans: 1 } },
    { words: WORDS, k: 1024, runs: { kmeans: 3, FAISS: 3, KMeans: 2, StreamKMeans: 1 } },
    { words: WORDS, k: 256, cosine: true, runs: { kmeans: 3, FAISS: 3 } },
    { words: WORDS, k: 1024, cosine: true, runs: { kmeans: 2, FAISS: 2 } },
    { words: Infinity, k: 4096, runs: { kmeans: 1, FAISS: 1 } },
  ];
const CAP_SECONDS = 1800;

export async function run(): Promise<Findings> {
  const folder = mkdtempSync(join(tmpdir(), 'facloc-bench-'));
  const rows: string[][] = [];
  try {
    for (const entry of RACES) rows.push(...(await race(entry, join(folder, 'points.f32'))));
  } finally {
    rmSync(folder, { recursive: true });
  }
  const [idle, busy] = [0, 1024].map((k) => isolate(import.meta.url, clusterWords, k));
  const added = busy.megabytes - idle.megabytes;
  const heads = [
    'words, k',
    '',
    'time',
    'time ÷ `kmeans`',
    'by seed',
    'mean cost',
    'against `kmeans`',
  ];
  return {
    markdown:
      `${table(heads, rows)}\n\nWith k = 1,024, \`kmeans\` adds ${figure(added)} MB to the peak memory ` +
      `of its process, which is ${figure(added / busy.value)} times its input.`,
  };
}

/** Returns the megabytes of the input. With `k` 0 it only loads them. */
export function clusterWords(k: number): number {
  const points = glove(WORDS);
  if (k > 0) kmeans(points, { k });
  return points.data.byteLength / 1e6;
}

async function race(
  { words, k, cosine, runs }: (typeof RACES)[number],
  file: string,
): Promise<string[][]> {
  const points = glove(words);
  const metric = cosine ? 'cosine' : 'euclidean';
  const title = `${whole(countOf(points))}, ${whole(k)}${cosine ? ', cosine' : ''}`;
  writeFileSync(file, points.data);
  const task = {
    file,
    type: 'float32',
    dims: points.dims,
    k,
    metric,
    threads: 1,
    radius: 0,
  } as const;
  const methods = Object.keys(runs) as Method[];
  const results = methods.map(() => ({ times: [] as number[], costs: [] as number[] }));
  // Seed by seed, so that a drift in the machine's speed touches all alike.
  for (const seed of seeds(runs.kmeans ?? 0)) {
    for (const [at, method] of methods.entries()) {
      if (seed >= (runs[method] ?? 0)) continue;
      announce(`${title}: ${method}`);
      const [{ seconds, centers }] = await contest({ ...task, method, seeds: [seed] }, CAP_SECONDS);
      results[at].times.push(seconds);
      results[at].costs.push(assign(points, centers, { metric }).cost);
    }
  }
  const [own] = results;
  return results.map(({ times, costs }, at) => [
    at === 0 ? title : '',
    LABELS[methods[at]],
    duration(median(times)),
    `${figure(median(times) / median(own.times))}×`,
    at === 0
      ? ''
      : span(
          times.map((time, seed) => time / own.times[seed]),
          (x) => `${figure(x)}×`,
        ),
    cosine
      ? `mean cos ${(1 - mean(costs) / countOf(points)).toFixed(4)}`
      : scientific(mean(costs), 4),
    at === 0 ? '' : excess(mean(costs), mean(own.costs)),
  ]);
}
