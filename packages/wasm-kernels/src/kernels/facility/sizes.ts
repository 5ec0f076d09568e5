// Constants and array sizes that the facility kernels and their callers must agree on.

/** Clients come in leaves of this many, and the last one is filled up with clients of no demand. */
export const LEAF = 16;
/** An entry of the lists holds the costs of this many clients in a row: a group. */
export const LANES = 4;

export const CLOSED = 0;
export const OPEN = 1;
/** Open, and never closed. */
export const KEPT = 2;
/** In place of a site. */
export const NO_SITE = 2 ** 31 - 1;

/** The most openings and closings that one perturbation can lead to. */
export const UNDO_LENGTH = 512;

/** The node of the first leaf in a tree over `count` points. */
export function firstLeafOf(count: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(count / LEAF)));
}

/** The values that each thread needs in `Scratch`. */
export function scratchStride(clients: number, sites: number, dims: number): number {
  return 8 * Math.ceil((1024 + 20 * dims + 1.25 * clients + 2 * sites) / 8);
}

/** The values that the search of one knapsack needs. */
export const KNAPSACK_ROOM = 64 + 6 * 256;
