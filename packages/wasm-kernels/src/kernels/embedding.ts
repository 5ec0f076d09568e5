import type { Rows } from './shapes.js';

/** Projection, and sums of distances. */
export interface EmbeddingKernels {
  /**
   * Multiplies points by a sparse matrix of 1 and -1, and by `scale`. Coordinate `j` of a result
   * takes the pairs `starts[j]` to `starts[j + 1] - 1` of `pairs`. It adds the input coordinate that
   * a pair names first and subtracts the second; `dims` names a zero. `scratch` has `4 * (dims + 1)`
   * values, and `out` has room for `count` rounded up to a multiple of 4. Returns 1 if every input
   * coordinate is within ±`limit` and else 0, which spares the caller a pass over them.
   */
  projectPoints(
    args: Rows & {
      starts: Uint32Array;
      pairs: Uint32Array;
      targetDims: number;
      scale: number;
      limit: number;
      scratch: Float64Array;
      out: Float64Array;
    },
  ): number;

  /**
   * Adds to `sums[i]`, for each point of a block, its weighted distances to other points. Those come
   * in `groups` of `GROUP`: first their weights, and then a row for each coordinate.
   *
   * With `terms` above 0 the points lie on a sphere of diameter 1, and distances are arcs. `series`
   * then holds that many coefficients of asin(x) / x in x², the highest first.
   */
  addDistances(
    args: Rows & {
      blockSize: number;
      others: Float64Array;
      groups: number;
      series: Float64Array;
      terms: number;
      sums: Float64Array;
    },
    block: number,
  ): void;
}

export const GROUP = 8;
