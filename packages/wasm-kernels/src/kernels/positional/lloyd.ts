import type { WeightedRows } from '../shapes.js';

type Centers = { centers: Float64Array; k: number; blockSize: number };
type Neighbors = { width: number; neighbors: Uint32Array; gaps: Float64Array };

/**
 * The steps of Lloyd's algorithm.
 *
 * Each block overwrites its own tally of `tallyLength` values. A tally has a row for each centre:
 * the weighted sum of (point - centre), then the weight, then the number of points of positive
 * weight. The block's cost follows.
 */
export interface LloydKernels {
  /**
   * For each centre of a block, lists the `width` nearest other centres and their distances, in
   * rising order. Unused places have the distance Infinity.
   */
  centerNeighbors(args: Centers & Neighbors & { dims: number }, block: number): void;

  /** Adds the tallies of all blocks to `sums`, in the order of the blocks. */
  addTallies(args: {
    tallies: Float64Array;
    blocks: number;
    length: number;
    sums: Float64Array;
  }): void;

  /** Tallies the points of a block under their labels, and writes their squared distances. */
  clusterSums(
    args: WeightedRows &
      Centers & { labels: Uint32Array; distances: Float64Array; tallies: Float64Array },
    block: number,
  ): void;

  /**
   * Moves each point of a block to its nearest centre, the lowest on a tie, and tallies only the
   * change. Triangle bounds spare most distances.
   *
   * `drift` has a row of 5 for each centre: how far it moved since the last call, the farthest that
   * any other moved, the farthest that one of its close neighbours moved, the distance to the first
   * centre that is not close, and half the distance to the nearest. Then follows, for each centre,
   * how far it has travelled in all.
   *
   * `bounds` holds for each point an upper bound on the distance to its centre and a lower bound on
   * that to any other (Hamerly). `scratch` has `REASSIGN_BATCH` values for each block.
   *
   * If `perCenter` is 1, `centerBounds` holds for each point and centre a lower bound plus the
   * centre's travel when it was taken (Elkan), so that an unused bound needs no update.
   */
  reassign(
    args: WeightedRows &
      Centers &
      Neighbors & {
        drift: Float64Array;
        perCenter: number;
        centerBounds: Float64Array;
        bounds: Float64Array;
        scratch: Uint32Array;
        labels: Uint32Array;
        tallies: Float64Array;
      },
    block: number,
  ): void;
}

export function tallyLength(k: number, dims: number): number {
  return k * (dims + 2) + 1;
}

export const REASSIGN_BATCH = 256;
