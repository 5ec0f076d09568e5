import type { Int, Scratch } from './records.js';

/**
 * A sparse matrix of costs, with a line for each site or for each client. Line `i` has the entries
 * `start[i]` to `start[i + 1] - 1`, by rising `index`, which names the other end of each pair.
 */
export interface Pairs {
  start: Uint32Array;
  index: Uint32Array;
  cost: Float64Array;
}

/** What each client takes, and what each site holds. */
export interface Sizes {
  load: Float64Array;
  capacity: Float64Array;
}

/** For each site, the clients that contribute most to it within its capacity. */
export interface Knapsacks {
  /** At least what any clients that fit can contribute. */
  values: Float64Array;
  /** What one more unit of capacity would add. The last one is the first guess at the next. */
  prices: Float64Array;
  /** The chosen entries, from the start of the site's line on. Only a share of the last may be taken. */
  picks: Uint32Array;
  pickCounts: Uint32Array;
  lastShares: Float64Array;
  /** Scratch for each thread: two values for each entry of the longest line, and `KNAPSACK_ROOM` more. */
  room: Float64Array;
  stride: Int;
}

/** Each client at one site, which may be overloaded. */
export interface Packing {
  clients: Int;
  sites: Int;
  /** For each client: its site, what it pays, and its neighbours in the ring of that site's clients. */
  site: Uint32Array;
  paid: Float64Array;
  next: Uint32Array;
  previous: Uint32Array;
  /** For each site: one of its clients or -1, their load, and the penalty for a unit of overload. */
  member: Int32Array;
  used: Float64Array;
  penalties: Float64Array;
  /** For each site: `CLOSED`, `OPEN` or `KEPT`. */
  status: Uint32Array;
  openingCosts: Float64Array;
  /** Each client's site in the best packing without overload, and the clients that have moved since. */
  best: Uint32Array;
  moved: Uint32Array;
  hasMoved: Uint32Array;
  /** The cost, that of the best packing, the overloaded sites, and the length of `moved`. */
  totals: Float64Array;
}

/** The kernels for sites with a capacity. */
export interface CapacityKernels {
  /**
   * Solves the knapsacks of a block of `size` of the sites in `ids`, on lines of clients. With `whole` 1
   * no client is split: a search around the continuous solution mostly finds the best, and the value
   * is an upper bound where it does not.
   */
  packSites(
    args: {
      pairs: Pairs;
      sizes: Sizes;
      knapsacks: Knapsacks;
      ids: Uint32Array;
      count: number;
      size: number;
      duals: Float64Array;
      whole: number;
      scratch: Scratch;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * Simulated annealing on lines of sites. In a sweep each client tries one of its sites: to shift
   * there, to swap with a client there, or, if that is closed, to move there with its whole site. A move
   * may cost `temperature` times one of the 1,024 `thresholds`. After a sweep, the penalty of an
   * overloaded site is multiplied by `growth`. If no site was overloaded at some moment, all are
   * multiplied by `relief` instead. None falls below `floor`.
   */
  anneal(args: {
    pairs: Pairs;
    sizes: Sizes;
    packing: Packing;
    thresholds: Float64Array;
    temperature: number;
    growth: number;
    relief: number;
    floor: number;
    sweeps: number;
    seed: number;
    scratch: Scratch;
  }): void;
}
