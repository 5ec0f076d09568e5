import type { Cloud, Table } from './codes.js';

/** A sample of the points, among which seeding chooses. `table` holds their codes. */
type Pool = {
  cloud: Cloud;
  table: Table;
  rows: Uint32Array;
  /** The squared distance from each to its nearest centre. */
  distances: Float64Array;
  /** `TILE_POINTS` places in the pool. */
  trials: Uint32Array;
  /** `TILE_POINTS` for each row of the table. */
  scores: Float32Array;
};

/** The kernels that measure points by the tile. */
export interface LabelingKernels {
  /**
   * Gives each point of a block the label `firstLabel + j` of its nearest centre `j`, the lowest
   * on a tie, and its squared distance. Both are exact: every centre that the rounding of the codes
   * cannot rule out is measured in float64. `table` holds the codes of `centers`.
   *
   * `start` says what the points hold already. `UNLABELLED`: nothing. `LABELLED`: labels below
   * `firstLabel` and their distances, which change only where a new centre is strictly nearer.
   * `GUESSED`: labels among these centres. In the last two cases, a point whose squared distance is
   * at most `settled[labels[i]]` is left as it is.
   *
   * With `listing` 1, each other point also gets its shortlist: the `RIVALS` next nearest centres as
   * the codes show them, filled up with its label. `seconds` has the squared distance to the first.
   */
  labelPoints(
    args: {
      cloud: Cloud;
      table: Table;
      blockSize: number;
      centers: Float64Array;
      firstLabel: number;
      settled: Float64Array;
      labels: Uint32Array;
      distances: Float64Array;
      start: number;
      listing: number;
      rivals: Uint32Array;
      seconds: Float64Array;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * Writes what each trial, as a further centre, would save on a block of the pool: `TILE_POINTS` gains
   * for each block. `blockSize` is a multiple of 4. Distances are good to about 1%, and 0 is exact.
   */
  scoreTrials(
    args: Pool & { blockSize: number; weights: Float64Array; gains: Float64Array },
    block: number,
    thread: number,
  ): void;

  /** Lowers `distances` to those from the trial in `lane`, after `scoreTrials`. */
  takeTrial(args: Pool & { lane: number }): void;
}

export const RIVALS = 4;

export const UNLABELLED = 0;
export const LABELLED = 1;
export const GUESSED = 2;
