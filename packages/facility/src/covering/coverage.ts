// Some open sets, and what each other set would add to them.
import type { Sets } from './sets.js';

/** Running totals start anew after this many clients, so that a change is felt only so far. */
const BLOCK_BITS = 5;
const BLOCK = 1 << BLOCK_BITS;

export class Coverage {
  /** The weight that is not covered. It drifts by rounding. */
  uncovered = 0;
  /** About the work since the caller last set this to 0. */
  work = 0;
  readonly counts: Int32Array;
  /** For each client, the uncovered weight in its block up to itself. Each block has a 0 in front. */
  private readonly totals: Float64Array;
  /** The runs, cut at the ends of the blocks, as positions in `totals`. */
  private readonly start: Uint32Array;
  private readonly pieces: Uint32Array;
  private readonly weights: Float64Array;

  constructor(sets: Sets, weights: Float64Array) {
    const { count, start, runs } = sets;
    const length = (BLOCK + 1) * Math.ceil(sets.clients / BLOCK);
    this.counts = new Int32Array(length);
    this.totals = new Float64Array(length);
    this.weights = new Float64Array(length);
    weights.forEach((weight, j) => {
      const at = j + (j >> BLOCK_BITS) + 1;
      this.uncovered += this.weights[at] = weight;
    });
    for (let block = 0; block < length; block += BLOCK + 1) this.refresh(block + 1);
    let pieces = 0;
    for (let at = 0; at < runs.length; at += 2)
      pieces += 1 + ((runs[at + 1] - 1) >> BLOCK_BITS) - (runs[at] >> BLOCK_BITS);
    this.start = new Uint32Array(count + 1);
    this.pieces = new Uint32Array(2 * pieces);
    for (let set = 0, to = 0; set < count; this.start[++set] = to) {
      for (let at = 2 * start[set]; at < 2 * start[set + 1]; at += 2) {
        for (let from = runs[at]; from < runs[at + 1];) {
          const block = from >> BLOCK_BITS;
          this.pieces[to++] = from + block;
          this.pieces[to++] = (from = Math.min(runs[at + 1], BLOCK * (block + 1))) + block;
        }
      }
    }
  }

  /** The uncovered weight in a set. */
  gain(set: number): number {
    const { pieces, totals } = this;
    const from = this.start[set];
    const to = this.start[set + 1];
    let sum = 0;
    for (let at = from; at < to; at += 2) sum += totals[pieces[at + 1]] - totals[pieces[at]];
    this.work += 10 + to - from;
    return sum;
  }

  /** Opens a set with a `change` of 1, and closes it with -1. */
  change(set: number, change: 1 | -1): void {
    const { pieces, counts } = this;
    const to = this.start[set + 1];
    for (let at = this.start[set]; at < to;) {
      const first = pieces[at] + 1;
      const end = first + BLOCK + 1 - (first % (BLOCK + 1));
      for (; at < to && pieces[at] < end; at += 2)
        for (let j = pieces[at] + 1, last = pieces[at + 1]; j <= last; j++) counts[j] += change;
      this.uncovered -= this.totals[end - 1];
      this.uncovered += this.refresh(first);
      this.work += 90;
    }
  }

  /** Sums up a block from a position on, and returns its total. */
  private refresh(from: number): number {
    const { totals, counts, weights } = this;
    let sum = totals[from - 1];
    for (let j = from, end = from + BLOCK + 1 - (from % (BLOCK + 1)); j < end; j++)
      totals[j] = sum += weights[j] * ((counts[j] - 1) >>> 31);
    return sum;
  }
}
