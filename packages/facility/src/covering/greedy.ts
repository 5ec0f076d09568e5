import FlatQueue from 'flatqueue';
import { Coverage } from './coverage.js';
import type { Model } from './model.js';

/** A set that the relaxation leaves closed still counts as this far open. */
const LEAST_APPEAL = 0.01;

/**
 * Opens the set that adds most for its cost, one after the other, and then closes those that are not
 * needed. With `y`, what a set adds counts only as far as that opens it.
 */
export function greedy(
  { sets, weights, openingCosts, k, allowed, meter }: Model,
  y?: Float64Array,
): Uint32Array {
  // Where all must be covered, each client matters alike.
  const own = k === undefined && allowed === 0 ? weights.map(() => 1) : weights;
  const coverage = new Coverage(sets, own);
  const worth = (set: number): number =>
    (coverage.gain(set) * (y ? y[set] + LEAST_APPEAL : 1)) /
      (k === undefined ? openingCosts[set] : 1) || 0;
  const queue = new FlatQueue(sets.count);
  for (let set = 0; set < sets.count; set++) queue.push(set, -worth(set));
  const open: number[] = [];
  while (
    queue.length > 0 &&
    open.length !== k &&
    (k !== undefined || coverage.uncovered > allowed)
  ) {
    const set = queue.pop() as number;
    const value = worth(set);
    // Gains only fall, so a set that still leads the stale values leads all.
    if (queue.length > 0 && value < -queue.values[0]) queue.push(set, -value);
    else if (value > 0) {
      coverage.change(set, 1);
      open.push(set);
    }
  }
  const needed = open
    .reverse()
    .sort((a, b) => openingCosts[b] - openingCosts[a])
    .filter((set) => {
      if (k !== undefined) return true;
      coverage.change(set, -1);
      if (coverage.uncovered <= allowed) return false;
      coverage.change(set, 1);
      return true;
    });
  meter.charge(
    2 * coverage.work + 4 * sets.runs.length + 150 * sets.count + 10 * sets.clients + 3000,
  );
  return Uint32Array.from(needed);
}
