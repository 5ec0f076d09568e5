/** `count` rows of `dims` coordinates, and room for their images. Both have room for whole tiles. */
type Projected = { count: number; dims: number; targetDims: number; out: Float64Array };

/** Random projection, beside `projectPoints`. Sums are taken in the precision of the points. */
export interface ProjectionKernels {
  /**
   * As `projectPoints`, but it subtracts within each pair before it adds, and checks no value.
   * `points` has 3 spare values, and `scratch` has `PROJECTION_TILE * (dims + 3)`.
   */
  projectSparse32(
    args: Projected & {
      points: Float32Array;
      starts: Uint32Array;
      pairs: Uint32Array;
      scale: number;
      scratch: Float32Array;
    },
  ): void;

  /**
   * Multiplies points by a full matrix. That comes in panels of `PANEL` columns, each with
   * a row for every input coordinate. `targetDims` is a multiple of `PANEL`.
   */
  projectDense32(args: Projected & { points: Float32Array; matrix: Float32Array }): void;
  projectDense64(args: Projected & { points: Float64Array; matrix: Float32Array }): void;

  /** The largest magnitude in each row, or NaN if it has one. */
  findPeaks(args: { points: Float32Array; count: number; dims: number; peaks: Float32Array }): void;
}

/** The points that share one pass over the matrix. */
export const PROJECTION_TILE = 16;
export const PANEL = 8;
