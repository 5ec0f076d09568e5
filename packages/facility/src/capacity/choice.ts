// The second half of the relaxation: given each site's knapsack, which sites to open. It keeps the
// row that exactly k open, or else the row that the open capacity covers the load.
import { KNAPSACK_ROOM, OPEN, type Knapsacks, type Pairs } from '@facloc/core/internal';
import type { Workspace } from '../solver/workspace.js';
import type { Model } from './model.js';

/** Beside `CLOSED` and `OPEN`: a site that is not held either way. */
export const FREE = 2;

export function knapsacksFor(workspace: Workspace, { start, index }: Pairs): Knapsacks {
  const lines = start.length - 1;
  let longest = 0;
  for (let line = 0; line < lines; line++)
    longest = Math.max(longest, start[line + 1] - start[line]);
  const stride = KNAPSACK_ROOM + 8 * Math.ceil(1 + longest / 4);
  const threads = workspace.scratch.values.length / workspace.scratch.stride;
  return {
    values: workspace.floats(lines),
    prices: workspace.floats(lines),
    picks: workspace.take(Uint32Array, index.length),
    pickCounts: workspace.words(lines),
    lastShares: workspace.floats(lines),
    room: workspace.take(Float64Array, threads * stride),
    stride,
  };
}

export class SiteChoice {
  /** The columns of the last choice. */
  chosen: number[] = [];
  /** By column: the opening cost less the knapsack, with the multiplier of the row. Opening a site, or closing it if this is negative, adds its size to `linear`. */
  readonly reduced: Float64Array;
  /** The value of the choice if sites may open in part, less that of the last choice. It is 0 or less. */
  linear = 0;
  /** The multipliers: added to every opening cost, and taken off it for each unit of capacity. */
  perSite = 0;
  perCapacity = 0;
  private free: number[] = [];
  /** Which sites to leave closed is itself one knapsack, with the spare capacity as its size. */
  private readonly closing;

  constructor(
    private readonly model: Model,
    readonly capacity: Float64Array,
    readonly openingCosts: Float64Array,
  ) {
    const { workspace } = model.costs;
    const columns = capacity.length;
    const pairs = {
      start: workspace.copy(Uint32Array, [0, columns]),
      index: workspace.words(columns),
      cost: workspace.floats(columns),
    };
    this.reduced = workspace.floats(columns);
    this.closing = {
      ...{
        pairs,
        knapsacks: knapsacksFor(workspace, pairs),
        duals: this.reduced,
        ids: workspace.words(1),
      },
      ...{ sizes: { load: capacity, capacity: workspace.floats(1) }, scratch: workspace.scratch },
      ...{ count: 1, size: 1, whole: 1 },
    };
  }

  /** At most what the best choice among `columns` adds to the bound, and the size of its terms. Infinity if there is none. */
  choose(
    columns: Uint32Array,
    held: Uint8Array,
    knapsacks: Float64Array,
  ): { value: number; magnitude: number } {
    const { reduced, openingCosts } = this;
    const chosen: number[] = (this.chosen = []);
    const free: number[] = (this.free = []);
    for (let at = 0; at < columns.length; at++) {
      const column = columns[at];
      reduced[column] = openingCosts[column] - knapsacks[column];
      (held[column] === OPEN ? chosen : free).push(column);
    }
    this.model.costs.workspace.charge(40 * columns.length);
    const spare = this.spareCapacity(columns);
    const saved =
      spare < 0
        ? -Infinity
        : this.model.k === undefined
          ? this.cover(spare)
          : this.count(this.model.k);
    let [value, magnitude] = [-saved, 0];
    for (const column of chosen) {
      value += openingCosts[column] - knapsacks[column];
      magnitude += openingCosts[column] + knapsacks[column];
    }
    for (const column of free)
      reduced[column] += this.perSite - this.perCapacity * this.capacity[column];
    return { value, magnitude };
  }

  /** The reduced cost of the free column of this rank. */
  reducedCostAt(rank: number): number {
    return rank < this.free.length ? this.sortedReduced()[rank] : Infinity;
  }

  private sortedReduced(): Float64Array {
    const { free, reduced } = this;
    const sorted = new Float64Array(free.length);
    for (let at = 0; at < free.length; at++) sorted[at] = reduced[free[at]];
    return sorted.sort();
  }

  private spareCapacity(columns: Uint32Array): number {
    let sum = 0;
    for (let at = 0; at < columns.length; at++) sum += this.capacity[columns[at]];
    return sum * (1 + 1e-11) - this.model.required;
  }

  /** Both return by how much a better choice might still lower the value. */
  private count(k: number): number {
    const { chosen, free, reduced } = this;
    const wanted = k - chosen.length;
    if (wanted < 0 || wanted > free.length) return -Infinity;
    const sorted = this.sortedReduced();
    const last = sorted[wanted - 1] ?? -Infinity;
    for (const column of free) if (reduced[column] < last) chosen.push(column);
    for (const column of free)
      if (reduced[column] === last && chosen.length < k) chosen.push(column);
    this.perSite =
      -((sorted[wanted - 1] ?? sorted[wanted] ?? 0) + (sorted[wanted] ?? sorted[wanted - 1] ?? 0)) /
      2;
    return 0;
  }

  private cover(spare: number): number {
    const { chosen, free, reduced, closing, capacity } = this;
    const { pairs, knapsacks, sizes } = closing;
    let length = 0;
    for (const column of free) pairs.index[length++] = column;
    pairs.start[1] = length;
    // Among sites of one size, only whole ones count.
    const size = capacity[free[0]];
    if (size > 0 && free.every((column) => capacity[column] === size))
      spare = Math.min(spare, (Math.floor(spare / size) + 1e-9) * size);
    sizes.capacity[0] = spare;
    this.model.costs.workspace.kernels.packSites(closing, 0, 0);
    const price = (this.perCapacity = knapsacks.prices[0]);
    let [gained, linear] = [0, price * spare];
    for (const column of free) linear += Math.max(0, reduced[column] - price * capacity[column]);
    for (let at = 0; at < knapsacks.pickCounts[0]; at++) {
      gained += reduced[free[knapsacks.picks[at]]];
      free[knapsacks.picks[at]] += capacity.length;
    }
    for (let at = 0; at < length; at++)
      if (free[at] < capacity.length) chosen.push(free[at]);
      else free[at] -= capacity.length;
    this.linear = Math.min(0, knapsacks.values[0] - linear);
    return Math.max(0, knapsacks.values[0] - gained) + 1e-13 * linear;
  }
}
