// A covering problem on sets, and the best that is known of it. All its forms minimise a cost: with k
// that is the weight left uncovered, and without it the opening cost.
import type { Random } from '@facloc/core/internal';
import type { Incumbent } from '../bounds/branching.js';
import type { Costs } from '../costs/costs.js';
import { sumAt } from '../problem/sums.js';
import { coverCounts, type Sets } from './sets.js';

/** Counts the work, in the units of `Workspace`. */
export interface Meter {
  readonly work: number;
  charge(work: number): void;
  /** The same, but it may leave by the clock's interruption. */
  spend(work: number): void;
}

export interface Model {
  sets: Sets;
  /** For each client, above 0. */
  weights: Float64Array;
  /** For each set. They are 0 with k. */
  openingCosts: Float64Array;
  /** At most the number of sets. */
  k: number | undefined;
  /** Without k, the weight that may stay uncovered. */
  allowed: number;
  meter: Meter;
  random: Random;
}

/** Infinity if the sets leave more uncovered than is allowed. */
export function costOf(
  { sets, weights, openingCosts, k, allowed }: Model,
  open: Uint32Array,
): number {
  const counts = coverCounts(sets, open);
  let uncovered = 0;
  for (let j = 0; j < counts.length; j++) if (counts[j] === 0) uncovered += weights[j];
  return k !== undefined ? uncovered : uncovered <= allowed ? sumAt(openingCosts, open) : Infinity;
}

/** What all of the values are whole multiples of: themselves if they are equal, else 1 or nothing. */
export function grainOf(values: Float64Array): number {
  if (values.every((value) => value === values[0])) return values[0] ?? 0;
  return Number(values.every((value) => Number.isInteger(value) && value < 1e12));
}

/** The least multiple of `grain` from `bound` up. Rounding must not lift it past a multiple. */
export function roundedUp(bound: number, grain: number): number {
  return grain > 0 ? Math.max(bound, grain * Math.ceil(bound / grain - 1e-6)) : bound;
}

export class Best implements Incumbent {
  open: Uint32Array = new Uint32Array(0);
  cost = Infinity;
  lowerBound = 0;
  /** Every cost is a multiple of this, unless it is 0. */
  readonly grain: number;

  /** `enough` gives the bound that would do for a plan of some cost. */
  constructor(
    private readonly model: Model,
    private readonly enough: (cost: number) => number,
  ) {
    this.grain = grainOf(model.k === undefined ? model.openingCosts : model.weights);
  }

  get cutoff(): number {
    const cutoff = this.enough(this.cost);
    return this.grain > 0 ? this.grain * (Math.ceil(cutoff / this.grain) - 0.999) : cutoff;
  }

  /** What the sets of a better plan may cost together, or with k how many they may be. */
  get budget(): number {
    return this.model.k ?? this.cost - Math.max(this.grain / 2, 1e-9 * this.cost);
  }

  get reached(): boolean {
    return this.lowerBound >= this.cutoff;
  }

  consider(open: Uint32Array): void {
    const cost = costOf(this.model, open);
    this.model.meter.charge(10 * this.model.sets.clients + 100 * open.length);
    if (cost < this.cost) [this.open, this.cost] = [open, cost];
  }

  raise(bound: number): void {
    if (bound > this.lowerBound)
      this.lowerBound = Math.min(this.cost, roundedUp(bound, this.grain));
  }
}

export function meterOf({ workspace, clock }: Costs): Meter {
  return {
    get work() {
      return workspace.ownWork;
    },
    charge: (work) => workspace.charge(work),
    spend(work) {
      workspace.charge(work);
      clock.heed(workspace.work);
    },
  };
}
