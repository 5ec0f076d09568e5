import { StreamKMeans } from '@facloc/kmeans';
import { expect, test } from 'vitest';
import { command, result } from './in-process.js';

/** Two directions, each with a row at an angle whose cosine is 0.8. */
const files = {
  'a.csv': 'lat,lon\n5,0\n400,300\n-1,0\n-8,-6\n',
  'z.csv': 'x,y\n1,0\n\n0,0\n0,2\n',
};

test.each(['', ' --stream'])(
  'kmeans --cosine%s clusters directions, and no positions',
  async (flag) => {
    const run = await command(
      `kmeans a.csv -k 2 --cosine${flag} --labels l.csv --plot p.svg`,
      files,
    );
    expect(run.stdout).toContain('(sum of (1 - cos))');
    expect(run.file('l.csv')).toMatch(/2,(\d)\n3,\1\n4,(?!\1)(\d)\n5,\2\n/);
    const { cost, metric } = await result(`kmeans a.csv -k 2 --cosine${flag}`, files);
    expect(metric).toBe('cosine');
    expect(cost).toBeCloseTo(4 * (1 - Math.sqrt(0.9)), 12);
  },
);

test('locate --cosine measures 1 - cos', async () => {
  const plan = await result('locate a.csv -k 2 --cosine --max-distance 0.25', files);
  expect(plan.metric).toBe('cosine');
  expect(plan.cost).toBeCloseTo(0.4, 12);
});

test('a zero vector is a bad row', async () => {
  const more = { ...files, 'b.csv': 'x,y\n1,1\n', 'z.jsonl': '{"x":1}\n{"x":0}\n' };
  for (const [line, place] of [
    ['kmeans z.csv', 'z.csv, line 4'],
    ['kmeans b.csv z.csv --stream', 'z.csv, line 4'],
    ['locate b.csv --candidates z.csv', 'z.csv, line 4'],
    ['kmeans z.jsonl', 'z.jsonl, line 2'],
  ]) {
    const { status, stderr } = await command(`${line} -k 1 --cosine`, more);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${place}: this row is a zero`)]);
  }
  const skipping = await result('kmeans z.csv -k 2 --cosine --skip-invalid', files);
  expect(skipping).toMatchObject({ points: 2, skipped: 1, cost: 0 });
});

test('--resume keeps the metric and the half-life', async () => {
  const saved = new StreamKMeans({ k: 1, dims: 2, metric: 'cosine', halfLife: 1 }).add([[1, 0]]);
  const more = { ...files, 's.facloc': Buffer.from(saved.toBytes()) };
  const { metric, weights, halfLife } = await result('kmeans a.csv --resume s.facloc', more);
  expect([metric, weights, halfLife]).toEqual(['cosine', [2 - 1 / 16], 1]);
});

test('--half-life follows the order of the rows through shards and files', async () => {
  const values = Array.from({ length: 900 }, (_, i) => i);
  const parts = {
    'a.csv': `x\n${values.slice(0, 800).join('\n')}\n`,
    'b.csv': `x\n${values.slice(800).join('\n')}\n`,
  };
  const line = 'kmeans a.csv b.csv -k 1 --half-life 300 --shard-size 1k --labels l.csv';
  const { centers, weights, cost } = await result(line, parts);
  const decayed = values.map((i) => 2 ** ((i - 899) / 300));
  const total = decayed.reduce((a, b) => a + b);
  expect(weights[0]).toBeCloseTo(total, 8);
  expect(centers[0][0]).toBeCloseTo(decayed.reduce((sum, w, i) => sum + w * i, 0) / total, 8);
  expect(cost).toBeUndefined();
});

test.each([
  'kmeans a.csv -k 1 --cosine --lat lat --lon lon',
  'kmeans a.csv -k 1 --cosine --scale',
  'kmeans a.csv -k 1 --half-life 0',
  'kmeans --resume s.facloc --cosine',
  'kmeans --resume s.facloc --half-life 3',
  'locate a.csv -k 1 --cosine --matrix',
  'locate a.csv -k 1 --cosine --network z.csv',
  'locate a.csv -k 1 --cosine --max-distance 1km',
  'locate a.csv --opening-cost 1 --cosine --method three-round',
])('%s is bad usage', async (line) => {
  const saved = Buffer.from(new StreamKMeans({ k: 1, dims: 2 }).add([[1, 0]]).toBytes());
  const { status, stderr } = await command(line, { ...files, 's.facloc': saved });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--cosine|--half-life/)]);
});
