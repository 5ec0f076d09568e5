// The flags that locate, cover and center share.
import type { LengthUnit } from '@facloc/io/internal';
import { UsageError } from '../failure.js';
import type { SharedFlags } from '../flags/shared.js';
import type { Distance } from '../flags/values.js';

export interface MatrixFlags {
  matrix?: boolean;
  clientColumn?: string;
  siteColumn?: string;
  costColumn?: string;
  demand?: string;
  demandKey?: string;
  candidatesKey?: string;
}

export interface RoadFlags {
  network?: string;
  allNodes?: boolean;
  nodes?: string;
  nodeColumn?: string;
  ends?: string;
  length?: string;
  directed?: boolean;
  undirected?: boolean;
  fromSite?: boolean;
  maxSnap?: Distance;
}

/** A command has only some of those from `openingCost` on. */
export interface SitingFlags extends SharedFlags, MatrixFlags, RoadFlags {
  candidates?: string;
  keepOpen?: string;
  name?: string;
  unit?: LengthUnit;
  timeLimit?: number;
  gap?: number;
  openingCost?: number;
  openingCostColumn?: string;
  capacity?: number;
  capacityColumn?: string;
  load?: string;
  split?: boolean;
  maxDistance?: Distance;
  unservedCost?: number;
}

export function hasCapacity({ capacity, capacityColumn }: SitingFlags): boolean {
  return (capacity ?? capacityColumn) !== undefined;
}

export function hasRoads({ network, allNodes }: RoadFlags): boolean {
  return network !== undefined || allNodes === true;
}

/** Every file that is read. */
export function inputsOf(
  file: string,
  { candidates, demand, network, nodes }: SitingFlags,
): string[] {
  return [file, candidates, demand, network, nodes].filter((path) => path !== undefined);
}

/** Stops at the first of the `keys` that is given. */
export function refuse<Flags>(
  flags: Flags,
  keys: readonly (keyof Flags & string)[],
  problem: string,
): void {
  const key = keys.find((given) => flags[given] !== undefined);
  if (key === undefined) return;
  const flag = key.length === 1 ? `-${key}` : `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  throw new UsageError(`${flag} ${problem}`);
}

/** Refuses flags that do not go together, before any input is read. */
export function checkSitingFlags(file: string, flags: SitingFlags): void {
  if (inputsOf(file, flags).filter((path) => path === '-').length > 1) {
    throw new UsageError('standard input can be read only once');
  }
  if (!hasCapacity(flags))
    refuse(flags, ['load', 'split'], 'needs --capacity or --capacity-column');
  if (!flags.matrix)
    refuse(
      flags,
      ['clientColumn', 'siteColumn', 'costColumn', 'demand', 'candidatesKey'],
      'needs --matrix',
    );
  if (flags.demand === undefined) refuse(flags, ['demandKey'], 'needs --demand');
  if (flags.candidates === undefined) refuse(flags, ['candidatesKey'], 'needs --candidates');
  if (!hasRoads(flags)) {
    refuse(
      flags,
      ['nodes', 'nodeColumn', 'ends', 'length', 'directed', 'undirected', 'fromSite', 'maxSnap'],
      'needs --network',
    );
  }
  if (flags.allNodes) {
    refuse(
      flags,
      ['weight', 'load'],
      'names a column of the clients: list them in a file, and give --network and --node-column in place of --all-nodes',
    );
  }
  if ((flags.matrix || flags.allNodes) && flags.candidates === undefined) {
    refuse(
      flags,
      ['openingCostColumn', 'capacityColumn', 'keepOpen', 'name', 'nodeColumn'],
      `names a column of the candidates: with ${flags.matrix ? '--matrix' : '--all-nodes'}, list them in a file given as --candidates`,
    );
  }
}
