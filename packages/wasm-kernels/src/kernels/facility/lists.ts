import type { Lists } from './records.js';

export interface ListKernels {
  /**
   * Indexes the entries of a block of `size` groups by row. It takes two calls: with `place` 0 it
   * counts the entries of group `g` in `rowStart[g + 1]`. The caller turns those counts into the
   * start of each row, in the same places, and `place` 1 writes the rows.
   */
  indexRows(args: { lists: Lists; size: number; place: number }, block: number): void;

  /** Writes the sum of the contributions to each site. */
  sumColumns(args: { lists: Lists; duals: Float64Array; sums: Float64Array }): void;
}
