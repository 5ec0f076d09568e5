/** Builds the trees of `Source` and `Sites`. Points are row-major. */
export interface TreeKernels {
  /**
   * Puts the positions `block × size` to `(block + 1) × size - 1` of `order` into k-d order: it
   * halves them along their widest coordinate, and so on down to runs of `grain`. Both sizes are
   * powers of 2, and positions from `count` on do not exist. `keys` is scratch of `count` values.
   */
  orderPoints(
    args: {
      points: Float64Array;
      dims: number;
      count: number;
      size: number;
      grain: number;
      keys: Float64Array;
      order: Uint32Array;
    },
    block: number,
  ): void;

  /** Writes the box of each node of the tree over `order`. An empty one is infinitely far. */
  boxPoints(args: {
    points: Float64Array;
    dims: number;
    count: number;
    order: Uint32Array;
    firstLeaf: number;
    boxes: Float64Array;
  }): void;
}
