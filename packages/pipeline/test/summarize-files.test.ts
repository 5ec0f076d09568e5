import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StreamKMeans, assign, kmeans } from '@facloc/kmeans';
import { summarizeFiles } from '@facloc/pipeline';
import { DistinctCounter, FacilityCostSketch } from '@facloc/stream';
import { afterAll, expect, test } from 'vitest';
import { table } from './tables.js';

const folder = mkdtempSync(join(tmpdir(), 'facloc-shards-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const text = table(20_000, 1);
const cells = text
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(','));
const rows = cells.map(([, x, y]) => [+x, +y]);
const big = file('big.csv', text);
const columns = ['x', 2];

test('sketched shards give the bytes of one stream, and leave the start alone', async () => {
  const summary = new FacilityCostSketch({ dims: 2, openingCost: 50 });
  const result = await summarizeFiles([big], { summary, columns, id: 'id', shardSize: 9999 });
  expect([result.points, summary.count]).toEqual([20_000, 0]);
  summary.insert(
    rows,
    cells.map(([id]) => id),
  );
  expect(Buffer.compare(result.summary.toBytes(), summary.toBytes())).toBe(0);
});

test.each([1e9, 150_000, 30_000, 8000])(
  'k-means in shards of %i bytes weighs each row once',
  async (shardSize) => {
    const start = new StreamKMeans({ k: 5, dims: 2, coresetSize: 200 }).add([[0, 0]]);
    const { summary } = await summarizeFiles([big], { summary: start, columns, shardSize });
    const { centers, weights, estimatedCost } = summary.solve();
    const { cost } = assign(rows, centers);
    expect(weights.reduce((sum, weight) => sum + weight)).toBe(20_001);
    expect(cost).toBeLessThan(1.01 * kmeans(rows, { k: 5, restarts: 3 }).cost);
    expect(estimatedCost / cost).toBeCloseTo(1, 2);
  },
);

test('a counter counts places, and not rows', async () => {
  const twice = file('twice.csv', 'x,y\n1,2\n3,4\n1,2\n');
  const options = { summary: new DistinctCounter({ dims: 2 }), columns: ['x', 'y'] };
  expect((await summarizeFiles([twice, twice], options)).summary.estimate().count).toBe(2);
});

test('bad input is named', async () => {
  const summary = new StreamKMeans({ k: 1, dims: 2 });
  const bad = file('bad.csv', `${text}oops,1,NA,1\n`);
  const cases = [
    [[bad], { shardSize: 50_000 }, 'bad.csv, line 20002, column 3'],
    [[join(folder, 'none.csv')], {}, 'none.csv: no such file'],
    [[big], { columns: ['x', 'z'] }, 'has no column "z"'],
    [[big], { columns: ['x'] }, "the summary's 2 dims"],
    [[big], { op: 'w' }, 'a StreamKMeans takes no op'],
    [[big], { summary: {} }, 'summary must be one of'],
    [[big], { format: { delimeter: ';' } }, 'unknown option "delimeter"'],
    [[big], { shardSize: 0 }, 'shardSize must be'],
    [['/dev/null'], {}, 'must be a file and not a pipe'],
    [[], {}, 'one or more paths'],
  ];
  for (const [files, options, message] of cases)
    await expect(summarizeFiles(files, { summary, columns, ...options })).rejects.toThrow(message);
  expect(await summarizeFiles([bad], { summary, columns, skipInvalid: true })).toMatchObject({
    points: 20_000,
    skipped: 1,
  });
});

test('under the cosine metric, a zero vector in a later shard is named by its line', async () => {
  const path = file('zero.csv', `x,y\n${'1,2\n'.repeat(99)}0,0\n3,4\n`);
  const summary = new StreamKMeans({ k: 1, dims: 2, metric: 'cosine' });
  const options = { summary, columns: ['x', 'y'], shardSize: 100 };
  await expect(summarizeFiles([path], options)).rejects.toThrow('line 101: this row is a zero');
  const skipping = await summarizeFiles([path], { ...options, skipInvalid: true });
  expect(skipping).toMatchObject({ points: 100, skipped: 1 });
});
