// All that passes through Redis, as JSON. Bytes are base64.
import type { ShardTask } from '@facloc/pipeline/internal';

export const QUEUE = 'facloc';
/** Raise it with any change here, or in the tasks of @facloc/pipeline. */
export const PROTOCOL = 2;

export interface MergeTask {
  kind: 'merge';
  /** The ids of its children, in order. */
  children: string[];
}

export type Task = ShardTask | MergeTask;

export type JobData = Task & {
  protocol: number;
  /** Its run ended while it was being computed, so its worker is to remove it. */
  withdrawn?: boolean;
};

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
