import { EmbeddingSketch, MaxCutSketch } from '@facloc/embed';
import { expect, test } from 'vitest';
import { facloc, workplace } from './run.js';

const rows = Array.from({ length: 3000 }, (_, i) => [(i * 7919) % 1013, (i * 104_729) % 1009]);
const csv = (part) => `x,y\n${part.join('\n')}\n`;
const numbered = rows.map((_, i) => i + 1);
const GOAL = '--epsilon 25% --slack 0.1';

test('embed writes weighted representatives and labels, and reports the slack', () => {
  const { stdout, files } = facloc(`embed - ${GOAL} --json --out r.csv --labels l.csv`, csv(rows));
  const sketch = new EmbeddingSketch({ dims: 2, epsilon: 0.25, slack: 0.1 });
  const { size, slack, weights, map } = sketch.insert(rows, numbered).embedding();
  expect(JSON.parse(stdout)).toMatchObject({
    size,
    slack,
    weights: [...weights],
    stop: 'complete',
    points: 3000,
  });
  expect(files['r.csv'].split('\n')[0]).toBe('representative,x,y,weight');
  expect(files['r.csv'].trim().split('\n').length).toBe(size + 1);
  expect(files['l.csv']).toBe(
    `line,representative\n${[...map(rows)].map((label, i) => `${i + 2},${label}\n`).join('')}`,
  );
});

test('embed says when the slack is out of reach', () => {
  const { status, stdout, stderr } = facloc(
    'embed - --epsilon 0.01 --slack 0.01 --sample-size 100',
    csv(rows),
  );
  expect(status).toBe(0);
  expect(stderr).toContain('a slack of 1% is out of reach');
  expect(stdout).toMatch(/with a slack of \d\d/);
});

test('maxcut sides the points that are left after deletes', () => {
  const feed = 'op,id,x\n+,a,0\n+,b,1\n+,c,500\n+,d,9\n+,e,10\n-,c,500\n';
  const { stdout, files } = facloc('maxcut - --op op --id id --json --labels l.csv', feed);
  expect(JSON.parse(stdout)).toMatchObject({
    estimatedValue: 36,
    estimatedSizes: [2, 2],
    count: 4,
  });
  const sides = files['l.csv'].split('\n').map((line) => line.split(',')[1]);
  expect([sides[2], sides[4], sides[5]].map((side) => side === sides[1])).toEqual([
    true,
    false,
    false,
  ]);
});

test.each([
  ['embed', GOAL, EmbeddingSketch],
  ['maxcut', '--epsilon 0.25', MaxCutSketch],
])('%s goes on from what it saved, and merges', { tags: 'long' }, (command, settings, Sketch) => {
  const { run, read } = workplace({
    'a.csv': csv(rows.slice(0, 1000)),
    'b.csv': csv(rows.slice(1000)),
    'all.csv': csv(rows),
  });
  run(`${command} all.csv ${settings} --save all.bin`);
  run(`${command} a.csv ${settings} --save a.bin`);
  run(`${command} b.csv --resume a.bin --save both.bin`);
  expect(read('both.bin').equals(read('all.bin'))).toBe(true);
  expect(run('merge a.bin all.bin --save m.bin').stdout).toContain(
    `facloc ${command} --resume m.bin`,
  );
  expect(Sketch.fromBytes(read('m.bin')).count).toBe(4000);
  expect(JSON.parse(run(`${command} --resume m.bin --json`).stdout).count).toBe(4000);
  expect(run(`${command} --resume m.bin --epsilon 0.3`).stderr).toContain('was saved with 0.25');
});

test.each([
  ['embed - --slack 0.1', 'with --epsilon'],
  ['embed - --epsilon 0 --slack 0.1', 'above 0'],
  ['maxcut - --epsilon 0.01', 'from 0.06 to 0.5'],
  ['maxcut - --out sides.csv', 'must end in .json'],
  ['maxcut - --redis redis://localhost:1', 'not a pipe'],
  ['maxcut - --data-dir .', 'goes with --redis'],
  ['locate - -k 1 --redis redis://localhost:1', 'goes with --method three-round'],
  ['maxcut - --shard-size 5x', 'such as 64M'],
])('%s is bad usage', (args, message) => {
  const { status, stderr } = facloc(args, '1\n2\n');
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
