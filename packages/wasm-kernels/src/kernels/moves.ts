import type { Cloud } from './codes.js';
import type { Int } from './facility/records.js';

/** The clusters of k-means, while single points move between them. */
export interface Clusters {
  k: Int;
  centers: Float64Array;
  codes: Float64Array;
  /** 1 ÷ the squared radius of the sphere that points and centres lie on, or 0 without one. */
  curvature: number;
  /**
   * The weight of each cluster. On a sphere it is the length of the weighted sum of its points, in
   * radii. Infinity for a centre that never moves.
   */
  masses: Float64Array;
  /** 1 for a centre that has moved since its code was made. */
  moved: Uint32Array;
  tracked: Float64Array;
  /** How far each centre has gone in all, up to its row of `tracked`. */
  travel: Float64Array;
  weights: Float64Array;
  labels: Uint32Array;
  /** The shortlist of each point: `RIVALS` centres, among which its own counts for nothing. */
  rivals: Uint32Array;
}

/** The proposed points of each block: their number in `counts`, in room for `blockSize`. */
type Proposals = { blockSize: number; proposals: Uint32Array; counts: Uint32Array };

/** The steps that improve a clustering. */
export interface MoveKernels {
  /**
   * Writes a block's tally, of `clusterTallyLength` values. It has a row for each centre: the
   * weighted sum of (point - centre), and then the weight.
   */
  tallyClusters(
    args: { cloud: Cloud; clusters: Clusters; blockSize: number; tallies: Float64Array },
    block: number,
    thread: number,
  ): void;

  /**
   * Proposes those of a block of the points `from` to `to - 1` that would gain by moving to a rival,
   * and puts the best rival first. Writes the squared distance of each point from its centre, and
   * in `seconds` that from the best rival. Both may come from the codes.
   *
   * A point sleeps until the travel of its centre and its first rival adds up to its value in `wakes`,
   * which is set `patience` times its margin ahead.
   */
  proposeMoves(
    args: Proposals & {
      cloud: Cloud;
      clusters: Clusters;
      from: number;
      to: number;
      patience: number;
      wakes: Float64Array;
      distances: Float64Array;
      seconds: Float64Array;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * Hartigan's step, in float64: moves each proposed point to its first rival if that lowers the
   * cost, and both centres to their new means. Returns the saving.
   */
  makeMoves(args: Proposals & { cloud: Cloud; clusters: Clusters; blocks: number }): number;

  /** Brings the codes of a block of centres up to date, and with `measuring` 1 their travel. */
  trackCenters(
    args: { cloud: Cloud; clusters: Clusters; blockSize: number; measuring: number },
    block: number,
  ): void;

  /**
   * Takes `steps` steps of 2-means on the points `members[starts[block]]` up to those of the next
   * block. Each block has `splitLength` values of `halves`: the two centres, then their tally.
   */
  splitCluster(
    args: {
      cloud: Cloud;
      clusters: Clusters;
      members: Uint32Array;
      starts: Uint32Array;
      steps: number;
      halves: Float64Array;
    },
    block: number,
    thread: number,
  ): void;
}

export function clusterTallyLength(k: number, dims: number): number {
  return k * (dims + 1);
}

export function splitLength(dims: number): number {
  return 2 * dims + clusterTallyLength(2, dims);
}
