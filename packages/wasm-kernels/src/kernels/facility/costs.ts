import type { Int, Lists, Scratch, Sites, Source } from './records.js';

/** Block `b` is the `size` leaves or sites that begin at `(firstBlock + b) × size`. */
export interface Batch {
  firstBlock: Int;
  size: Int;
}

type Pass = { source: Source; sites: Sites; batch: Batch; scratch: Scratch };

/**
 * Passes over the costs between all clients and some sites. A client contributes to a site by as
 * much as its dual value exceeds its cost there.
 */
export interface CostKernels {
  /** Notes how far each node's clients reach: no pair beyond costs less than the client's limit. */
  findReaches(args: { source: Source; limits: Float64Array }): void;

  /**
   * For the leaves of a block, writes each client's nearest site, the lowest on a tie, or `NO_SITE`.
   * `distances` (squared and straight for points) and `costs` get `depth` rows, 1 or 3, for its
   * nearest sites. With `resume` 1 it goes on from an earlier call with other sites.
   */
  nearestSites(
    args: Pass & {
      depth: number;
      resume: number;
      nearest: Uint32Array;
      distances: Float64Array;
      costs: Float64Array;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * For the sites of a block, whose size is a power of 2 from `LEAF` up, writes an upper bound on the
   * sum of their contributions. It is exact, or at most the site's threshold, or from a plane that
   * bounds a whole node of sites and exceeds the sum at the node's middle by at most `tolerance` of
   * the thresholds. The reaches must be those of `duals`.
   */
  sumContributions(
    args: Pass & {
      duals: Float64Array;
      thresholds: Float64Array;
      tolerance: number;
      sums: Float64Array;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * Lowers the `sums` of the sites to the tangent plane at `site`, for points. That bounds their
   * contributions if every dual exceeds all of its client's costs. The reaches must be those of `duals`.
   */
  cutByTangent(args: {
    source: Source;
    sites: Sites;
    site: number;
    duals: Float64Array;
    scratch: Scratch;
    sums: Float64Array;
  }): void;

  /**
   * For the leaves of a block, lowers `trimmed` until each contribution to a site is at most its
   * share of what it is under `duals`, and names in `blamed` the site that lowered it last. The
   * reaches must be those of `duals`. For points, `worst` holds the site with the least share in each
   * node, which stands for all of a small node, as if it were nearer by the node's diagonal.
   */
  trimDuals(
    args: Pass & {
      duals: Float64Array;
      shares: Float64Array;
      worst: Uint32Array;
      trimmed: Float64Array;
      blamed: Uint32Array;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * Writes the columns of a block of sites, numbered from `firstColumn`: the groups in which some
   * client's cost is below its limit. The reaches must be those of `limits`. `filled[0]` counts the
   * entries, and those past `capacity` are lost. Only where a column stands depends on the threads.
   */
  listColumns(
    args: Pass & {
      lists: Lists;
      limits: Float64Array;
      firstColumn: number;
      capacity: number;
      filled: Uint32Array;
    },
    block: number,
    thread: number,
  ): void;

  /** For a block of leaves of points, writes the distances to each site into the column of its slot. */
  storeColumns(args: Pass & { columns: Float64Array }, block: number, thread: number): void;

  /** For a block of sites, brings the least distance in each leaf of their columns up to date. */
  boxColumns(args: { source: Source; sites: Sites; batch: Batch }, block: number): void;
}
