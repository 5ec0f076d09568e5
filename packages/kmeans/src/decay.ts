// Forward decay. No weight is touched as time passes: a later point gets a larger one instead. Before
// they would outgrow the weights that were given, all that are held shrink, and a new epoch starts.
import { MAX_MAGNITUDE, between, describe, isArrayLike } from '@facloc/core/internal';
import { unlessFaded } from './bucket.js';

export const CLOCKS = ['unset', 'count', 'time'] as const;

export interface DecayState {
  /** What the half-life is counted in, which the first batch settles. */
  clock: (typeof CLOCKS)[number];
  /** When the epoch started. */
  origin: number;
  /** The latest time. By count, a point's time is its number in the stream, from 1. */
  now: number;
}

/** The time of each row of a batch. */
export type Times = (row: number) => number;

/** The half-lives of an epoch: enough that shrinking takes no time to speak of, and far from underflow. */
export const EPOCH = 64;

/** Validates the option `time` for a batch of `count` points. */
export function readTimes(time: unknown, count: number): Times {
  const check = (name: string, value: unknown): number =>
    between(name, value, -MAX_MAGNITUDE, MAX_MAGNITUDE);
  if (!isArrayLike(time)) {
    const all = check('time', time);
    return () => all;
  }
  if (time.length !== count) {
    throw new RangeError(
      `time must be a number, or one for each point (${count}), got ${time.length}`,
    );
  }
  const times = Float64Array.from(time, (value, row) =>
    typeof value === 'number' && Math.abs(value) <= MAX_MAGNITUDE
      ? value
      : check(`time row ${row}`, value),
  );
  return (row) => times[row];
}

export class Decay {
  /** `shrink` multiplies all weights that are held. */
  constructor(
    readonly halfLife: number,
    private readonly shrink: (factor: number) => void,
    public state: DecayState = { clock: 'unset', origin: 0, now: 0 },
  ) {}

  /** What a weight that is held must be multiplied by, to be that of now. */
  get worth(): number {
    return 2 ** (EPOCH - (this.state.now - this.state.origin) / this.halfLife);
  }

  /** Moves on to `time`, unless that is past. Throws, with no change, if it is of the other clock. */
  advance(clock: 'count' | 'time', time: number): void {
    const { state } = this;
    if (state.clock === 'unset') Object.assign(state, { clock, origin: time, now: time });
    if (state.clock !== clock) {
      throw new TypeError(
        clock === 'count'
          ? 'time must be given, since earlier batches had one and halfLife is in its unit'
          : 'time cannot be given, since earlier batches had none and halfLife is in points',
      );
    }
    state.now = Math.max(state.now, time);
    if ((time - state.origin) / this.halfLife > EPOCH) this.startEpoch(time);
  }

  /** Turns the weights from row `from` on into those to hold. Returns the first row beyond the epoch. */
  weigh(weights: Float64Array, times: Times, from: number): number {
    const { state, halfLife } = this;
    let row = from;
    for (let last = NaN, factor = 0; row < weights.length; row++) {
      const time = times(row);
      if (time !== last) {
        const age = ((last = time) - state.origin) / halfLife;
        if (age > EPOCH) break;
        factor = 2 ** (age - EPOCH);
        if (time > state.now) state.now = time;
      }
      weights[row] = unlessFaded(weights[row] * factor);
    }
    return row;
  }

  /**
   * Prepares to take in another stream, whose points, by count, follow the `count` of this one.
   * Returns the factor for its weights.
   */
  join({ clock, origin, now }: DecayState, count: number): number {
    if (clock === 'unset') return 1;
    if (this.state.clock !== 'unset' && this.state.clock !== clock) {
      throw new RangeError(
        `cannot merge summaries that differ in the unit of halfLife: ${describe(this.state.clock)} and ${describe(clock)}`,
      );
    }
    const shift = clock === 'count' ? count : 0;
    this.advance(clock, origin + shift);
    if (origin + shift > this.state.origin) this.startEpoch(origin + shift);
    this.advance(clock, now + shift);
    return 2 ** ((origin + shift - this.state.origin) / this.halfLife);
  }

  private startEpoch(time: number): void {
    this.shrink(2 ** ((this.state.origin - time) / this.halfLife));
    this.state.origin = time;
  }
}
