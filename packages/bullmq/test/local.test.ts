import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startWorker, summarizeFiles } from '@facloc/bullmq';
import { StreamKMeans } from '@facloc/kmeans';
import * as pipeline from '@facloc/pipeline';
import { afterAll, expect, test } from 'vitest';
import { table } from '../../pipeline/test/tables.js';
import { confinedPath } from '../src/jobs/data-dir.js';

const folder = mkdtempSync(join(tmpdir(), 'facloc-shards-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test('without Redis, summarizeFiles is that of the pipeline', async () => {
  const files = [file('big.csv', table(5000, 1))];
  const summary = new StreamKMeans({ k: 3, dims: 2, coresetSize: 100 });
  const options = { summary, columns: ['x', 'y'], shardSize: 20_000 };
  const [own, theirs] = [
    await summarizeFiles(files, options),
    await pipeline.summarizeFiles(files, options),
  ];
  expect(own.points).toBe(5000);
  expect(own.summary.toBytes()).toEqual(theirs.summary.toBytes());
});

test.each([
  'redis://user:123/secret@host',
  'redis://:secret#x@host',
  'http://:secret@host',
  'secret',
])('the URL %s is refused without being repeated', async (redis) => {
  const error = await startWorker({ redis, dataDir: folder }).catch((thrown) => thrown);
  expect(error.message).toMatch(/^the Redis URL must look like/);
  expect(error.stack).not.toContain('secret');
});

test('a worker reads only ordinary files beneath its folder', () => {
  const data = join(folder, 'data');
  mkdirSync(join(data, 'inner'), { recursive: true });
  file('data/..a.csv', '1\n');
  file('data-other.csv', '1\n');
  symlinkSync(join(folder, 'data-other.csv'), join(data, 'link.csv'));
  const open = (path, size = 2) => confinedPath(data, { name: 'it', path, size });
  expect(open('inner/../..a.csv')).toMatch(/data.\.\.a\.csv$/);
  for (const path of ['../data-other.csv', `${data}-other.csv`, 'link.csv', '../absent.csv'])
    expect(() => open(path)).toThrow("not beneath the worker's data folder");
  expect(() => open('absent.csv')).toThrow('no such file on the worker');
  expect(() => open('inner')).toThrow('not an ordinary file');
  expect(() => open('..a.csv', 3)).toThrow('2 bytes on the worker, but had 3');
});
