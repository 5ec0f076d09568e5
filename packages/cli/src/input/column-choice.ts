import type { VectorMetric } from '@facloc/core';
import { GLOBE, isRowId, positionColumns, type NumberColumn, type Table } from '@facloc/io';
import { ROLES } from '@facloc/pipeline/internal';
import { UsageError } from '../failure.js';
import type { InputFlags } from '../flags/shared.js';
import { note } from '../output/terminal.js';
import {
  columnsNamed,
  findColumn,
  findColumns,
  hasHeader,
  listColumns,
  vectorOf,
  vectorParts,
} from './column-names.js';

/** A column beside the coordinates, as a flag names it. */
export interface Extra {
  flag: string;
  column: string | undefined;
  /** How to read it as numbers. Absent for text. */
  number?: Omit<NumberColumn, 'index'>;
}

export function weightColumn({ weight }: InputFlags): Extra {
  return { flag: '--weight', column: weight, number: ROLES.weight };
}

export function openingCostColumn(column: string | undefined): Extra {
  return { flag: '--opening-cost-column', column, number: { min: 0, meaning: 'an opening cost' } };
}

/** The columns to read, settled on the first file. The maps are keyed by flag. */
export interface ColumnChoice {
  metric: VectorMetric;
  coordinates: NumberColumn[];
  numbers: Map<string, NumberColumn>;
  texts: Map<string, number>;
}

/** Turns the flags into columns, and says what it chose where they leave it open. */
export function chooseColumns(
  table: Table,
  flags: InputFlags,
  extras: readonly Extra[],
): ColumnChoice {
  const { taken, ...found } = findExtras(table, extras);
  return { ...chooseCoordinates(table, flags, taken), ...found };
}

/** The columns that the flags name, and the set of them all. */
export function findExtras(
  table: Table,
  extras: readonly Extra[],
): Pick<ColumnChoice, 'numbers' | 'texts'> & { taken: Set<number> } {
  const numbers = new Map<string, NumberColumn>();
  const texts = new Map<string, number>();
  const taken = new Set<number>();
  for (const { flag, column, number } of extras) {
    if (column === undefined) continue;
    const index = findColumn(table, flag, column);
    taken.add(index);
    if (number) numbers.set(flag, { ...number, index });
    else texts.set(flag, index);
  }
  return { numbers, texts, taken };
}

/** Where a later file keeps a column of the first: under the same name, or else in the same place. */
export function matchColumn(first: Table, later: Table, index: number): number {
  const { name } = first.columns[index];
  if (name && hasHeader(later)) {
    const vector = name.endsWith('[0]') ? vectorOf(name) : undefined;
    const [own, other] = [first, later].map((table) => vector && vectorParts(table, vector).length);
    if (own !== other) {
      throw new Error(
        `${later.name} has ${other} values in "${vector}", but ${first.name} has ${own}`,
      );
    }
    const matches = columnsNamed(later, name);
    if (matches.length === 1) return matches[0];
    if (matches.includes(index)) return index;
    const count = matches.length === 0 ? 'no' : 'more than one';
    throw new Error(`${later.name} has ${count} column "${name}", which is used in ${first.name}`);
  }
  if (later.columns.length === first.columns.length) return index;
  throw new Error(
    `${later.name} has ${later.columns.length} columns, but ${first.name} has ${first.columns.length}`,
  );
}

type Coordinates = Pick<ColumnChoice, 'metric' | 'coordinates'>;

function chooseCoordinates(table: Table, flags: InputFlags, taken: Set<number>): Coordinates {
  if (flags.lat !== undefined && flags.lon !== undefined) {
    const lat = findColumn(table, '--lat', flags.lat);
    const lon = findColumn(table, '--lon', flags.lon);
    if (lat === lon) throw new UsageError('--lat and --lon name the same column');
    return geo(lat, lon);
  }
  const given =
    flags.columns === undefined ? undefined : findColumns(table, '--columns', flags.columns);
  const pool = given ?? [...table.columns.keys()].filter((index) => !taken.has(index));
  const [lats, lons] = positionColumns(table, pool);
  if (flags.geo && !flags.cosine && lats.length > 0 && lons.length > 0) {
    const pair = [...lats, ...lons];
    const names = listColumns(table, pair);
    if (given && given.length > 2) {
      note(`${names} are taken as plain numbers; for great-circle km use --lat and --lon`);
    } else if (pair.length > 2) {
      throw new UsageError(`any of ${names} could be the position; choose with --lat and --lon`);
    } else {
      note(`using ${names} as latitude and longitude (geo): distances are great-circle km`);
      noteLeftOut(
        table,
        'not coordinates',
        pool.filter((index) => !pair.includes(index)),
      );
      return geo(lats[0], lons[0]);
    }
  }
  const indices = given ?? numericColumns(table, pool);
  const metric = flags.cosine ? 'cosine' : 'euclidean';
  return { metric, coordinates: indices.map((index) => ({ index })) };
}

function geo(lat: number, lon: number): Coordinates {
  return {
    metric: 'geo',
    coordinates: [
      { ...GLOBE[0], index: lon },
      { ...GLOBE[1], index: lat, hint: 'are --lat and --lon swapped?' },
    ],
  };
}

function numericColumns(table: Table, pool: readonly number[]): number[] {
  const { columns } = table;
  const ofKind = (kind: string): number[] => pool.filter((index) => columns[index].kind === kind);
  const ids = ofKind('number').filter((index) => isRowId(table, index));
  const used = ofKind('number').filter((index) => !isRowId(table, index));
  if (used.length === 0) {
    throw new Error(
      `${table.name}: no column of numbers to use as coordinates among ` +
        `${listColumns(table, [...columns.keys()])}; choose with --columns, or check --delimiter`,
    );
  }
  note(`using ${used.length === 1 ? 'column' : 'columns'} ${listColumns(table, used)}`);
  noteLeftOut(table, 'text', ofKind('text'));
  noteLeftOut(table, 'no values in the first rows', ofKind('empty'));
  noteLeftOut(table, 'named like a row id', ids);
  if (used.length > 1) for (const index of used) noteIfSequential(table, index);
  return used;
}

export function noteLeftOut(table: Table, reason: string, indices: readonly number[]): void {
  if (indices.length > 0) note(`left out ${listColumns(table, indices)} (${reason})`);
}

export function noteIfSequential(table: Table, index: number): void {
  if (!table.columns[index].sequential) return;
  const name = listColumns(table, [index]);
  note(`column ${name} counts up like a row id; if it is one, leave it out with --columns`);
}
