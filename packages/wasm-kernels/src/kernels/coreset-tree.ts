import type { WeightedRows } from './shapes.js';

type Trees = { size: number; indices: Uint32Array; costs: Float64Array; leaves: Uint32Array };

/**
 * The coreset tree (section 6.3 of the thesis). Each block is a tree of its own over `count`
 * points of positive weight, and every array holds one equal part for each block.
 *
 * Only the leaves are kept, as ranges of a permutation of the points. Their costs sit in a complete
 * binary tree of sums, so choosing a leaf takes log(size) steps however lopsided the splits are.
 * `indices` (`treeIndexLength`) and `costs` (`treeCostLength`) hold that state between calls.
 */
export interface CoresetTreeKernels {
  /**
   * Splits until there are `target` leaves or no cost is left. `leaves[block]` counts them; 0 starts
   * a new tree. Leaf number `i` uses `uniforms[2i]` and `uniforms[2i + 1]`, of `2 * size` a block.
   */
  growTree(
    args: WeightedRows & Trees & { target: number; uniforms: Float64Array },
    block: number,
  ): void;

  /**
   * Writes each leaf's centroid and weight, in room for `size` a block, and in `residuals[block]`
   * the weighted sum of squared distances from the points to their centroids.
   */
  summarizeLeaves(
    args: WeightedRows &
      Trees & { centroids: Float64Array; leafWeights: Float64Array; residuals: Float64Array },
    block: number,
  ): void;
}

/** The permutation, room to partition it, and each leaf's start, end and representative. */
export function treeIndexLength(count: number, size: number): number {
  return 2 * count + 3 * size;
}

/** Each point's squared distance to its representative, room to partition them, and the sums. */
export function treeCostLength(count: number, size: number): number {
  return 2 * count + 2 * size;
}
