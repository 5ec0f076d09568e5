// A facility location problem as the files state it, whether by points or by a cost matrix.
import type { Float64Points } from '@facloc/core';
import { openingCostColumn, weightColumn, type Extra } from '../../input/column-choice.js';
import type { Dataset } from '../../input/dataset.js';
import { replaying } from '../../input/replay.js';
import type { Reading } from '../../input/source.js';
import { quoted } from '../../output/terminal.js';
import type { LocateFlags } from './flags.js';

export interface Problem {
  /** With --matrix, each "point" is a client's row of costs. */
  clients: Dataset;
  candidates: Candidates;
}

/** Where sites may open. Every list is by candidate index. */
export interface Candidates {
  size: number;
  /** Absent for a matrix. */
  points?: Float64Points;
  /** For a matrix, each one's column in it, from 1. */
  columns?: readonly number[];
  names?: readonly string[];
  /** The file with a row for each, if there is one. */
  dataset?: Dataset;
  /** Each one's row of `dataset`. */
  rowOf: (candidate: number) => number;
}

const YES = /^(1([.,]0+)?|true|t|yes|y|x|on|open|keep|✓|✔|wahr|ja|vrai|oui|verdadero|s[íi])$/i;
const NO = /^(|false|f|no|n|-|off|falsch|nein|faux|non|falso)$/i;
export const INFINITE = /^\+?(inf|infinity|∞)$/i;

const CAPACITY: Extra['number'] = {
  min: 0,
  meaning: 'a capacity',
  hint: 'write inf for no limit',
  otherwise: (cell) => {
    if (INFINITE.test(cell)) return Infinity;
    return cell === ''
      ? 'the cell is empty; give a capacity, or write inf for no limit'
      : undefined;
  },
};

/** The columns that say something about a client. */
export function clientColumns(flags: LocateFlags): Extra[] {
  return [
    weightColumn(flags),
    { flag: '--load', column: flags.load, number: { min: 0, meaning: 'a load' } },
  ];
}

/** The columns that say something about a candidate. */
export function candidateColumns(flags: LocateFlags): Extra[] {
  return [
    openingCostColumn(flags.openingCostColumn),
    { flag: '--capacity-column', column: flags.capacityColumn, number: CAPACITY },
    { flag: '--keep-open', column: flags.keepOpen, number: { min: 0, max: 0, otherwise: yesOrNo } },
    { flag: '--name', column: flags.name },
  ];
}

/** Only the complete forms of the result hold the sites' own columns. */
export function keepsOwnColumns({ json, out }: LocateFlags): boolean {
  return json === true || out !== undefined;
}

/** Reads the file that lists the candidates, in a way that allows a second pass if one is due. */
export function candidateReading(flags: LocateFlags, choose: Reading['choose']): Reading {
  return { choose, bytesOf: keepsOwnColumns(flags) ? replaying() : undefined };
}

/** The values of the column that `flag` names, by candidate. */
export function candidateValues(
  { dataset, size, rowOf }: Candidates,
  flag: '--opening-cost-column' | '--capacity-column' | '--keep-open',
): Float64Array | undefined {
  const values = dataset?.numbers.get(flag);
  return values && Float64Array.from({ length: size }, (_, candidate) => values[rowOf(candidate)]);
}

/** By candidate, from either flag. */
export function capacities(candidates: Candidates, flags: LocateFlags): Float64Array | undefined {
  return flags.capacity === undefined
    ? candidateValues(candidates, '--capacity-column')
    : new Float64Array(candidates.size).fill(flags.capacity);
}

/** Such as "towns.csv, line 7". */
export function placeOfRow({ source, lines }: Dataset, row: number): string {
  return `${source.first.name}, ${source.first.unit} ${lines[row]}`;
}

function yesOrNo(cell: string): number | string {
  if (YES.test(cell)) return 1;
  if (NO.test(cell)) return 0;
  return (
    '--keep-open takes 1, yes, true or x to keep a site open, and 0, no, false or an empty cell ' +
    `otherwise, got ${quoted(cell)}`
  );
}
