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
    import { float64s, selectBackend, uint32s } from '@facloc/core/internal';
    // Counts the blocks of this thread. Workers have a WebAssembly of their own.
    let taken = 64;
    const { Instance } = WebAssembly;
    WebAssembly.Instance = function (...args) {
      const { exports } = new Instance(...args);
      return { exports: { ...exports, centerNeighbors: (...values) => (taken++, exports.centerNeighbors(...values)) } };
    };
    const k = 1024;
    const layout = { centers: float64s(k * 16), ids: uint32s(k), gaps: float64s(k) };
    selectBackend('wasm', 2).run(layout, '', ({ centers, ids, gaps }, { eachBlock }) => {
      for (let round = 0; round < 2000 && taken === 64; round++) {
        taken = 0;
        gaps.fill(-1);
        eachBlock('centerNeighbors', 64, { blockSize: 16, centers, k, dims: 16, width: 1, neighbors: ids, gaps });
      }
      console.log(JSON.stringify([taken < 64, gaps.every((gap) => gap === 0), process.getActiveResourcesInfo().filter((name) => /Worker|Port/.test(name))]));
    });`;
  const { stdout, status } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['[true,true,[]]\n', 0]);
});
