import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { StreamKMeans } from '@facloc/kmeans';
import { Redis } from 'ioredis';
import { INTRUSION_COLUMNS, INTRUSION_FILE, intrusion } from '../../data/clustering.js';
import { readData } from '../../data/location.js';
import { duration, figure, table, whole } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import { Cluster } from '../../harness/redis-cluster.js';
import { announce, type Findings } from '../../harness/suite.js';

const K = 30;
const COPIES = 100;
const ROUNDS = 5;
const SHARD_BYTES = 64 << 20;
const FAN_IN = 4;
const MODEL = { points: 1e9, workers: 100 };

interface Run {
  seconds: number;
  points: number;
  printed: string;
  traffic: number;
  memory: number;
}

async function measure(cluster: Cluster, workers: number, file: string): Promise<Run> {
  // A new server counts from 0.
  await cluster.startRedis();
  for (let i = 0; i < workers; i++) await cluster.worker();
  const flags = `-k ${K} --stream --json --threads 1 --columns ${INTRUSION_COLUMNS.join()}`;
  const start = performance.now();
  const child = cluster.facloc(
    `kmeans ${file} ${flags}${workers ? ` --redis ${cluster.url}` : ''}`,
  );
  if ((await child.ended) !== 0) throw new Error(child.stderr);
  const seconds = (performance.now() - start) / 1000;
  announce(`${file} with ${workers} workers: ${duration(seconds)}`);
  const client = new Redis(cluster.url);
  const info = await client.info();
  client.disconnect();
  await cluster.stopChildren();
  const stat = (name: string): number => Number(new RegExp(`${name}:(\\d+)`).exec(info)?.[1]);
  return {
    seconds,
    points: (JSON.parse(child.stdout) as { points: number }).points,
    printed: child.stdout,
    traffic: stat('total_net_input_bytes') + stat('total_net_output_bytes'),
    memory: stat('used_memory_peak'),
  };
}

/** What a worker computes for one merge. */
function mergeSeconds(): number {
  const points = intrusion();
  const parts = seeds(FAN_IN).map((seed) =>
    new StreamKMeans({ k: K, dims: points.dims, seed }).add(points).compact().toBytes(),
  );
  const merge = (): Uint8Array =>
    parts
      .map((bytes) => StreamKMeans.fromBytes(bytes))
      .reduce((all, part) => all.merge(part))
      .compact()
      .toBytes();
  return median(seeds(5).map(() => timed(merge).seconds));
}

const megabytes = (bytes: number): string => `${figure(bytes / 1e6)} MB`;

function model(two: Run, fixed: number, bytes: number): string {
  const shards = Math.round(bytes / SHARD_BYTES);
  const growth = MODEL.points / two.points;
  const many = Math.round((growth * bytes) / SHARD_BYTES);
  const perShard = (2 * (two.seconds - fixed)) / shards;
  const perMerge = mergeSeconds();
  let turns = 0;
  for (let nodes = many; nodes > 1;)
    turns += Math.ceil((nodes = Math.ceil(nodes / FAN_IN)) / MODEL.workers);
  const seconds = fixed + Math.ceil(many / MODEL.workers) * perShard + turns * perMerge;
  const traffic = (two.traffic / shards) * many;
  return table(
    ['', 'measured', `model: ${whole(MODEL.points)} points, ${MODEL.workers} workers`],
    [
      ['CSV', `${figure(bytes / 1e9)} GB`, `${figure((growth * bytes) / 1e9)} GB`],
      ['shards', shards, whole(many)],
      ['start and final solve', duration(fixed), 'the same'],
      ['a shard, both passes', duration(perShard), 'the same'],
      ['a merge', duration(perMerge), `the same, ${turns} in a row`],
      ['time', duration(two.seconds), duration(seconds)],
      ['Redis traffic, in and out', megabytes(two.traffic), `${figure(traffic / 1e9)} GB`],
      [
        'Redis traffic a second',
        megabytes(two.traffic / two.seconds),
        megabytes(traffic / seconds),
      ],
      [
        'read from storage a second',
        megabytes((2 * bytes) / two.seconds),
        megabytes((2 * growth * bytes) / seconds),
      ],
    ],
  );
}

export async function run(): Promise<Findings> {
  const cluster = new Cluster();
  try {
    const text = readData(INTRUSION_FILE);
    for (let i = 0; i < COPIES; i++) appendFileSync(join(cluster.folder, 'long.csv'), text);
    appendFileSync(
      join(cluster.folder, 'short.csv'),
      text.subarray(0, text.indexOf('\n', 2e6) + 1),
    );
    const fixed = (await measure(cluster, 1, 'short.csv')).seconds;
    // They take turns, so that a busy spell of the machine hits all.
    const all: Run[][] = [[], [], []];
    for (let round = 0; round < ROUNDS; round++)
      for (const workers of all.keys())
        all[workers].push(await measure(cluster, workers, 'long.csv'));
    if (new Set(all.flat().map(({ printed }) => printed)).size > 1)
      throw new Error('the results differ');
    const runs = all.map((own) => own.toSorted((a, b) => a.seconds - b.seconds)[ROUNDS >> 1]);
    const rows = runs.map(({ seconds, traffic, memory }, workers) => [
      ['no Redis', '1 worker', '2 workers'][workers],
      duration(seconds),
      `${figure(runs[1].seconds / seconds)}×`,
      ...(workers ? [megabytes(traffic), megabytes(memory)] : ['', '']),
    ]);
    const heads = [
      `${whole(runs[0].points)} rows`,
      'time',
      'speed-up',
      'Redis traffic',
      'its peak memory',
    ];
    return {
      markdown: table(heads, rows),
      elsewhere: { 'scaling.md': model(runs[2], fixed, COPIES * text.length) },
    };
  } finally {
    await cluster.close();
  }
}
