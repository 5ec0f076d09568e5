// The merge tree, for shards that come one after another. A flow has the same tree, so both give the
// same bytes: each node is `FAN_IN` consecutive nodes of the level below, merged from left to right.
import type { LoadOptions } from '@facloc/core';
import { compacted, emptyShard, recipeOf, type AnySummary, type Recipe } from './kinds.js';
import { addRows, type ShardRows } from './rows.js';

export const FAN_IN = 4;

/** A node that has only its first `size` children yet. */
interface OpenNode {
  summary: AnySummary;
  size: number;
}

export class ShardedSummary<S extends AnySummary> {
  readonly dims: number;
  private readonly recipe: Recipe;
  private readonly before: number;
  private readonly levels: (OpenNode | undefined)[] = [];
  private current: AnySummary | undefined;
  private shard = 0;
  private rows = 0;

  /** The first shard goes on from `start`, which in the end holds all. */
  constructor(
    private readonly start: S,
    private readonly run: LoadOptions,
  ) {
    this.recipe = recipeOf(start);
    this.dims = start.dims;
    this.before = start.count ?? 0;
    this.current = start;
  }

  add(rows: ShardRows): void {
    this.reach(rows.shard);
    this.rows += addRows(this.current as AnySummary, rows, this.before + this.rows);
  }

  /** Ends the run at this many shards, those without rows included. No rows may follow. */
  finish(shards = 0): S {
    if (!this.current) return this.start;
    this.reach(shards - 1);
    if (this.current !== this.start) {
      this.push(compacted(this.current), 0);
      for (let level = 0; level < this.levels.length; level++) {
        const { summary, size } = this.levels[level] ?? {};
        const node = summary && size !== 1 ? compacted(summary) : summary;
        if (node && level + 1 < this.levels.length) this.push(node, level + 1);
      }
    }
    this.current = undefined;
    return this.start;
  }

  /** Ends the run where it stands. */
  toBytes(): Uint8Array {
    return this.finish().toBytes();
  }

  private reach(shard: number): void {
    while (this.shard < shard) {
      this.shard++;
      this.rows = 0;
      // A sketch's bytes depend on no order of merging, so one takes the rows of all shards.
      if (this.recipe.kind !== 'StreamKMeans') continue;
      this.push(compacted(this.current as AnySummary), 0);
      this.current = emptyShard(this.recipe, this.shard, this.run);
    }
  }

  private push(summary: AnySummary, level: number): void {
    const node = (this.levels[level] ??= { summary, size: 0 });
    if (node.size++ > 0) node.summary.merge(summary);
    if (node.size < FAN_IN) return;
    this.levels[level] = undefined;
    this.push(compacted(node.summary), level + 1);
  }
}
