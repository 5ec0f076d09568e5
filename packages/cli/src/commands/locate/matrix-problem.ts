// Clients as the rows of a cost matrix, with perhaps a file that says more about its columns.
import { isRowId, type Table } from '@facloc/io';
import { findExtras, type ColumnChoice } from '../../input/column-choice.js';
import { fold } from '../../input/column-names.js';
import { loadDataset, type Dataset } from '../../input/dataset.js';
import type { Source } from '../../input/source.js';
import { count, note, readable } from '../../output/terminal.js';
import type { LocateFlags } from './flags.js';
import { checkLeftOut, chooseMatrixColumns } from './matrix-columns.js';
import { candidateColumns, candidateReading, placeOfRow, type Problem } from './problem.js';

const MAX_ENTRIES = 100_000_000;

export async function loadMatrixProblem(file: string, flags: LocateFlags): Promise<Problem> {
  const choose = (table: Table): ColumnChoice => chooseMatrixColumns(table, flags);
  const clients = await loadDataset([file], flags, { choose }, checkEntries);
  checkLeftOut(clients);
  const { first: matrix, choice } = clients.source;
  const columns = choice.coordinates.map(({ index }) => index + 1);
  const header = columns.map((column) => matrix.columns[column - 1].name ?? '');
  const names = header.some(Boolean) ? header : undefined;
  const size = columns.length;
  if (flags.candidates === undefined) {
    return { clients, candidates: { size, columns, names, rowOf: (row) => row } };
  }

  const dataset = await loadDataset(
    [flags.candidates],
    { ...flags, skipLines: undefined },
    candidateReading(flags, (table) => chooseListColumns(table, flags)),
  );
  const rows = (names && rowsByName(names, dataset, matrix)) ?? rowsInOrder(size, dataset, matrix);
  const ownNames = dataset.texts.get('--name');
  return {
    clients,
    candidates: {
      ...{ size, columns, dataset },
      names: ownNames ? rows.map((row) => ownNames[row]) : names,
      rowOf: (candidate) => rows[candidate],
    },
  };
}

function checkEntries({ size, columns, first }: Source): void {
  if (size * columns.length <= MAX_ENTRIES) return;
  throw new Error(
    `${first.name} has more than the ${readable(MAX_ENTRIES)} costs that a matrix may have; give points instead`,
  );
}

/** Its `texts` are all the columns that may hold the names in the matrix's header. */
function chooseListColumns(table: Table, flags: LocateFlags): ColumnChoice {
  const { taken, numbers, texts } = findExtras(table, candidateColumns(flags));
  table.columns.forEach(({ kind }, index) => {
    if (!taken.has(index) && (kind === 'text' || index === 0 || isRowId(table, index))) {
      texts.set(`column ${index + 1}`, index);
    }
  });
  return { metric: 'euclidean', coordinates: [], numbers, texts };
}

/** Each candidate's row in the list. Undefined if the list has no names. */
function rowsByName(names: readonly string[], list: Dataset, matrix: Table): number[] | undefined {
  const file = list.source.first;
  // Letter case counts only where it tells two candidates apart.
  const keyOf = new Set(names.map(fold)).size === names.length ? fold : String;
  const wanted = new Set(names.map(keyOf));
  const [best] = [...list.texts.values()]
    .map((cells) => ({ cells, found: new Set(cells.map(keyOf).filter((key) => wanted.has(key))) }))
    .sort((a, b) => b.found.size - a.found.size);
  const hasNames =
    list.texts.has('--name') || (list.texts.has('column 1') && file.columns[0].kind !== 'number');
  if (!best || (best.found.size === 0 && !hasNames)) return undefined;

  const rows = new Map<string, number>();
  best.cells.forEach((cell, row) => {
    const key = keyOf(cell);
    if (wanted.has(key) && rows.has(key)) {
      throw new Error(`${placeOfRow(list, row)}: "${cell}" is listed a second time`);
    }
    if (wanted.has(key)) rows.set(key, row);
  });
  const matched = names.map((name) => {
    const row = rows.get(keyOf(name));
    if (row !== undefined) return row;
    throw new Error(
      `${file.name} has no row for "${name}", which is a candidate in ${matrix.name}`,
    );
  });
  if (wanted.size < names.length) {
    const repeated = names.find((name, i) => names.indexOf(name) < i);
    throw new Error(`${matrix.name} has more than one column "${repeated}"`);
  }
  const kept = list.numbers.get('--keep-open');
  const lost = best.cells.findIndex((cell, row) => kept?.[row] && !wanted.has(keyOf(cell)));
  if (lost >= 0) {
    throw new Error(
      `${placeOfRow(list, lost)}: "${best.cells[lost]}" is to be kept open, but is not a candidate in ${matrix.name}`,
    );
  }
  if (list.size > names.length) {
    const rest = count(list.size - names.length, 'row');
    note(`${file.name}: left out ${rest} (not a candidate in ${matrix.name})`);
  }
  return matched;
}

function rowsInOrder(size: number, list: Dataset, matrix: Table): number[] {
  const file = list.source.first.name;
  if (list.size !== size || list.skipped > 0) {
    throw new Error(
      `${matrix.name} has ${count(size, 'candidate')}, but ${file} has ${count(list.size, 'valid row')}` +
        `${list.skipped > 0 ? ` of ${readable(list.size + list.skipped)}` : ''}; ` +
        'without names in both, it needs one row for each, in order',
    );
  }
  note(`the rows of ${file} are matched to the candidates of ${matrix.name} in order`);
  return Array.from({ length: size }, (_, row) => row);
}
