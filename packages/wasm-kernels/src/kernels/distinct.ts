/** Finding the distinct ones among rows of 32-bit words. */
export interface DistinctKernels {
  /**
   * Numbers `count` more rows of `width` words in the order of their first appearance, into `ids`.
   * `known` holds the `size` distinct rows so far, and the new size is returned. At more than `room`
   * it stops, and returns `room + 1`.
   *
   * `hashes` (`room` values) and `cells` (`cellCount(room)`) keep a hash table between calls.
   */
  numberRows(args: {
    rows: Uint32Array;
    count: number;
    width: number;
    ids: Uint32Array;
    known: Uint32Array;
    size: number;
    room: number;
    hashes: Uint32Array;
    cells: Uint32Array;
  }): number;
}

/** The cells in use for `size` rows: a power of two, at most half full, that grows to stay in cache. */
export function cellCount(size: number): number {
  return 2 ** (33 - Math.clz32(size | 1023));
}
