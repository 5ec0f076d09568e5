// The options that limit who may be served where.
import {
  MAX_MAGNITUDE,
  checkNumber,
  describe,
  isArrayLike,
  nonNegative,
  nonNegativeList,
} from '@facloc/core/internal';
import type { Space } from '../costs/space.js';
import type { LocateOptions } from './options.js';

export interface Limits {
  /** For each candidate. Infinity where there is none. */
  capacity: Float64Array;
  split: boolean;
  maxDistance: number;
  /** For each client and unit of demand. It is Infinity for one that must be served, and undefined if all must. */
  unservedCost: Float64Array | undefined;
  /** For errors: what the caller knows `maxDistance` as, and the way out that is always open. */
  advice: { reach: string; leaveOut: string };
}

/** One number for all items, or one for each. */
export function oneOrEach(name: string, value: unknown, count: number, item: string): Float64Array {
  return isArrayLike(value)
    ? nonNegativeList(name, value, count, item)
    : new Float64Array(count).fill(nonNegative(name, value));
}

/** The name of the first option that sets a limit. */
export function limitIn(options: LocateOptions): string | undefined {
  return (['capacity', 'maxDistance', 'unservedCost'] as const).find(
    (name) => options[name] !== undefined,
  );
}

/** Undefined if the options set no limit. */
export function readLimits(
  options: LocateOptions,
  { clientCount, candidateCount }: Space,
): Limits | undefined {
  const { capacity = Infinity, maxDistance = Infinity, unservedCost, split = false } = options;
  if (typeof split !== 'boolean')
    throw new TypeError(`split must be true or false, got ${describe(split)}`);
  if (!limitIn(options)) return undefined;
  const finite = (value: unknown): unknown => (value === Infinity ? MAX_MAGNITUDE : value);
  return {
    capacity: oneOrEach(
      'capacity',
      isArrayLike(capacity) ? Array.from(capacity, finite) : finite(capacity),
      candidateCount,
      'candidate',
    ).map((holds) => (holds === MAX_MAGNITUDE ? Infinity : holds)),
    split,
    advice: { reach: 'maxDistance', leaveOut: 'or set unservedCost to leave some unserved' },
    maxDistance: checkNumber('maxDistance', maxDistance, 'a number of 0 or more', (x) => x >= 0),
    unservedCost:
      unservedCost === undefined
        ? undefined
        : oneOrEach('unservedCost', unservedCost, clientCount, 'client'),
  };
}

/** Whether the sites of a plan that serves everyone keep within the limits. */
export function obeys(
  { capacity, maxDistance }: Limits,
  sites: readonly { index: number; load: number; maxDistance: number }[],
): boolean {
  return sites.every(
    (site) => site.load <= capacity[site.index] && site.maxDistance <= maxDistance,
  );
}

/** The load that these sites have beyond their capacities. */
export function overloadOf(
  { capacity }: Limits,
  sites: readonly { index: number; load: number }[],
): number {
  return sites.reduce((sum, { index, load }) => sum + Math.max(0, load - capacity[index]), 0);
}
