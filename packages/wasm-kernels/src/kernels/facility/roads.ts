import type { Pairs } from './capacity.js';
import type { Int, Scratch } from './records.js';

/** What a search of a network has found. Each array has a value for each node. */
export interface Flood {
  /** Infinity for a node that is not among the `nodes` that were met. */
  distances: Float64Array;
  nodes: Uint32Array;
  /** What the start of a node's path had here. */
  origins: Uint32Array;
  /** Scratch, in which `waiting` is 0 between calls. */
  near: Uint32Array;
  far: Uint32Array;
  waiting: Uint32Array;
}

/** The kernels for distances along roads. */
export interface RoadKernels {
  /**
   * Finds the shortest paths from the first `count` nodes of the flood, and returns how many it then
   * has, in no order. `pairs` has a line of arcs for each node. It enters a node only at a distance of
   * at most its `reach` plus `slack`. `bends` is 1 for a node with at most two neighbours.
   */
  spreadFlood(args: {
    pairs: Pairs;
    bends: Uint32Array;
    flood: Flood;
    count: Int;
    reach: Float64Array;
    slack: number;
    scratch: Scratch;
  }): number;

  /**
   * Lists the items at those of the first `count` nodes that are at most `limit` away, and returns
   * their number. Node `v` has the items `firsts[v]` to `firsts[v + 1] - 1`.
   */
  listFlooded(args: {
    flood: Flood;
    count: Int;
    firsts: Uint32Array;
    limit: number;
    items: Uint32Array;
    itemDistances: Float64Array;
  }): number;

  /** Sets the distances of the first `count` nodes back to Infinity. */
  drainFlood(args: { flood: Flood; count: Int }): void;
}
