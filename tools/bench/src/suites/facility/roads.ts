import { locate, network } from '@facloc/facility';
import { california, streetGrid } from '../../data/roads.js';
import { duration, figure, percent, span, table, whole } from '../../harness/format.js';
import { isolate } from '../../harness/isolate.js';
import { seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';

/** The side of a street grid or 0 for California, k, and the number of seeds. */
const CASES = [
  [0, 10, 3],
  [0, 100, 3],
  [1000, 100, 1],
];

/** The time includes building the network. */
export function onRoads(side: number, k: number, seed: number): { gap: number; seconds: number } {
  const edges = side > 0 ? streetGrid(side) : california().edges;
  const { value, seconds } = timed(() => locate(network(edges), { k, seed }));
  return { gap: value.gap, seconds };
}

export function onPoints(k: number, seed: number): number {
  const { positions } = california();
  return timed(() => locate(positions, { k, seed })).seconds;
}

export function run(): Findings {
  const rows = CASES.map(([side, k, count]) => {
    const name = `${side > 0 ? `street grid, ${whole(side * side)}` : 'California, 21,048'} nodes, k = ${k}`;
    announce(name);
    const runs = seeds(count).map((seed) => {
      const { value, megabytes } = isolate(import.meta.url, onRoads, side, k, seed);
      return {
        ...value,
        megabytes,
        points: side > 0 ? NaN : isolate(import.meta.url, onPoints, k, seed).value,
      };
    });
    return [
      name,
      span(
        runs.map(({ gap }) => gap),
        percent,
      ),
      span(
        runs.map(({ seconds }) => seconds),
        duration,
      ),
      `${whole(Math.max(...runs.map(({ megabytes }) => megabytes)))} MB`,
      side > 0
        ? ''
        : span(
            runs.map(({ points }) => points),
            duration,
          ),
      side > 0
        ? ''
        : span(
            runs.map(({ seconds, points }) => seconds / points),
            (ratio) => `${figure(ratio)}×`,
          ),
    ];
  });
  return {
    markdown: table(['', 'proven gap', 'time', 'peak memory', 'time as points', 'ratio'], rows),
  };
}
