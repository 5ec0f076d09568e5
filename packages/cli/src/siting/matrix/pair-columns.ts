// Which columns of a table of pairs hold the two places and their cost.
import type { NumberColumn, Table } from '@facloc/io';
import { bare } from '@facloc/io/internal';
import { UsageError } from '../../failure.js';
import { findExtras, type ColumnChoice } from '../../input/column-choice.js';
import { findColumn, listColumns } from '../../input/column-names.js';
import type { SitingFlags } from '../flags.js';
import { INFINITE, clientColumns } from '../problem.js';

const KEY = '(o?id|fid|vid|name|no|code|index|idx|node|key)';
const ROLES = {
  client: new RegExp(`^(client|customer|demand(point)?(?!$)|incident|patient|tract|zone)${KEY}?$`),
  site: new RegExp(`^(site|facility|candidate|store|depot|warehouse|supply(?!$))${KEY}?$`),
  origin: new RegExp(`^(origin|orig|from|source|src|start|input|in(?!$))${KEY}?$`),
  destination: new RegExp(`^(destination|dest|dst|to|target|end|near)${KEY}?$`),
};
export type Role = keyof typeof ROLES;

const UNIT = '(min(ute)?s?|sec(ond)?s?|hours?|km|(kilo)?met(er|re)s?|miles?)';
/** Such as distance, agg_cost, travel_time_p50, Total_Minutes or duration (s). */
const COST = new RegExp(
  '^(total|agg|network|travel|drive|driving|walk|walking|road|route|shape|near|entry|exit)*' +
    `((cost|dist(ance)?|time|duration|length)(in)?(${UNIT}|[smh]|mi|p\\d+)?|${UNIT})$`,
);
/** QNEAT3 writes the parts of a cost beside it. */
const WHOLE_COST = /^(total|agg)cost$/;
const NO_ROUTE = /^(|na|n\/a|#n\/a|<na>|nan|null|none|\\n)$/i;

const COST_CELL: Omit<NumberColumn, 'index'> = {
  min: 0,
  meaning: 'a cost',
  hint: 'an empty cell forbids a pair',
  otherwise: (cell) => (NO_ROUTE.test(cell) || INFINITE.test(cell) ? Infinity : undefined),
};

/** The keys of the two `texts`, in no particular order. */
export const ENDS = ['one end', 'other end'];

export function headingOf({ columns }: Table, index: number): string {
  return bare(columns[index].name);
}

export function isCostColumn(table: Table, index: number): boolean {
  return COST.test(headingOf(table, index));
}

/** Such as origin_id or StoreName, which unlike Store is not what a place is called. */
export function isKeyColumn(table: Table, index: number): boolean {
  return roleOf(table, index) !== undefined && new RegExp(`${KEY}$`).test(headingOf(table, index));
}

export function roleOf(table: Table, index: number): Role | undefined {
  return (Object.keys(ROLES) as Role[]).find((role) => ROLES[role].test(headingOf(table, index)));
}

/** The columns of --weight and --load, unless those are in a file of their own, and all the others. */
export function freeColumns(
  table: Table,
  flags: SitingFlags,
): Pick<ColumnChoice, 'numbers'> & { free: number[] } {
  const { taken, numbers } = findExtras(
    table,
    flags.demand === undefined ? clientColumns(flags) : [],
  );
  return { numbers, free: [...table.columns.keys()].filter((index) => !taken.has(index)) };
}

/** The cost is the one coordinate. */
export function choosePairColumns(table: Table, flags: SitingFlags): ColumnChoice {
  const { numbers, free } = freeColumns(table, flags);
  const [client, site, given] = Object.entries({
    '--client-column': flags.clientColumn,
    '--site-column': flags.siteColumn,
    '--cost-column': flags.costColumn,
  }).map(([flag, column]) => (column === undefined ? undefined : findColumn(table, flag, column)));
  const named = [client, site, given].filter((index) => index !== undefined);
  if (new Set(named).size < named.length) {
    throw new UsageError(
      '--client-column, --site-column and --cost-column must name different columns',
    );
  }
  const rest = free.filter((index) => !named.includes(index));
  const isCost = (index: number): boolean => isCostColumn(table, index);
  const isText = (index: number): boolean => table.columns[index].kind === 'text';
  const hasRole = (index: number): boolean => roleOf(table, index) !== undefined;
  /** The first of the `tests` that leaves just enough columns. */
  const pick = (
    pool: number[],
    needed: number,
    tests: ((index: number) => boolean)[],
  ): number[] | undefined =>
    needed === 0
      ? []
      : tests.map((test) => pool.filter(test)).find(({ length }) => length === needed);
  // pandas and R write their row numbers under no name.
  const isUsed = (index: number): boolean =>
    table.columns[index].name !== '' && table.columns[index].kind !== 'empty';

  const known = [client, site].filter((index) => index !== undefined);
  const others = pick(
    rest.filter((index) => !isCost(index)),
    2 - known.length,
    [
      hasRole,
      (index) => hasRole(index) || isText(index),
      (index) => isUsed(index) && (given !== undefined || rest.some(isCost)),
    ],
  );
  if (!others) {
    throw new UsageError(
      `${table.name} seems to have a row for each pair: say which of ${listColumns(table, rest)} name the clients and the ` +
        'candidates with --client-column and --site-column, or list the candidates of a matrix with --columns',
    );
  }
  const left = rest.filter((index) => !others.includes(index) && !isText(index));
  const [cost] =
    given === undefined
      ? (pick(left, 1, [isCost, (index) => WHOLE_COST.test(headingOf(table, index)), isUsed]) ?? [])
      : [given];
  if (cost === undefined) {
    const choices = listColumns(table, left.some(isCost) ? left.filter(isCost) : left);
    throw new UsageError(
      `${table.name}: ${choices ? `any of ${choices} could be the cost` : 'found no column of costs'}; choose with --cost-column`,
    );
  }
  const ends =
    site !== undefined && client === undefined ? [...others, site] : [...known, ...others];
  return {
    metric: 'euclidean',
    coordinates: [{ ...COST_CELL, index: cost }],
    numbers,
    texts: new Map(ends.map((index, i) => [ENDS[i], index])),
  };
}
