import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Float64Points } from '@facloc/core';
import { assign } from '@facloc/kmeans';
import { covertype, intrusion, mnist, pendigits, photo } from '../../data/clustering.js';
import { duration, excess, figure, scientific, table, whole } from '../../harness/format.js';
import { mean, median, seeds as seedsUpTo } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { tradeOffPlot, type Mark } from '../../harness/trade-off-plot.js';
import { contest } from '../../peers/contest.js';

const SETS = [
  { name: 'Intrusion', load: intrusion, k: 30, seeds: 10 },
  { name: 'Covertype subset', load: covertype, k: 50, seeds: 5 },
  { name: 'MNIST', load: mnist, k: 100, seeds: 5 },
  { name: 'Photo', load: photo, k: 40, seeds: 3 },
  { name: 'pendigits', load: pendigits, k: 10, seeds: 200 },
  { name: 'pendigits', load: pendigits, k: 100, seeds: 50 },
];

/** Slow peers get one seed. */
const METHODS = [
  { method: 'kmeans', label: '**facloc `kmeans`**', ours: true },
  { method: 'StreamKMeans', label: '**facloc `StreamKMeans`**', ours: true },
  { method: 'KMeans', label: 'scikit-learn KMeans' },
  { method: 'MiniBatchKMeans', label: 'scikit-learn MiniBatchKMeans' },
  { method: 'FAISS', label: 'FAISS' },
  { method: 'Birch', label: 'scikit-learn Birch', slow: true },
  { method: 'StreamLS', label: 'StreamLS', slow: true },
  { method: 'ml-kmeans', label: 'ml-kmeans', slow: true },
  { method: 'skmeans', label: 'skmeans', slow: true },
];
const CAP_SECONDS = Number(process.env.FACLOC_BENCH_CAP ?? 40);
const THREADS = Number(process.env.FACLOC_BENCH_THREADS ?? 1);

/** Without a cost, it did not finish: `failure` says why, or else it ran into the cap. */
type Outcome = (typeof METHODS)[number] & { seconds: number; cost?: number; failure?: string };

export async function run(): Promise<Findings> {
  const folder = mkdtempSync(join(tmpdir(), 'facloc-bench-'));
  const sections: string[] = [];
  const panels: { title: string; marks: Mark[] }[] = [];
  try {
    for (const { name, load, k, seeds } of SETS) {
      const points = load();
      const outcomes = await race(name, points, k, seeds, join(folder, 'points.f64'));
      const title = `${name}: ${whole(points.data.length / points.dims)} × ${points.dims}, k = ${k}`;
      sections.push(`### ${title}, ${seeds} seeds\n\n${tabulate(outcomes)}`);
      const lowest = Math.min(...outcomes.map(({ cost }) => cost ?? Infinity));
      const marks = outcomes.flatMap(({ method, seconds, cost, ours = false }) =>
        cost === undefined ? [] : [{ method, seconds, ours, ratio: cost / lowest }],
      );
      panels.push({ title, marks });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return {
    markdown: ['![Time against cost on each data set](kmeans.svg)', ...sections].join('\n\n'),
    pictures: { 'kmeans.svg': tradeOffPlot(panels) },
  };
}

async function race(
  name: string,
  points: Float64Points,
  k: number,
  seeds: number,
  file: string,
): Promise<Outcome[]> {
  writeFileSync(file, points.data);
  const { dims } = points;
  const outcomes: Outcome[] = [];
  for (const entry of METHODS) {
    announce(`${name}: ${entry.method}`);
    const radius = Math.sqrt((outcomes[0]?.cost ?? 0) / (points.data.length / dims));
    // Long enough to show whether a slow peer is 50 times as slow as we are.
    const cap = entry.slow
      ? Math.max(CAP_SECONDS, entry.method === 'ml-kmeans' ? 60 * outcomes[0].seconds : 0)
      : 600;
    try {
      const attempts = await contest(
        {
          method: entry.method,
          file,
          type: 'float64',
          metric: 'euclidean',
          dims,
          k,
          seeds: seedsUpTo(entry.slow ? 1 : seeds),
          threads: THREADS,
          radius,
        },
        cap,
      );
      const costs = attempts.map(({ centers }) => assign(points, centers).cost);
      const seconds = median(attempts.map((attempt) => attempt.seconds));
      outcomes.push(
        attempts.length === 0
          ? { ...entry, seconds: cap }
          : { ...entry, seconds, cost: mean(costs) },
      );
    } catch (error) {
      outcomes.push({ ...entry, seconds: NaN, failure: (error as Error).message });
    }
  }
  return outcomes;
}

function tabulate(outcomes: readonly Outcome[]): string {
  const reference = outcomes.find(({ method }) => method === 'KMeans') as Outcome;
  const times = (seconds: number, base: Outcome): string =>
    base.cost === undefined ? '' : `${figure(seconds / base.seconds)}×`;
  return table(
    ['', 'time', 'time ÷ `kmeans`', 'speed-up on KMeans', 'mean cost', 'against KMeans'],
    outcomes.map((outcome) => {
      const { label, seconds, cost, failure } = outcome;
      if (failure !== undefined) return [label, `failed: ${failure.slice(0, 60)}`, '', '', '', ''];
      if (cost === undefined)
        return [
          label,
          `over ${duration(seconds)}`,
          `over ${times(seconds, outcomes[0])}`,
          '',
          '',
          '',
        ];
      const against =
        reference.cost === undefined
          ? ['', '']
          : [times(reference.seconds, outcome), excess(cost, reference.cost)];
      return [
        label,
        duration(seconds),
        times(seconds, outcomes[0]),
        against[0],
        scientific(cost),
        against[1],
      ];
    }),
  );
}
