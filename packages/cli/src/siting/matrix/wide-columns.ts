// Which columns of a table are a cost matrix, and what its cells may say.
import { InputError, isRowId, type NumberColumn, type Table } from '@facloc/io';
import { UsageError } from '../../failure.js';
import {
  findExtras,
  noteIfSequential,
  noteLeftOut,
  type ColumnChoice,
} from '../../input/column-choice.js';
import { findColumns, hasHeader, listColumns } from '../../input/column-names.js';
import { cellError, type Dataset } from '../../input/dataset.js';
import { count, note, quoted, readable } from '../../output/terminal.js';
import { hasCapacity, type SitingFlags } from '../flags.js';
import { INFINITE, clientColumns } from '../problem.js';

export const MAX_CANDIDATES = 65_536;
/** The key of the first column among the `texts`, which --demand is joined to. */
export const CLIENT_NAMES = 'names';
/** What people write in the corner, above the clients' names. */
const CORNER =
  /^(((client|customer|origin|source|from)s?|name|zip|postcode)([ _.-]?(id|name|no|code))?|.*\S\s*\\\s*\S.*|(from|origin)\W+(to|destination))$/i;
const NOT_A_CANDIDATE = /^(demands?|weights?|population|(grand )?total|sum)$/i;
const LOAD = /^(loads?|capacity)$/i;

const COST: Omit<NumberColumn, 'index'> = {
  min: 0,
  meaning: 'a cost',
  hint: 'write inf to forbid a pair',
  otherwise: (cell) => {
    if (INFINITE.test(cell)) return Infinity;
    if (/\d/.test(cell)) return undefined;
    const problem = cell === '' ? 'the cell is empty' : `${quoted(cell)} is not a number`;
    return `${problem}; give a cost, or write inf to forbid this pair`;
  },
};

/** The costs are the `coordinates`. The `texts` are for `checkLeftOut`. */
export function chooseMatrixColumns(table: Table, flags: SitingFlags): ColumnChoice {
  const joined = flags.demand !== undefined;
  const { taken, numbers } = findExtras(table, joined ? [] : clientColumns(flags));
  const free = [...table.columns.keys()].filter((index) => !taken.has(index));
  const { costs: indices, remarks } =
    flags.columns === undefined
      ? costColumns(table, free, hasCapacity(flags), joined)
      : { costs: findColumns(table, '--columns', flags.columns), remarks: [] };
  for (const [flag, { index }] of numbers) {
    if (!indices.includes(index)) continue;
    throw new UsageError(`--columns includes the column of ${flag}; list only the candidates`);
  }
  if (indices.length > MAX_CANDIDATES) {
    throw new Error(
      `${table.name} has ${count(indices.length, 'candidate')}, and a matrix may have ${readable(MAX_CANDIDATES)}`,
    );
  }
  if (flags.header === undefined && !hasHeader(table)) checkHeaderless(table, indices);
  const texts = new Map(remarks.map((index) => [`column ${index + 1}`, index]));
  if (joined) texts.set(CLIENT_NAMES, 0);
  return {
    metric: 'euclidean',
    coordinates: indices.map((index) => ({ ...COST, index })),
    numbers,
    texts,
  };
}

/** A candidate that says "no route" for most clients looks like a column of text, but has costs. */
export function checkLeftOut(dataset: Dataset): void {
  const { source, texts } = dataset;
  const { first: table, choice } = source;
  for (const [key, index] of choice.texts) {
    const row = texts.get(key)?.findIndex((cell) => table.toNumber(cell, index) >= 0) ?? -1;
    if (row < 0 || key === CLIENT_NAMES) continue;
    throw cellError(
      dataset,
      row,
      key,
      'a number in a column of text; write inf to forbid a pair, or list the candidates with --columns',
    );
  }
}

/** All but the clients' names and other text. A column of empty cells stays in, to be reported. */
function costColumns(
  table: Table,
  free: readonly number[],
  withLoads: boolean,
  joined: boolean,
): { costs: number[]; remarks: number[] } {
  const { columns } = table;
  const isUnused = (index: number): boolean =>
    !columns[index].name && columns[index].kind === 'empty' && columns[index].firstCell === '';
  const used = free.slice(
    free.findIndex((index) => !isUnused(index)),
    free.findLastIndex((index) => !isUnused(index)) + 1,
  );
  const [first] = used;
  const hasNames =
    used.length > 0 &&
    (joined ||
      columns[first].kind === 'text' ||
      isRowId(table, first) ||
      CORNER.test(columns[first].name ?? ''));
  const rest = used.slice(hasNames ? 1 : 0);
  const costs = rest.filter((index) => columns[index].kind !== 'text');
  const remarks = rest.filter((index) => columns[index].kind === 'text');
  if (costs.length === 0) {
    throw new Error(`${table.name}: there is no column of costs; check --delimiter`);
  }
  const odd = costs.find((index) => {
    const name = columns[index].name ?? '';
    return NOT_A_CANDIDATE.test(name) || (withLoads && LOAD.test(name));
  });
  if (odd !== undefined) {
    throw new UsageError(
      `${table.name}: column ${listColumns(table, [odd])} does not look like a candidate; ` +
        `name it with --weight${withLoads ? ' or --load' : ''}, or list the candidates with --columns`,
    );
  }
  note(
    `using ${costs.length === 1 ? 'column' : 'columns'} ${listColumns(table, costs)} as candidates` +
      (hasNames ? `; column ${listColumns(table, [first])} names the clients` : ''),
  );
  noteLeftOut(table, 'text', remarks);
  if (!hasNames) noteIfSequential(table, first);
  return { costs, remarks };
}

/** Candidates often have numbers for names, and a header of those reads just like a client. */
function checkHeaderless({ name, columns }: Table, costs: readonly number[]): void {
  const cells = costs.map((index) => columns[index].firstCell);
  const corner = columns[0].firstCell;
  const hasCorner = corner === '' ? columns[0].kind !== 'empty' : CORNER.test(corner);
  const countsFromOne = cells.length > 2 && cells.every((cell, i) => cell === String(i + 1));
  if (hasCorner || countsFromOne) {
    throw new InputError(
      { file: name },
      "the first row may be a client's costs, or a header that numbers the candidates",
      'header',
    );
  }
}
