import { createRandom } from '@facloc/core/internal';
import { StreamKMeans } from '@facloc/kmeans';
import { normalClusters } from '../../data/generated.js';
import { duration, figure, table, whole } from '../../harness/format.js';
import { isolate } from '../../harness/isolate.js';
import { timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

const BIGCROSS = 11_620_300;
const BATCH = 2000;
const ROWS = 10_000;

/** Streams pairs of a 3-dimensional and a 54-dimensional point, and returns the seconds spent on them. */
export function streamCross(count: number): number {
  const narrow = normalClusters(ROWS, 3, 40, 8, 1).data;
  const wide = normalClusters(ROWS, 54, 50, 8, 2).data;
  const random = createRandom(3);
  const stream = new StreamKMeans({ k: 30, dims: 57 });
  const batch = new Float64Array(BATCH * 57);
  let seconds = 0;
  while (stream.count < count) {
    const size = Math.min(BATCH, count - stream.count);
    for (let i = 0; i < size; i++) {
      const [a, b] = [3, 54].map((dims) => dims * Math.floor(random() * ROWS));
      batch.set(narrow.subarray(a, a + 3), 57 * i);
      batch.set(wide.subarray(b, b + 54), 57 * i + 3);
    }
    seconds += timed(() => stream.add({ data: batch.subarray(0, 57 * size), dims: 57 })).seconds;
  }
  return seconds + timed(() => stream.solve()).seconds;
}

export function run(): Findings {
  const runs = [BIGCROSS / 10, BIGCROSS].map((count) => ({
    count,
    ...isolate(import.meta.url, streamCross, count),
  }));
  const rows = runs.map(({ count, value, megabytes }) => [
    whole(count),
    duration(value),
    `${figure(value / runs[0].value)}×`,
    `${whole(megabytes)} MB`,
  ]);
  return { markdown: table(['points', 'time', 'growth', 'peak resident memory'], rows) };
}
