// Which sets lie close together, as told by the clients that they share. A sample of the clients is
// enough for that, so it needs neither positions nor all pairs.
import { identityOrder } from '@facloc/core/internal';
import { sumOf } from '../problem/sums.js';
import { ANNEALING } from './budgets.js';
import type { Model } from './model.js';
import { coverCounts, restrict, rowsOf, type Lines, type Sets } from './sets.js';

/** The moves from one set to those that differ least from it. Move `i` gains the clients of line `2i`, and loses those of line `2i + 1`. */
export interface Moves extends Lines {
  targets: Uint32Array;
}

export class Overlaps {
  private readonly sample: Sets;
  private readonly rows: Lines;
  private readonly sizes: Uint32Array;
  private readonly shared: Uint32Array;
  private readonly known: (Moves | undefined)[];
  private stored = 0;
  private readonly list: Uint32Array;

  constructor(
    private readonly sets: Sets,
    private readonly model: Pick<Model, 'meter' | 'random'>,
  ) {
    const all = identityOrder(sets.count);
    const counts = coverCounts(sets, all);
    const share = (ANNEALING.sampled * sets.count) / sumOf(counts);
    this.sample = restrict(
      sets,
      all,
      counts.map((_, j) => Number((j * share) % 1 < share)),
    );
    this.rows = rowsOf(this.sample);
    this.sizes = new Uint32Array(sets.count);
    for (const set of this.rows.items) this.sizes[set]++;
    this.shared = new Uint32Array(sets.count);
    this.known = new Array<undefined>(sets.count).fill(undefined);
    this.list = new Uint32Array(sets.clients);
    model.meter.charge(15 * sets.runs.length + 5 * this.rows.items.length + 30 * sets.clients);
  }

  movesFrom(set: number): Moves {
    return this.known[set] ?? this.findMoves(set);
  }

  /** Visits the sets from one outwards, in about the order of their distance, for as long as `visit` says. */
  spread(from: number, visit: (set: number) => boolean): void {
    const { sample, rows } = this;
    const { random, meter } = this.model;
    const seen = new Set([from]);
    for (const set of seen) {
      if (!visit(set)) return;
      const runs = sample.start[set + 1] - sample.start[set];
      if (runs === 0) continue;
      const at = 2 * (sample.start[set] + Math.floor(random() * runs));
      const j = sample.runs[at] + Math.floor(random() * (sample.runs[at + 1] - sample.runs[at]));
      for (let entry = rows.start[j]; entry < rows.start[j + 1]; entry++)
        seen.add(rows.items[entry]);
      meter.charge(100 + 20 * (rows.start[j + 1] - rows.start[j]));
    }
  }

  private findMoves(set: number): Moves {
    const targets = this.nearest(set);
    const lines = Array.from(targets).flatMap((target) => [
      this.without(target, set),
      this.without(set, target),
    ]);
    const start = new Uint32Array(lines.length + 1);
    lines.forEach((line, at) => (start[at + 1] = start[at] + line.length));
    const items = new Uint32Array(start[lines.length]);
    lines.forEach((line, at) => items.set(line, start[at]));
    if ((this.stored += items.length + 100) > ANNEALING.stored) {
      this.known.fill(undefined);
      this.stored = 0;
    }
    this.model.meter.charge(3 * items.length + 300 * lines.length);
    return (this.known[set] = { targets, start, items });
  }

  private nearest(set: number): Uint32Array {
    const { sample, rows, shared } = this;
    const found: number[] = [];
    for (let at = 2 * sample.start[set]; at < 2 * sample.start[set + 1]; at += 2) {
      const [from, to] = [rows.start[sample.runs[at]], rows.start[sample.runs[at + 1]]];
      for (let entry = from; entry < to; entry++)
        if (shared[rows.items[entry]]++ === 0) found.push(rows.items[entry]);
      this.model.meter.charge(2 * (to - from));
    }
    const unlike = (other: number): number =>
      this.sizes[set] + this.sizes[other] - 2 * shared[other];
    // One number sorts by both, and a typed sort needs no callback.
    const keys = new Float64Array(found.length)
      .map((_, at) => unlike(found[at]) * shared.length + found[at])
      .sort();
    for (const other of found) shared[other] = 0;
    this.model.meter.charge(60 * found.length);
    const closest = keys.subarray(0, ANNEALING.near + 1).map((key) => key % shared.length);
    return new Uint32Array(closest).filter((other) => other !== set);
  }

  /** The clients of one set that another lacks. */
  private without(set: number, other: number): Uint32Array {
    const { list } = this;
    const { start, runs } = this.sets;
    const end = 2 * start[other + 1];
    let length = 0;
    for (let at = 2 * start[set], next = 2 * start[other]; at < 2 * start[set + 1]; at += 2) {
      for (let j = runs[at]; j < runs[at + 1];) {
        while (next < end && runs[next + 1] <= j) next += 2;
        if (next < end && runs[next] <= j) j = runs[next + 1];
        else list[length++] = j++;
      }
    }
    this.model.meter.charge(4 * length + 12 * (start[set + 1] - start[set]));
    return list.slice(0, length);
  }
}
