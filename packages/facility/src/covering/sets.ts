// Who is covered by which site. Neighbours are numbered together, so a site's clients form a few
// unbroken runs, and a sum over them takes two values of a running total for each run.
import { identityOrder } from '@facloc/core/internal';

/** Set `i` has the runs `start[i]` to `start[i + 1] - 1`. Run `r` holds the clients `runs[2r]` to `runs[2r + 1] - 1`. */
export interface Sets {
  count: number;
  clients: number;
  start: Uint32Array;
  runs: Uint32Array;
}

/** Line `i` lists `items[start[i]]` to `items[start[i + 1] - 1]`, in rising order. */
export interface Lines {
  start: Uint32Array;
  items: Uint32Array;
}

/** Takes the sets one after the other, and the clients of each in rising order. */
export class SetsBuilder {
  private readonly start = [0];
  private runs = new Uint32Array(1024);
  private length = 0;
  private last = -1;

  constructor(private readonly clients: number) {}

  add(from: number, to: number): void {
    if (from === to) return;
    if (from !== this.last) {
      if (this.length === this.runs.length) {
        const runs = new Uint32Array(2 * this.length);
        runs.set(this.runs);
        this.runs = runs;
      }
      this.runs[this.length] = from;
      this.length += 2;
    }
    this.runs[this.length - 1] = this.last = to;
  }

  endSet(): void {
    this.start.push(this.length / 2);
    this.last = -1;
  }

  finish(): Sets {
    const { start, clients, runs, length } = this;
    return {
      count: start.length - 1,
      clients,
      start: Uint32Array.from(start),
      runs: runs.subarray(0, length),
    };
  }
}

/** For each position and the end, the sum of the values before it. */
export function runningTotals(
  values: Float64Array,
  totals: Float64Array = new Float64Array(values.length + 1),
): Float64Array {
  for (let j = 0; j < values.length; j++) totals[j + 1] = totals[j] + values[j];
  return totals;
}

export function sumOver({ start, runs }: Sets, set: number, totals: Float64Array): number {
  let sum = 0;
  for (let at = 2 * start[set], end = 2 * start[set + 1]; at < end; at += 2)
    sum += totals[runs[at + 1]] - totals[runs[at]];
  return sum;
}

/** Adds `amount` to the clients of a set, in an array of the differences between one client and the last. */
export function spreadOver(
  { start, runs }: Sets,
  set: number,
  amount: number,
  steps: Float64Array,
): void {
  for (let at = 2 * start[set], end = 2 * start[set + 1]; at < end; at += 2) {
    steps[runs[at]] += amount;
    steps[runs[at + 1]] -= amount;
  }
}

/** For each client, how many of the `chosen` sets hold it. */
export function coverCounts(sets: Sets, chosen: Iterable<number>): Float64Array {
  const steps = new Float64Array(sets.clients + 1);
  for (const set of chosen) spreadOver(sets, set, 1, steps);
  return runningTotals(steps).subarray(1, -1);
}

/** The `chosen` sets, and of the clients those whose `mask` is 1. Both are numbered anew. */
export function restrict(sets: Sets, chosen: Uint32Array, mask?: Float64Array): Sets {
  const { start, runs } = sets;
  const ranks = runningTotals(mask ?? new Float64Array(sets.clients).fill(1));
  const builder = new SetsBuilder(ranks[sets.clients]);
  for (const set of chosen) {
    for (let at = 2 * start[set]; at < 2 * start[set + 1]; at += 2)
      builder.add(ranks[runs[at]], ranks[runs[at + 1]]);
    builder.endSet();
  }
  return builder.finish();
}

/** The sets of each client. */
export function rowsOf(sets: Sets): Lines {
  const { count, runs } = sets;
  const start = Uint32Array.from(runningTotals(coverCounts(sets, identityOrder(count))));
  const next = start.slice();
  const items = new Uint32Array(start[sets.clients]);
  for (let set = 0; set < count; set++) {
    for (let at = 2 * sets.start[set]; at < 2 * sets.start[set + 1]; at += 2)
      for (let j = runs[at]; j < runs[at + 1]; j++) items[next[j]++] = set;
  }
  return { start, items };
}

/** A set is compared with so many of those before it. Sets that hold each other are mostly neighbours. */
const WINDOW = 24;

/** The sets that are worth keeping: without the empty ones, and without most that lie within another that costs no more. */
export function withoutDominated(sets: Sets, costs?: Float64Array): Uint32Array {
  const { count, start, runs } = sets;
  const within = (inner: number, outer: number): boolean => {
    if (costs && costs[outer] > costs[inner]) return false;
    const end = 2 * start[outer + 1];
    for (let at = 2 * start[inner], other = 2 * start[outer]; at < 2 * start[inner + 1]; at += 2) {
      while (other < end && runs[other + 1] <= runs[at]) other += 2;
      if (other === end || runs[other] > runs[at] || runs[other + 1] < runs[at + 1]) return false;
    }
    return true;
  };
  const kept: number[] = [];
  for (let set = 0; set < count; set++) {
    let dominated = start[set] === start[set + 1];
    for (
      let at = kept.length - 1, first = kept.length - WINDOW;
      at >= Math.max(0, first) && !dominated;
      at--
    ) {
      dominated = within(set, kept[at]);
      if (!dominated && within(kept[at], set)) kept.splice(at, 1);
    }
    if (!dominated) kept.push(set);
  }
  return Uint32Array.from(kept);
}
