import { execFileSync } from 'node:child_process';
import { countOf } from '@facloc/core/internal';
import { RandomProjection } from '@facloc/embed';
import { mnist } from '../../data/clustering.js';
import { duration, figure, percent, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { nativeEnvironment, pythonCommand } from '../../peers/python.js';
import { euclidean, missedShare, ratios } from '../../scores/distortion.js';

const RUNS = 20;
const METHODS = ['sparse', 'dense'] as const;

export function run(): Findings {
  const points = mnist();
  const { dims } = points;
  const options = { dims, epsilon: 0.1, slack: 0.05 };
  const { targetDims } = new RandomProjection(options);
  const worst = METHODS.map((method) => {
    const missed = seeds(RUNS).map((seed) => {
      const image = new RandomProjection({ ...options, method, seed }).project(points);
      return missedShare(ratios(countOf(points), euclidean(points), euclidean(image), 30_000), 0.1);
    });
    return `${percent(Math.max(...missed))} of the pairs with \`'${method}'\``;
  });

  const inputs = { float64: points.data, float32: new Float32Array(points.data) };
  const rows = Object.entries(inputs).flatMap(([type, data]) => {
    const [python, script] = pythonCommand('projection.py');
    const output = execFileSync(python, [script, `${dims}`, `${targetDims}`, `${RUNS}`, type], {
      input: points.data,
      env: nativeEnvironment(1),
    });
    const peer = median(JSON.parse(output.toString()) as number[]);
    return METHODS.map((method) => {
      const work = (seed: number): unknown =>
        new RandomProjection({ ...options, method, seed }).project({ data, dims });
      const own = median(seeds(RUNS).map((seed) => timed(() => work(seed)).seconds));
      return [type, `\`'${method}'\``, duration(own), duration(peer), `${figure(peer / own)}×`];
    });
  });
  return {
    markdown:
      `It keeps ${targetDims} dims, and the worst of ${RUNS} seeds misses on ${worst.join(', and on ')}.\n\n` +
      table(['input', 'method', 'facloc', 'scikit-learn', 'speed-up'], rows),
  };
}
