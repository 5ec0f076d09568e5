import type { Progress } from '@facloc/core';
import type { Run } from '@facloc/core/internal';

/** Thrown through the stages when the clock strikes. */
class Interruption extends Error {}

/** The work between two looks at the clock: about 20 ms. */
export const WORK_PER_LOOK = 2e7;

/** Stops the work for reasons outside the search: the time limit, or the caller. */
export class Clock {
  /** Set for good once one of them has struck. */
  stop: 'time-limit' | 'cancelled' | undefined;
  /** What the caller hears next. */
  progress: Omit<Progress, 'done'> = { phase: 'radii' };
  private looks = 0;
  private lastLook = 0;
  private shields = 0;

  /** `deadline` is on the scale of `performance.now()`, and Infinity without a limit. */
  constructor(
    private readonly run: Pick<Run, 'proceed'>,
    readonly deadline: number,
  ) {}

  /** Reports progress, and says whether to go on. */
  proceed(progress: Progress = { ...this.progress, done: this.looks++ }): boolean {
    if (this.stop === undefined && !this.run.proceed(progress)) this.stop = 'cancelled';
    if (performance.now() >= this.deadline) this.stop ??= 'time-limit';
    return this.stop === undefined;
  }

  /** The same, but leaves the `attempt` around it instead of answering. */
  check(): void {
    if (!this.proceed() && this.shields === 0) throw new Interruption();
  }

  /** Checks if enough work has been done since the last time. */
  heed(work: number): void {
    if (work < this.lastLook + WORK_PER_LOOK) return;
    this.lastLook = work;
    this.check();
  }

  /** Undefined if the clock struck first. */
  attempt<R>(job: () => R): R | undefined {
    try {
      return job();
    } catch (error) {
      if (error instanceof Interruption) return undefined;
      throw error;
    }
  }

  /** Gives a job a clock of its own, with a share of the time that is left. Its costs are not the caller's, who hears only its phases. */
  part<R>(share: number, job: (clock: Clock) => R): R {
    const proceed = ({ phase, done }: Progress): boolean => this.proceed({ phase, done });
    const now = performance.now();
    return job(new Clock({ proceed }, now + share * (this.deadline - now)));
  }

  /** Runs a job to its end, whatever the clock says. */
  finish<R>(job: () => R): R {
    this.shields++;
    try {
      return job();
    } finally {
      this.shields--;
    }
  }
}
