// Road networks, as edges for `network`.
import type { Float64Points } from '@facloc/core';
import { createRandom } from '@facloc/core/internal';
import { numberRows } from './covering.js';
import { readData } from './location.js';

/** Its lengths are straight lines between the positions. */
export function california(): { edges: number[][]; positions: number[][] } {
  const [edges, positions] = ['cedge', 'cnode'].map((kind) =>
    numberRows(readData(`roads/cal.${kind}.gz`).toString()).map((row) => row.slice(1)),
  );
  return { edges, positions };
}

/** A square grid of two-way streets, whose lengths are drawn from 1 to 2. */
export function streetGrid(side: number): Float64Points {
  const random = createRandom('streets');
  const data = new Float64Array(6 * side * (side - 1));
  for (let node = 0, at = 0; node < side * side; node++) {
    if ((node + 1) % side > 0) data.set([node, node + 1, 1 + random()], 3 * at++);
    if (node + side < side * side) data.set([node, node + side, 1 + random()], 3 * at++);
  }
  return { data, dims: 3 };
}
