import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { StreamKMeans, assign, kmeans } from '../src/index.js';
import { BACKENDS, blobs } from './checker.js';

const grid = Array.from({ length: 10_000 }, (_, i) => [i % 100, Math.floor(i / 100)]);
// Large enough for many blocks, and long enough for workers to start and take their share.
const rows = blobs(40_000, 40, 6, 1, 60);

test.each([
  ...BACKENDS.map((backend) => [
    `a grid on ${backend}`,
    (threads) => kmeans(grid, { k: 7, threads, backend }),
  ]),
  ['kmeans', (threads) => kmeans(rows, { k: 20, threads })],
  ['assign', (threads) => assign(rows, rows.slice(0, 300), { threads })],
  [
    'a stream',
    (threads) => new StreamKMeans({ k: 2, dims: 40, threads }).add(rows).add(rows).toBytes(),
  ],
])('threads change no bit of %s', { tags: 'long' }, (_, work) => {
  const alone = work(1);
  for (const threads of [2, 4, 2]) expect(work(threads)).toEqual(alone);
});

test('workers take blocks, and do not keep the process alive', () => {
  const script = `
    import { readRunOptions, findNearest } from '@facloc/core/internal';
    // Counts the blocks of this thread. Workers have a WebAssembly of their own.
    let taken = 0;
    const { Instance } = WebAssembly;
    WebAssembly.Instance = function (...args) {
      const { exports } = new Instance(...args);
      return { exports: { ...exports, labelPoints: (...values) => (taken++, exports.labelPoints(...values)) } };
    };
    const points = { data: Float64Array.from({ length: 16_000 }, (_, i) => i), dims: 16 };
    const label = (threads) => ((taken = 0), findNearest(points, points, readRunOptions({ threads }, [])).labels);
    let labels = label(1);
    const blocks = taken;
    for (let round = 0; round < 2000 && taken === blocks; round++) labels = label(2);
    console.log(JSON.stringify([taken < blocks, labels.every((label, i) => label === i), process.getActiveResourcesInfo().filter((name) => /Worker|Port/.test(name))]));`;
  const { stdout, status } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['[true,true,[]]\n', 0]);
});
