// The clients within a radius of a point, as runs of their order. A node of their tree that lies
// wholly inside is one run, so the work grows with the rim of the ball, and not with its content.
import { LEAF, TINY_SQUARE, arcToChord, type Source } from '@facloc/core/internal';
import type { Within } from './costs.js';

/** Within this share of the radius, rounding must not decide. */
const CLOSE_CALL = 1e-9;

/** Returns the work. */
export function visitRuns(
  { dims, boxes, values, firstLeaf, diameter }: Source,
  clients: number,
  point: Float64Array,
  { radius, decide, visit }: Within,
): number {
  const squareAt = (distance: number): number =>
    (diameter > 0 ? arcToChord(distance) : distance) ** 2;
  const inner = squareAt(radius * (1 - CLOSE_CALL)) * (1 - CLOSE_CALL) - TINY_SQUARE;
  const outer = squareAt(radius * (1 + CLOSE_CALL)) * (1 + CLOSE_CALL) + TINY_SQUARE;
  let work = 200;
  const descend = (node: number, from: number, size: number): void => {
    let near = 0;
    let far = 0;
    for (let d = 0; d < dims; d++) {
      const below = boxes[2 * dims * node + d] - point[d];
      const above = point[d] - boxes[2 * dims * node + dims + d];
      const gap = Math.max(0, below, above);
      const reach = Math.min(below, above);
      near += gap * gap;
      far += reach * reach;
    }
    work += 6 * dims;
    if (near > outer) return;
    const to = Math.min(clients, from + size);
    if (far < inner) return visit(from, to);
    if (node < firstLeaf) {
      descend(2 * node, from, size / 2);
      if (from + size / 2 < clients) descend(2 * node + 1, from + size / 2, size / 2);
      return;
    }
    for (let j = from; j < to; j++) {
      let square = 0;
      for (let d = 0, at = from * dims + j - from; d < dims; d++, at += LEAF)
        square += (values[at] - point[d]) * (values[at] - point[d]);
      if (square < inner || (square <= outer && decide(j))) visit(j, j + 1);
    }
    work += LEAF * (4 + 2 * dims);
  };
  descend(1, 0, LEAF * firstLeaf);
  return work;
}
