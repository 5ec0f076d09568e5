// Candidate lists: the sparse matrix of costs on which the search and the relaxation work.
import { LANES, type Lists } from '@facloc/core/internal';
import type { Workspace } from '../solver/workspace.js';

/** The bytes that one entry takes: its costs twice, its group and its place in a row. */
export const ENTRY_BYTES = 12 * LANES + 4 + 8;

/** A block of a step has about this many entries: enough to outweigh handing it to a thread. */
const BLOCK_ENTRIES = 12_000;

/** Room for the entries of one set of lists at a time. It is used again and again, since fresh memory is slow. */
export type Entries = Pick<Lists, 'costs' | 'entryGroup' | 'rows' | 'rowCosts'>;

export function roomForEntries(workspace: Workspace, capacity: number): Entries {
  return {
    costs: workspace.take(Float64Array, LANES * capacity),
    entryGroup: workspace.take(Uint32Array, capacity),
    rows: workspace.take(Uint32Array, 2 * capacity),
    rowCosts: workspace.take(Float32Array, LANES * capacity),
  };
}

export function emptyLists(
  workspace: Workspace,
  groups: number,
  sites: number,
  room: Entries,
  rowScale: number,
): Lists {
  return {
    ...{ groups, sites, rowScale },
    columnStart: workspace.words(sites),
    columnEnd: workspace.words(sites),
    rowStart: workspace.words(groups + 1),
    ...room,
  };
}

export function indexRows(workspace: Workspace, columns: Lists, entries: number): Lists {
  const lists = { ...columns, rows: columns.rows.subarray(0, 2 * entries) };
  const { rowStart, groups } = lists;
  // Each block passes over all columns, so there are few.
  const blocks = Math.min(4, blocksOf(lists));
  const size = Math.ceil(groups / blocks);
  workspace.eachBlock('indexRows', blocks, { lists, size, place: 0 });
  for (let group = 0, start = 0; group < groups; group++) {
    const length = rowStart[group + 1];
    rowStart[group + 1] = start;
    start += length;
  }
  workspace.eachBlock('indexRows', blocks, { lists, size, place: 1 });
  workspace.charge((lists.rowScale > 0 ? 14 : 8) * entries + 10 * lists.sites);
  return lists;
}

export function entriesOf(lists: Lists): number {
  return lists.rows.length / 2;
}

/** Into how many blocks to cut a step over the lists. */
export function blocksOf(lists: Lists): number {
  return Math.min(64, Math.max(1, Math.round(entriesOf(lists) / BLOCK_ENTRIES)));
}
