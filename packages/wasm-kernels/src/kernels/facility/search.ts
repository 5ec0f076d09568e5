import type { Lists, Scratch, Search } from './records.js';

export interface SearchKernels {
  /** Finds the two cheapest open sites of each client in a block of `size` groups. */
  serveClients(args: { lists: Lists; search: Search; size: number }, block: number): void;

  /**
   * Improves the sites of a region, whose columns lie within that block of `size` groups. It starts
   * from what `serveClients` found, and keeps that up to date. With `swapsOnly` 1 the number of open
   * sites stays the same. A move must save more than `epsilon`.
   *
   * With `sweeps` 0 it descends by add, drop and swap moves, starting at the sites whose `appeal` is
   * above 0. Otherwise it passes over the sites that many times, and with the probability `appeal`
   * forces a change at each, descends from there, and undoes it all if that lost more than a random share of `tolerance`. Either
   * way it ends soon after it has looked at `workLimit` entries.
   */
  improveSites(
    args: {
      lists: Lists;
      search: Search;
      size: number;
      swapsOnly: number;
      epsilon: number;
      appeal: Float64Array;
      sweeps: number;
      tolerance: number;
      seed: number;
      workLimit: number;
      scratch: Scratch;
    },
    block: number,
    thread: number,
  ): void;
}
