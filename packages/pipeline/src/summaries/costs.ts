import type { Float64Points, LoadOptions, VectorMetric } from '@facloc/core';
import { countOf } from '@facloc/core/internal';
import { assign } from '@facloc/kmeans';
import type { ShardRows } from './rows.js';

/** What k-means centres cost on some rows, and the weight that each serves. */
export interface ShardCost {
  cost: number;
  weights: number[];
}

/** Adds up within each shard, and then the shards in order, so that rounding is the same anywhere. */
export class Costs {
  readonly shards: ShardCost[] = [];
  private shard = -1;

  constructor(
    private readonly centers: Float64Points,
    private readonly options: LoadOptions & { metric: VectorMetric },
  ) {}

  /** Returns the label of each row. */
  add({ shard, points, weights }: ShardRows): Uint32Array {
    if (shard !== this.shard)
      this.shards.push({ cost: 0, weights: new Array<number>(countOf(this.centers)).fill(0) });
    this.shard = shard;
    const own = this.shards[this.shards.length - 1];
    const { labels, cost } = assign(points, this.centers, { ...this.options, weights });
    own.cost += cost;
    labels.forEach((label, row) => (own.weights[label] += weights?.[row] ?? 1));
    return labels;
  }
}

/** There must be at least one shard. */
export function totalCost(shards: readonly ShardCost[]): ShardCost {
  return shards.reduce((total, { cost, weights }) => ({
    cost: total.cost + cost,
    weights: total.weights.map((weight, label) => weight + weights[label]),
  }));
}
