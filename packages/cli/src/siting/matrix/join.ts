// Matches the names in a table of costs to the rows of a file that says more about them.
import { isRowId, type Table } from '@facloc/io';
import { UsageError } from '../../failure.js';
import { findExtras, type ColumnChoice, type Extra } from '../../input/column-choice.js';
import { fold, listColumns } from '../../input/column-names.js';
import { indexOf, loadDataset, type Dataset } from '../../input/dataset.js';
import { count, note, quoted } from '../../output/terminal.js';
import type { SitingFlags } from '../flags.js';
import {
  candidateColumns,
  candidateReading,
  clientColumns,
  clientsOf,
  placeOfRow,
  type ClientList,
} from '../problem.js';

/** The names on one side of a table of costs. */
export interface Side {
  file: string;
  names: readonly string[];
  /** The name of their column, if they have one. */
  heading?: string;
}

/** A file of clients or of candidates. Its `texts` are all the columns that may hold their names. */
export interface List extends Dataset {
  noun: 'client' | 'candidate';
  keyFlag: string;
}

export async function loadDemand(flags: SitingFlags): Promise<List | undefined> {
  if (flags.demand === undefined) return undefined;
  const [noun, keyFlag] = ['client', '--demand-key'] as const;
  const extras = [...clientColumns(flags), { flag: keyFlag, column: flags.demandKey }];
  const choose = (table: Table): ColumnChoice => chooseListColumns(table, extras, true);
  const list = await loadDataset([flags.demand], { ...flags, skipLines: undefined }, { choose });
  if (flags.weight === undefined)
    note(`${list.source.first.name}: every client counts as 1; --weight names a column of weights`);
  return { ...list, noun, keyFlag };
}

/** In a table of pairs, any column may hold the names. */
export async function loadCandidates(
  flags: SitingFlags,
  anyColumn: boolean,
): Promise<List | undefined> {
  if (flags.candidates === undefined) return undefined;
  const [noun, keyFlag] = ['candidate', '--candidates-key'] as const;
  const extras = [...candidateColumns(flags), { flag: keyFlag, column: flags.candidatesKey }];
  const reading = candidateReading(flags, (table) => chooseListColumns(table, extras, anyColumn));
  const list = await loadDataset([flags.candidates], { ...flags, skipLines: undefined }, reading);
  return { ...list, noun, keyFlag };
}

function chooseListColumns(
  table: Table,
  extras: readonly Extra[],
  anyColumn: boolean,
): ColumnChoice {
  const { taken, numbers, texts } = findExtras(table, extras);
  table.columns.forEach(({ kind }, index) => {
    if (
      !taken.has(index) &&
      (anyColumn || kind === 'text' || index === 0 || isRowId(table, index))
    ) {
      texts.set(`column ${index + 1}`, index);
    }
  });
  return { metric: 'euclidean', coordinates: [], numbers, texts };
}

interface Match {
  key: string;
  cells: string[];
  /** How many of the names it holds. */
  found: number;
}

/** Letter case counts only where it tells two names apart. */
function keyMaker(names: readonly string[]): (name: string) => string {
  return new Set(names.map(fold)).size === names.length ? fold : String;
}

/** The columns of the list that hold the most of the names. */
function bestColumns({ names }: Side, { texts, keyFlag }: List): Match[] {
  const keyOf = keyMaker(names);
  const wanted = new Set(names.map(keyOf));
  const matches = [...texts]
    .filter(([key]) => key === keyFlag || !texts.has(keyFlag))
    .map(([key, cells]) => ({
      key,
      cells,
      found: new Set(cells.map(keyOf).filter((name) => wanted.has(name))).size,
    }));
  const most = Math.max(...matches.map(({ found }) => found));
  return matches.filter(({ found }) => found === most);
}

/** From 0 if the list holds none of the names, to 1 if it holds just those. */
export function likeness(side: Side, list: List | undefined): number {
  const found = (list && bestColumns(side, list)[0]?.found) ?? 0;
  return list ? found / (side.names.length + list.size - found) : 0;
}

/** The row of the list for each name, and the name in each of its rows. */
export function joinByName(side: Side, list: List): { rows: number[]; cells: string[] } {
  const { names, file } = side;
  const table = list.source.first;
  const keyOf = keyMaker(names);
  const { key = '', cells = [] } = keyColumn(side, list) ?? {};
  const wanted = new Set(names.map(keyOf));
  const rowOf = new Map<string, number>();
  cells.forEach((cell, row) => {
    if (!wanted.has(keyOf(cell))) return;
    if (rowOf.has(keyOf(cell)))
      throw new Error(`${placeOfRow(list, row)}: "${cell}" is listed a second time`);
    rowOf.set(keyOf(cell), row);
  });
  const rows = names.map((name) => {
    const row = rowOf.get(keyOf(name));
    if (row !== undefined) return row;
    const value = Number(name || NaN);
    const alike = [...list.texts.values()]
      .flat()
      .find((cell) => Number(cell || NaN) === value && cell !== name);
    throw new Error(
      `${table.name} has no row for "${name}", which is a ${list.noun} in ${file}` +
        (alike === undefined ? '' : `; names are text, so ${quoted(alike)} is another`),
    );
  });
  if (wanted.size < names.length) {
    const repeated = names.find((name, i) => names.indexOf(name) < i);
    throw new Error(
      `${file} has more than one ${list.noun === 'client' ? 'row' : 'column'} "${repeated}"`,
    );
  }
  if (side.heading !== undefined) {
    note(
      `${table.name}: its ${listColumns(table, [indexOf(list, key)])} is joined to ${side.heading} of ${file}`,
    );
  }
  return { rows, cells };
}

/** Row numbers and ids may hold the same numbers in another order. */
function keyColumn(side: Side, list: List): Match | undefined {
  const table = list.source.first;
  const best = bestColumns(side, list);
  const [first] = best;
  if (
    first?.found !== side.names.length ||
    best.every(({ cells }) => cells.every((cell, row) => fold(cell) === fold(first.cells[row])))
  ) {
    return first;
  }
  const indices = best.map(({ key }) => indexOf(list, key));
  const namesake = indices.findIndex((index) => table.columns[index].name === side.heading);
  if (side.heading !== undefined && namesake >= 0) return best[namesake];
  throw new UsageError(
    `${table.name}: any of ${listColumns(table, indices)} could hold the names of the ${list.noun}s in ${side.file}; choose with ${list.keyFlag}`,
  );
}

/** Each candidate's row in the list. The other rows are left out. */
export function joinCandidates(side: Side, list: List): number[] {
  const { rows, cells } = joinByName(side, list);
  const used = new Set(rows);
  const lost =
    list.numbers.get('--keep-open')?.findIndex((kept, row) => kept === 1 && !used.has(row)) ?? -1;
  if (lost >= 0) {
    throw new Error(
      `${placeOfRow(list, lost)}: "${cells[lost]}" is to be kept open, but is not a candidate in ${side.file}`,
    );
  }
  if (list.size > rows.length) {
    const rest = count(list.size - rows.length, 'row');
    note(`${list.source.first.name}: left out ${rest} (not a candidate in ${side.file})`);
  }
  return rows;
}

/** Every row of the list is a client, also one that the table of costs does not name. `rows` has that of each name. */
export function joinClients(side: Side, list: List): { clients: ClientList; rows: number[] } {
  const { rows, cells: names } = joinByName(side, list);
  if (list.size > rows.length) {
    const used = new Set(rows);
    const first = names.findIndex((_, row) => !used.has(row));
    note(
      `no site can serve ${count(list.size - rows.length, 'client')} without costs in ${side.file}, ` +
        `starting with ${quoted(names[first])} (${placeOfRow(list, first)})`,
    );
  }
  return { clients: { ...clientsOf(list), names, points: undefined }, rows };
}
