// All that passes through Redis, as JSON. Bytes are base64.
import type { Metric } from '@facloc/core';
import type { Recipe } from '../shards/kinds.js';
import type { Shard } from '../shards/plan.js';
import type { Tally } from '../shards/read.js';
import type { Scale } from '@facloc/io';

export const QUEUE = 'facloc';
/** Raise it with any change here, or in what a task computes. */
export const PROTOCOL = 2;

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

export interface PriceTask {
  kind: 'price';
  shard: Shard;
  centers: number[];
  metric: Metric;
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

export interface MergeTask {
  kind: 'merge';
  /** The ids of its children, in order. */
  children: string[];
}

export type Task = SummarizeTask | PriceTask | RoundTask | MergeTask;

export type JobData = Task & {
  protocol: number;
  /** Its run ended while it was being computed, so its worker is to remove it. */
  withdrawn?: boolean;
};

/** A merge adds the tallies, merges the summaries and joins the items. */
export interface Outcome<Item = unknown> extends Tally {
  summary?: string;
  items: Item[];
}

/** What a node sent in a round, if anything. */
export type Sent = { to: number | 'all'; bytes: string } | null;

/** A failure that another attempt would repeat. It travels as the JSON in an error's message. */
export interface Refusal {
  message: string;
  remedy?: string;
}

/** What a job's `failedReason` says. BullMQ's own reasons are plain text. */
export function refusalOf(reason: string): Refusal {
  try {
    return JSON.parse(reason) as Refusal;
  } catch {
    return { message: reason };
  }
}

export function toText(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

export function toBytes(text: string): Uint8Array {
  return Buffer.from(text, 'base64');
}
