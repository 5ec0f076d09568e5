import type { Iterate, Lists, Scratch } from './records.js';

/** The steps of a primal-dual iteration on the linear relaxation. */
export interface RelaxationKernels {
  /**
   * Prepares `roughY` for `stepDuals`: y where that is small, and otherwise -1. A barely open site
   * is counted in float32, and no dual stops at its cost, since it moves a dual too little to matter.
   */
  roundY(args: { iterate: Iterate; sites: number }): void;

  /**
   * Moves the duals of a block of `size` groups. A dual rises while less than one site is open below
   * it, falls while more is, and stops at a cost whose site makes up the difference. Its step is
   * `rate` × its scale ÷ the root of one more than the partly open sites below it; its damping is
   * the scale times that root.
   */
  stepDuals(
    args: { lists: Lists; iterate: Iterate; size: number; rate: number; scratch: Scratch },
    block: number,
    thread: number,
  ): void;

  /**
   * Moves y for a block of `size` sites, by `rate` ÷ the damping of its contributors, times what
   * the contributions exceed the opening cost plus `multiplier`. With `clamp` 1 it stays in [0, 1].
   * A closed site that falls far short rests for a few steps.
   */
  stepSites(
    args: {
      lists: Lists;
      iterate: Iterate;
      size: number;
      rate: number;
      multiplier: number;
      clamp: number;
      scratch: Scratch;
    },
    block: number,
    thread: number,
  ): void;

  /**
   * Returns the change of the multiplier at which the last step would have left `k` sites open in
   * all, and moves y there, into [0, 1]. `probe` is a change to try where y gives no hint.
   */
  fitCount(args: {
    iterate: Iterate;
    sites: number;
    k: number;
    probe: number;
    scratch: Scratch;
  }): number;
}
