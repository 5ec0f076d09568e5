// From the rows of a table of roads to edges between numbered nodes.
import type { Metric } from '@facloc/core';
import { BACKWARD, BOTH, FORWARD } from './direction.js';
import type { EdgeRows } from './edge-rows.js';
import { segmentLengths, sum } from './lengths.js';
import type { Roads } from './roads.js';

/** For each row, which ways it leads, and how long it is in each. No lengths mean: as measured. */
export interface Travel {
  ways: Uint8Array;
  forward: readonly number[];
  backward: readonly number[];
}

type Graph = Pick<Roads, 'edges' | 'directed'> & { vertices: Float64Array };

/** A row without `from` and `to` gives an edge for each segment, between `vertices` that lines share. */
export function graphOf(
  { from, to, shapes }: EdgeRows,
  { ways, forward, backward }: Travel,
  metric: Metric,
): Graph {
  const directed = forward !== backward || ways.some((way) => way !== BOTH);
  const edges: number[] = [];
  const vertices: number[] = [];
  const numbers = new Map<string, number>();
  const vertexAt = (line: Float64Array, i: number): number => {
    const key = `${line[2 * i]} ${line[2 * i + 1]}`;
    if (!numbers.has(key)) numbers.set(key, vertices.push(line[2 * i], line[2 * i + 1]) / 2 - 1);
    return numbers.get(key) as number;
  };

  ways.forEach((way, row) => {
    const add = (a: number, b: number, share: number, measured: number): void => {
      const lengthBy = (lengths: readonly number[]): number =>
        lengths.length > 0 ? share * lengths[row] : measured;
      if (way & FORWARD) edges.push(a, b, lengthBy(forward));
      if (way & BACKWARD && directed) edges.push(b, a, lengthBy(backward));
      // A loop keeps the nodes of a closed road in the network.
      if (way === 0) edges.push(a, a, 0, b, b, 0);
    };
    if (from.length > 0 && forward.length > 0) return add(from[row], to[row], 1, NaN);
    const parts = shapes[row].map((line) => segmentLengths(line, metric));
    const segments = parts.flat();
    const total = sum(segments);
    if (from.length > 0) return add(from[row], to[row], 1, total);
    shapes[row].forEach((line, part) =>
      parts[part].forEach((length, i) =>
        add(
          vertexAt(line, i),
          vertexAt(line, i + 1),
          total > 0 ? length / total : 1 / segments.length,
          length,
        ),
      ),
    );
  });
  return {
    edges: { data: Float64Array.from(edges), dims: 3 },
    directed,
    vertices: Float64Array.from(vertices),
  };
}
