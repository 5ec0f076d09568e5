import { expect, it } from 'vitest';
import { facloc, workplace } from './run.js';

// Unscaled, the wide column would be cut in two. Scaled, the narrow one has the clear gap.
const rows = Array.from({ length: 40 }, (_, i) => [1e6 + 1000 * (i >> 1), (i % 2) / 100, 7]);
const csv = (part: number[][]): string => `wide,narrow,same\n${part.join('\n')}\n`;
const byNarrow = ({ centers }) => centers.toSorted((a, b) => a[1] - b[1]);
const CENTERS = [0, 0.01].map((y) => [expect.closeTo(1_009_500, 6), expect.closeTo(y, 12), 7]);
const KMEANS = 'kmeans -k 2 --scale --restarts 20 --json';

it.each(['a.csv', 'a.csv --stream', '- --stream'])(
  'gives centres in original units: %s',
  (input) => {
    const { stdout, stderr, files } = facloc(`${KMEANS} ${input} --plot p.svg`, csv(rows), {
      'a.csv': csv(rows),
    });
    const result = JSON.parse(stdout);
    expect(byNarrow(result)).toEqual(CENTERS);
    // All that is left is the variance of one standardised column.
    expect(result.cost ?? result.estimatedCost).toBeCloseTo(40, 9);
    expect(result.scale.deviation).toEqual(
      [1000 * Math.sqrt(399 / 12), 0.005, 1].map((x) => expect.closeTo(x, 6)),
    );
    expect(stderr).toContain('not scaled: same');
    expect(files['p.svg']).toContain('first principal axis of 3 columns');
    expect(files['p.svg'].match(/<circle/g)).toHaveLength(2);
  },
);

it('counts a row by its weight', () => {
  const { stdout } = facloc(`${KMEANS} - --weight w`, 'x,w\n1e9,0\n0,3\n4,1\n');
  expect(JSON.parse(stdout).scale).toEqual({ mean: [1], deviation: [Math.sqrt(3)] });
});

it('stays with a saved summary, which mixes only with its like', { tags: 'long' }, () => {
  const { run } = workplace({ a: csv(rows), b: csv(rows.slice(0, 10)), 'c.csv': 'lat,lon\n1,2\n' });
  const { scale } = JSON.parse(run(`${KMEANS} a --save s`).stdout);
  run('merge s --save s');
  const resumed = JSON.parse(run('kmeans a --resume s --restarts 20 --json').stdout);
  expect([byNarrow(resumed), resumed.scale, resumed.totalPoints]).toEqual([CENTERS, scale, 80]);

  run(`${KMEANS} b --save other`);
  run('kmeans -k 2 a --save plain');
  for (const [args, problem] of [
    ['merge s other --save t', 'not scaled alike'],
    ['merge plain s --save t', 'not scaled alike'],
    ['kmeans a --resume plain --scale', 'saved without --scale'],
    [`${KMEANS} c.csv`, '--no-geo'],
  ]) {
    expect(run(args)).toMatchObject({ stdout: '', stderr: expect.stringContaining(problem) });
  }
});
