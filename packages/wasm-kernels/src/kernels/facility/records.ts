// Arguments that several facility kernels share.

/** A number that the module takes as a 32-bit integer. */
export type Int = number;

/** Room for each thread: `scratchStride` values, of which the first counts the work done. */
export interface Scratch {
  values: Float64Array;
  stride: Int;
}

/**
 * The clients, and how their costs are found. A cost is demand × (distance × `scale`)^`exponent`.
 * It is Infinity for a forbidden pair even without demand, and a power is cut off at 2^900.
 *
 * Points lie in a complete binary tree: node 1 is the root, node `v` has the children `2v` and
 * `2v + 1`, and leaf `i` is the node `firstLeaf + i`. A box holds the lowest coordinates and then
 * the highest. Stored distances have no tree.
 */
export interface Source {
  /** 0 for stored distances. */
  dims: Int;
  leaves: Int;
  firstLeaf: Int;
  /** Points: for each leaf, a row of `LEAF` for each coordinate. Stored: a column for each slot. */
  values: Float64Array;
  /** Points: the box of each node. Stored: for each slot, the least distance in each leaf. */
  boxes: Float64Array;
  demand: Float64Array;
  /** What `findReaches` wrote for each node. */
  reaches: Float64Array;
  /** Above 0, points lie on a sphere of this diameter, and distances are arcs. */
  diameter: number;
  /** For arcs: 24 coefficients of asin(x) / x in x², the lowest first. */
  series: Float64Array;
  exponent: number;
  scale: number;
}

/** Some of the candidates. Arrays of values for each candidate are indexed by `ids`. */
export interface Sites {
  count: Int;
  ids: Uint32Array;
  /** Points: the coordinates of every candidate, and a tree over `ids` as in `Source`. */
  points: Float64Array;
  firstLeaf: Int;
  boxes: Float64Array;
  /** Stored: the slot of each candidate's column. */
  slots: Uint32Array;
}

/**
 * Candidate lists: a sparse matrix of costs, whose entries each join a site and a group of clients.
 * Site `i` has the entries `columnStart[i]` to `columnEnd[i] - 1`, by rising group. The rows index
 * them by group: those of group `g` stand from `rowStart[g]` to `rowStart[g + 1] - 1`, by rising site.
 */
export interface Lists {
  groups: Int;
  sites: Int;
  columnStart: Uint32Array;
  columnEnd: Uint32Array;
  entryGroup: Uint32Array;
  /** `LANES` for each entry. */
  costs: Float64Array;
  rowStart: Uint32Array;
  /** Two values for each entry: its site and its position. */
  rows: Uint32Array;
  /** Unless `rowScale` is 0, the costs again, times that and in the order of the rows. */
  rowCosts: Float32Array;
  rowScale: number;
}

/** Where the primal-dual iteration stands. */
export interface Iterate {
  /** For each client: its dual value, the most that it may be, and the sum of its values so far. */
  duals: Float64Array;
  caps: Float64Array;
  dualSums: Float64Array;
  /** For each client: its step scales with its dual's excess over `bases`, plus `floors`. */
  bases: Float64Array;
  floors: Float64Array;
  /** For each client: by how much it shortens the steps of the sites that it contributes to. */
  damping: Float64Array;
  /** For each site: the fractional y, and the sum of its values so far. */
  y: Float64Array;
  ySums: Float64Array;
  /** For each site: what `roundY` made of y. */
  roughY: Float32Array;
  openingCosts: Float64Array;
  /** For each site: the contributions that it last had, or -1, and its last step size. */
  contributions: Float64Array;
  siteSteps: Float64Array;
  /** For each site: how many steps it sits out. */
  rests: Int32Array;
}

/** A solution on the lists, and what the local search knows of it. */
export interface Search {
  /** For each site: `CLOSED`, `OPEN` or `KEPT`. */
  status: Uint32Array;
  openingCosts: Float64Array;
  /** For each client: what it pays if no open site is cheaper. */
  penalties: Float64Array;
  /** For each client: its two cheapest open sites, with `lists.sites` for none, and their costs. */
  first: Uint32Array;
  second: Uint32Array;
  firstCosts: Float64Array;
  secondCosts: Float64Array;
  /** For each site and one more: the one block that may change it, or -1. */
  regions: Int32Array;
  /** Scratch, of one value for each site. */
  losses: Float64Array;
  refunds: Float64Array;
  queued: Uint32Array;
  positions: Uint32Array;
}
