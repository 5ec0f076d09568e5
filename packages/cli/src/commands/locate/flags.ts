import type { LocateMethod } from '@facloc/facility';
import { UsageError } from '../../failure.js';
import type { RedisFlags, SharedFlags } from '../../flags/shared.js';
import type { Distance } from '../../flags/values.js';

export interface LocateFlags extends SharedFlags, RedisFlags {
  openingCost?: number;
  openingCostColumn?: string;
  k?: number;
  candidates?: string;
  keepOpen?: string;
  name?: string;
  exponent?: number;
  matrix?: boolean;
  capacity?: number;
  capacityColumn?: string;
  load?: string;
  split?: boolean;
  maxDistance?: Distance;
  unservedCost?: number;
  method: LocateMethod;
  timeLimit?: number;
  gap?: number;
}

const LIMITS = ['capacity', 'capacityColumn', 'maxDistance', 'unservedCost'] as const;

/** Whether a client may end up elsewhere than at its nearest open site. */
export function hasLimits(flags: LocateFlags): boolean {
  return LIMITS.some((key) => flags[key] !== undefined);
}

export function hasCapacity({ capacity, capacityColumn }: LocateFlags): boolean {
  return (capacity ?? capacityColumn) !== undefined;
}

/** Refuses flags that do not go together, before any input is read. */
export function checkLocateFlags(file: string, flags: LocateFlags): void {
  const refuse = (keys: readonly (keyof LocateFlags)[], problem: string): void => {
    const key = keys.find((given) => flags[given] !== undefined);
    if (key !== undefined) throw new UsageError(`${flagOf(key)} ${problem}`);
  };
  if ((flags.openingCost ?? flags.openingCostColumn ?? flags.k) === undefined) {
    throw new UsageError(
      'say what a site costs, with --opening-cost or --opening-cost-column, or how many to open, with -k',
    );
  }
  if (file === '-' && flags.candidates === '-') {
    throw new UsageError('standard input can be read only once');
  }
  if (!hasCapacity(flags)) refuse(['load', 'split'], 'needs --capacity or --capacity-column');
  if (flags.redis !== undefined) {
    refuse(LIMITS, 'does not go with --redis, whose workers run only --method three-round');
  }
  if (flags.method !== 'local-search') {
    refuse(
      ['k', 'timeLimit', 'gap', ...LIMITS],
      `goes with --method local-search, not ${flags.method}`,
    );
  }
  if (flags.method === 'three-round') {
    refuse(
      ['openingCostColumn', 'weight', 'candidates', 'keepOpen', 'matrix'],
      'does not go with --method three-round, which takes unweighted points and one --opening-cost',
    );
  } else refuse(['redis'], 'goes with --method three-round');
  if (flags.matrix) refuse(['plot'], 'draws positions, and a cost matrix has none');
  if (flags.matrix && flags.candidates === undefined) {
    refuse(
      ['openingCostColumn', 'capacityColumn', 'keepOpen', 'name'],
      'names a column of the candidates: with --matrix, list them in a file given as --candidates',
    );
  }
}

function flagOf(key: string): string {
  return key.length === 1 ? `-${key}` : `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}
