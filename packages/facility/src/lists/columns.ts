// Lists number their sites from 0. This translates between those columns and the candidates.
import type { Lists } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import type { Siting } from '../problem/plan.js';
import type { Entries } from './lists.js';

export interface Columns {
  lists: Lists;
  /** The candidate of each column. */
  sites: Uint32Array;
  /** The rules for opening sites, by column. */
  siting: Siting;
  columnsOf(sites: Uint32Array): Uint32Array;
}

/** Undefined if the lists do not fit. `sites` must include those to keep open. */
export function listSites(
  costs: Costs,
  siting: Siting,
  sites: Uint32Array,
  limits: Float64Array,
  room: Entries,
  rowScale?: number,
): Columns | undefined {
  const { workspace } = costs;
  const lists = costs.list(sites, limits, room, rowScale);
  if (!lists) return undefined;
  const columns = workspace.take(Uint32Array, costs.candidates.length);
  const openingCosts = workspace.take(Float64Array, sites.length);
  for (let column = 0; column < sites.length; column++) {
    columns[sites[column]] = column;
    openingCosts[column] = siting.openingCosts[sites[column]];
  }
  const columnsOf = (some: Uint32Array): Uint32Array => some.map((site) => columns[site]);
  return {
    lists,
    sites,
    columnsOf,
    siting: { ...siting, openingCosts, keepOpen: columnsOf(siting.keepOpen) },
  };
}
