// Whether a table of costs has a row for each pair. The header alone cannot tell, since a candidate
// may be called Miles or Depot, and neither can columns of text, which a matrix may have as remarks.
import { isRowId, type Table } from '@facloc/io';
import { note } from '../../output/terminal.js';
import type { SitingFlags } from '../flags.js';
import { freeColumns, headingOf, isCostColumn, isKeyColumn, roleOf } from './pair-columns.js';

/** The table lists pairs if a name repeats in the column `first`, and in one of the `others` if there are any. */
interface Evidence {
  first: number;
  others: number[];
}

/** `reopen` gives the same table again, for a look at its rows. */
export async function listsPairs(
  table: Table,
  flags: SitingFlags,
  reopen: () => Promise<Table>,
): Promise<boolean> {
  if ((flags.clientColumn ?? flags.siteColumn ?? flags.costColumn) !== undefined) return true;
  const { free } = freeColumns(table, flags);
  if (flags.columns !== undefined || !suggestsPairs(table, free)) return false;
  const evidence = evidenceNeeded(table, free);
  if (evidence && (await namesRepeat(await reopen(), evidence))) return true;
  note(
    `${table.name} is read as a matrix, with a row for each client; if it has a row for each pair, give --cost-column`,
  );
  return false;
}

function suggestsPairs(table: Table, free: readonly number[]): boolean {
  if (free.length < 3) return false;
  // In a matrix, a candidate may well be called Target.
  const isDestination = (index: number): boolean =>
    roleOf(table, index) === 'destination' && !/^(target|end|near)$/.test(headingOf(table, index));
  const costs = free.filter((index) => isCostColumn(table, index));
  return (
    (free.some((index) => roleOf(table, index) === 'origin') && free.some(isDestination)) ||
    (costs.length > 0 && free.length - costs.length >= 2) ||
    free.map((index) => table.columns[index].kind).join() === 'text,text,number'
  );
}

/** Undefined if no two columns could hold names. */
function evidenceNeeded(table: Table, free: readonly number[]): Evidence | undefined {
  const rest = free.filter((index) => !isCostColumn(table, index));
  const starts = (index: number): boolean => /origin|client/.test(roleOf(table, index) ?? '');
  const ends = (index: number): boolean => /destination|site/.test(roleOf(table, index) ?? '');
  const keys = rest.filter((index) => isKeyColumn(table, index));
  // Costs repeat too, so numbers count as names only under a heading that says so.
  const holdsNames = (index: number): boolean =>
    table.columns[index].kind === 'text' ||
    keys.includes(index) ||
    starts(index) ||
    (ends(index) && rest.some(starts));
  // Ahead of the two keys, ArcGIS writes a name for the pair, which never repeats.
  const [first, ...others] = keys.some(starts) && keys.some(ends) ? keys : rest.filter(holdsNames);
  if (others.length === 0) return undefined;
  if ((starts(first) && others.some(ends)) || (ends(first) && others.some(starts))) {
    return { first, others: [] };
  }
  // Clients with an id and remarks that repeat, such as a state and a town, and then the candidates.
  const [id, ...unexplained] = rest.filter((index) => !holdsNames(index));
  if (id === free[0] && isRowId(table, id) && unexplained.length > 0) return undefined;
  return { first, others };
}

/** Reads no further than it must, which for a table that is sorted by one end is past the first rows. */
async function namesRepeat(table: Table, { first, others }: Evidence): Promise<boolean> {
  const texts = [first, ...others];
  const seen = texts.map(() => new Set<string>());
  const repeats = texts.map(() => false);
  // The reading proper reports the bad rows.
  for await (const batch of table.read({ coordinates: [], texts, onInvalid: () => undefined })) {
    batch.texts.forEach((names, i) => {
      repeats[i] ||= names.some((name) => name !== '' && seen[i].size === seen[i].add(name).size);
    });
    if (repeats[0] && (others.length === 0 || repeats.includes(true, 1))) return true;
  }
  return false;
}
