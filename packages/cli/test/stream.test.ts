import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { StreamKMeans } from '@facloc/kmeans';
import { expect, it } from 'vitest';
import { BIN, facloc, workplace } from './run.js';

const rows = Array.from({ length: 5000 }, (_, i) => [((i * 7919) % 1000) / 10, (i * 31) % 97]);
const csv = (part, header = 'x,y') => `${header}\n${part.join('\n')}\n`;

it('gives the exact cost and labels for a file, and an estimate for a pipe', () => {
  const flags = '-k 3 --stream --coreset-size 40 --json';
  const file = facloc(`kmeans a.csv ${flags} --labels l.csv --threads 2`, '', {
    'a.csv': csv(rows),
  });
  const result = JSON.parse(file.stdout);
  const labels = file.files['l.csv']
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',')[1]));
  const distances = rows.map(([x, y]) =>
    result.centers.map(([a, b]) => (x - a) ** 2 + (y - b) ** 2),
  );
  expect(labels).toEqual(distances.map((all) => all.indexOf(Math.min(...all))));
  expect(result.cost).toBeCloseTo(
    distances.reduce((sum, all) => sum + Math.min(...all), 0),
    4,
  );
  expect(result.weights).toEqual(
    [0, 1, 2].map((j) => labels.filter((label) => label === j).length),
  );
  expect(file.stderr).toBe('note: using columns x, y\n');

  const piped = JSON.parse(facloc(`kmeans - ${flags} --threads 1`, csv(rows)).stdout);
  expect(piped).toMatchObject({
    centers: result.centers,
    estimatedCost: result.estimatedCost,
    points: 5000,
  });
  expect(piped).not.toHaveProperty('cost');
});

it('keeps labels aligned with skipped rows over several files', () => {
  const files = { 'a.csv': 'x,w\n1,1\nNA,1\n1,2\n', 'b.csv': 'w,x\n5,9\n1,\n' };
  const outcome = facloc(
    'kmeans a.csv b.csv -k 1 --stream --weight w --skip-invalid --labels l.csv --json',
    '',
    files,
  );
  expect(outcome.files['l.csv']).toBe(
    'file,line,center\na.csv,2,0\na.csv,3,\na.csv,4,0\nb.csv,2,0\nb.csv,3,\n',
  );
  expect(JSON.parse(outcome.stdout)).toMatchObject({
    centers: [[6]],
    cost: 120,
    points: 3,
    skipped: 2,
  });
});

it('resumes to the bytes of one unbroken run, which the library opens', () => {
  const { run, read } = workplace({
    'a.csv': csv(rows.slice(0, 1777)),
    'b.csv': csv(rows.slice(1777)),
    'all.csv': csv(rows),
  });
  const whole = JSON.parse(run('kmeans all.csv -k 3 --coreset-size 40 --save whole --json').stdout);
  run('kmeans a.csv -k 3 --coreset-size 40 --save part');
  const resumed = JSON.parse(run('kmeans b.csv --resume part --save part --json').stdout);
  expect(read('part').equals(read('whole'))).toBe(true);
  expect(resumed).toMatchObject({ centers: whole.centers, points: 3223, totalPoints: 5000 });
  expect(resumed).not.toHaveProperty('cost');
  expect(JSON.parse(run('kmeans --resume part --json').stdout)).toMatchObject({
    centers: whole.centers,
    columns: ['x', 'y'],
  });
  expect(StreamKMeans.fromBytes(read('part')).count).toBe(5000);
});

it('refuses what does not continue a summary, and leaves it whole', { tags: 'long' }, () => {
  const { run, read } = workplace({
    'a.csv': csv(rows),
    'swapped.csv': csv(rows, 'y,x'),
    'bad.csv': 'x,y\n1,2\n3,\n',
  });
  run('kmeans a.csv -k 3 --save s');
  const saved = read('s');
  for (const [args, status, message] of [
    ['a.csv -k 4 --resume s --save s', 2, '-k is 4, but s was saved with 3'],
    ['swapped.csv --resume s --save s', 1, 's holds the columns x, y'],
    ['bad.csv --resume s --save s', 1, 'line 3'],
    ['a.csv --resume s --labels s', 2, 's is already an input'],
    ['a.csv --resume bad.csv', 1, 'bad.csv: this is not a saved facloc summary'],
    ['a.csv --resume gone', 1, 'gone: no such file'],
    ['- -k 2 --stream --labels l.csv', 2, 'needs a file and not a pipe'],
    ['-k 2 --stream', 2, 'name a file'],
    ['a.csv --stream', 2, 'with -k'],
  ]) {
    expect(run(`kmeans ${args}`)).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  }
  expect(read('s')).toEqual(saved);
});

it(
  'leaves no temporary file when it is interrupted in the second pass',
  { tags: 'long' },
  async () => {
    const { cwd } = workplace({ 'a.csv': '1\n2\n'.repeat(2_000_000) });
    const child = spawn(
      process.execPath,
      [BIN, ...'kmeans a.csv -k 2 --stream --labels l.csv'.split(' ')],
      { cwd },
    );
    const closed = once(child, 'close');
    await expect.poll(() => readdirSync(cwd).length, { timeout: 30_000, interval: 5 }).toBe(2);
    child.kill('SIGINT');
    expect([await closed, readdirSync(cwd)]).toEqual([[null, 'SIGINT'], ['a.csv']]);
  },
);

it('weighs and prices every row once, in shards of any size', () => {
  const { run } = workplace({ 'a.csv': csv(rows) });
  const [whole, sharded] = ['64M', '2k'].map((size) =>
    JSON.parse(run(`kmeans a.csv -k 1 --stream --shard-size ${size} --json`).stdout),
  );
  expect(sharded).toMatchObject({ points: 5000, totalPoints: 5000, weights: [5000] });
  expect(sharded.cost / whole.cost).toBeCloseTo(1, 9);
});

it.each([
  ['kmeans a.csv -k 1 --shard-size 1M', '--shard-size goes with --stream'],
  ['kmeans a.csv -k 1 --stream --shard-size big', 'such as 64M'],
  ['kmeans a.csv -k 1 --data-dir .', '--data-dir goes with --redis'],
  ['kmeans - -k 1 --redis redis://127.0.0.1:1', 'files and not a pipe'],
  ['locate a.csv -k 1 --redis redis://127.0.0.1:1', 'goes with --method three-round'],
  ['kmeans a.csv -k 1 --reddis=redis://:secret@127.0.0.1:1', 'redis://…@127.0.0.1:1'],
])('refuses %s', (args, message) => {
  expect(facloc(args, '', { 'a.csv': '1\n' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
