import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { toRows } from '@facloc/core';
import { unseal } from '@facloc/core/internal';
import { StreamKMeans } from '@facloc/kmeans';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BIN, workplace } from './run.js';

const csv = (from: number, to: number): string =>
  `x,y\n${Array.from({ length: to - from }, (_, i) => `${((from + i) * 7919) % 10_007},${(from + i) % 13}\n`).join('')}`;

/** Runs until `ready` holds, and presses Ctrl-C. Standard input gets `input`, and stays open. */
async function interrupt(
  cwd: string,
  args: string,
  ready: (stdout: string) => boolean,
  input = '',
) {
  const child = spawn(process.execPath, [BIN, ...args.split(' ')], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const printed = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (printed.stdout += text));
  child.stderr.on('data', (text) => (printed.stderr += text));
  const closed = once(child, 'close');
  child.stdin.write(input);
  await expect
    .poll(() => ready(printed.stdout + printed.stderr), { timeout: 30_000, interval: 2 })
    .toBe(true);
  child.kill('SIGINT');
  expect(await closed).toEqual([null, 'SIGINT']);
  expect(printed.stderr).toContain('--resume s');
}

const checkpoints = (bytes: Buffer) => JSON.parse(unseal(bytes).note).unfinished;

/** A coreset this large keeps every point, in an order that depends on the shards. */
function weightedRows(bytes: Buffer): string {
  const { points, weights } = StreamKMeans.fromBytes(bytes).coreset();
  return toRows(points)
    .map((row, i) => `${row} ${weights[i]}`)
    .sort()
    .join();
}

describe.each([
  ['kmeans -k 3 --coreset-size 9000', weightedRows],
  ['estimate --opening-cost 500 --id x', (bytes) => bytes.toString('base64')],
])('%s', (command, contentOf) => {
  it('goes on after Ctrl-C to the content of an unbroken run', { tags: 'long' }, async () => {
    const files = { a: csv(0, 30), b: `${csv(30, 3000)}bad,row\n`, c: csv(3000, 6000) };
    const { cwd, run, read } = workplace(files);
    const start = `${command} --skip-invalid`;
    run(`${start} a b c --save whole`);
    // The quiet pipe holds the run up, somewhere after the files.
    await interrupt(
      cwd,
      `${start} a b - --save s`,
      (text) => text.includes('skipped'),
      csv(3000, 4000),
    );
    expect(checkpoints(read('s')).slice(0, 2)).toMatchObject([{ rows: 30 }, { rows: 2970 }]);
    expect(run(`${start} --resume s`).stderr).toContain('from an interrupted run');

    for (const inputs of ['a b c', 'b c', 'a b -']) {
      const { stderr } = run(`${start} ${inputs} --resume s --save t`, gzipSync(files.c));
      expect(stderr).toContain('holds the first 2,970 rows of b already');
      expect(contentOf(read('t')) === contentOf(read('whole'))).toBe(true);
    }
  });
});

describe('a summary that stopped within its input', () => {
  const ESTIMATE = 'estimate --opening-cost 500 --json';
  const counted = ({ stdout }) => JSON.parse(stdout).count;

  it('from a pipe takes the same feed again, or only what is new', { tags: 'long' }, async () => {
    const { cwd, run, read } = workplace({});
    const args = `${ESTIMATE} - --save s --report-every 500`;
    await interrupt(cwd, args, (text) => text.includes('"count":500'), csv(0, 500));
    expect(checkpoints(read('s'))).toMatchObject([{ rows: 500 }]);
    expect(counted(run(`${ESTIMATE} - --resume s`, csv(0, 800)))).toBe(800);
    expect(counted(run(`${ESTIMATE} - --resume s`, csv(500, 800)))).toBe(800);
    expect(run(`${ESTIMATE} - --resume s`, csv(0, 499)).stderr).toContain(
      'does not start with all',
    );
  });

  it(
    'from a file stays unfinished until that file comes, unchanged',
    { tags: 'long' },
    async () => {
      const big = csv(0, 400_000);
      const { cwd, run, read } = workplace({ big, other: 'x,y\n1,1\n' });
      await interrupt(cwd, `${ESTIMATE} big --save s --report-every 1000`, (text) =>
        text.includes('"count"'),
      );
      const [{ rows }] = checkpoints(read('s'));
      expect(rows).toBeLessThan(400_000);

      for (const row of [1, 5000]) {
        writeFileSync(join(cwd, 'big'), big.split('\n').with(row, '1,1').join('\n'));
        const refused = run(`${ESTIMATE} big --resume s --save s`);
        expect([refused.status, refused.stderr]).toEqual([
          1,
          expect.stringContaining('same input'),
        ]);
      }
      writeFileSync(join(cwd, 'big'), big);
      expect(counted(run(`${ESTIMATE} other --resume s --save s`))).toBe(rows + 1);
      run(`${ESTIMATE} - --save more`, 'x,y\n2,2\n');
      run('merge more s --save s');
      expect(counted(run(`${ESTIMATE} big other --resume s --save s`))).toBe(400_002);
      expect(checkpoints(read('s'))).toBeUndefined();
      expect(counted(run(`${ESTIMATE} other --resume s`))).toBe(400_003);
    },
  );
});

it('Ctrl-C after the last row keeps the summary, and no other file', { tags: 'long' }, async () => {
  const { cwd, run } = workplace({ a: '1\n2\n'.repeat(1_000_000) });
  await interrupt(cwd, 'kmeans a -k 2 --save s --labels l.csv', () => readdirSync(cwd).length > 1);
  expect(readdirSync(cwd).sort()).toEqual(['a', 's']);
  expect(JSON.parse(run('kmeans a --resume s --json').stdout)).toMatchObject({
    weights: [1e6, 1e6],
    cost: 0,
  });
});
