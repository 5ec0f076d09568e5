import { isDeepStrictEqual } from 'node:util';
import { selectBackend, withLabeling } from '@facloc/core/internal';
import { assign } from '@facloc/kmeans';
import { uniformPoints } from '../../data/generated.js';
import { duration, figure, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

const COUNT = 200_000;
const DIMS = 54;
const K = 50;

export function run(): Findings {
  const points = uniformPoints(COUNT, DIMS, 1);
  const centers = uniformPoints(K, DIMS, 2);
  const needs = { k: K, advice: '' };
  const typical = (work: () => unknown): number => median(seeds(3).map(() => timed(work).seconds));

  const [wasm, js] = (['wasm', 'js'] as const).map((backend) => ({
    ...withLabeling(points, needs, {}, selectBackend(backend, 1), (labeling) => {
      labeling.centers.set(centers.data);
      return { kernel: typical(() => labeling.label(0, K)), labels: labeling.labels.slice() };
    }),
    call: typical(() => assign(points, centers, { backend })),
  }));
  if (!isDeepStrictEqual(wasm.labels, js.labels)) throw new Error('the backends disagree');

  const row = (name: string, fast: number, slow: number): string[] => [
    name,
    duration(fast),
    duration(slow),
    `${figure(slow / fast)}×`,
  ];
  return {
    markdown: table(
      ['', 'WASM', 'JS', 'speed-up'],
      [
        row('the kernel', wasm.kernel, js.kernel),
        row('`assign`, with validation and copying', wasm.call, js.call),
      ],
    ),
  };
}
