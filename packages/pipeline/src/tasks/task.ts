// The work on one shard, and its outcome, as JSON that can be sent to another machine. Bytes are base64.
import type { Metric, VectorMetric } from '@facloc/core';
import type { Scale } from '@facloc/io';
import type { Shard } from '../shards/plan.js';
import type { Tally } from '../shards/read.js';
import type { Recipe } from '../summaries/kinds.js';

export interface SummarizeTask {
  kind: 'summarize';
  shard: Shard;
  recipe: Recipe;
  /** What the first shard goes on from. */
  start?: string;
  /** The count of that summary. */
  before: number;
  /** Whether there is no other shard. */
  alone: boolean;
  scale?: Scale;
}

/** Finds what k-means centres cost. */
export interface EvaluateTask {
  kind: 'price';
  shard: Shard;
  centers: number[];
  metric: VectorMetric;
  scale?: Scale;
}

export interface Network {
  metric: Metric;
  openingCost: number;
  exponent?: number;
  seed?: number | string;
}

export interface RoundTask {
  kind: 'round';
  /** The file of all nodes. */
  shard: Shard;
  network: Network;
  /** This is group number `group` of `groups`. */
  group: number;
  groups: number;
  /** The broadcasts of each earlier round. */
  rounds: readonly string[][];
}

export type ShardTask = SummarizeTask | EvaluateTask | RoundTask;

/** A merge adds the tallies, merges the summaries and joins the items. */
export interface Outcome<Item = unknown> extends Tally {
  summary?: string;
  items: Item[];
}

/** What a node sent in a round, if anything. */
export type Sent = { to: number | 'all'; bytes: string } | null;

export type Product = Pick<Outcome, 'summary' | 'items'>;
