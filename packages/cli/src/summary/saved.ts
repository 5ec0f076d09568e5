// The files of --save and --resume: the library's bytes, with a `Note` as JSON in the envelope.
import { readFileSync } from 'node:fs';
import { damaged, seal, unseal } from '@facloc/core/internal';
import type { Scale } from '@facloc/io';
import { UsageError } from '../failure.js';
import type { Coordinates, Tally } from '../input/source.js';
import { isCheckpoint, noteUnfinished, type Checkpoint } from './checkpoints.js';

export interface Note {
  /** Numbers from 1 for a summary that the library saved. */
  columns: Coordinates['columns'];
  /** Present if the summary holds standardised points. */
  scale?: Scale;
  /** Present if an interrupted run has not been completed: how much of each input is counted. */
  unfinished?: Checkpoint[];
}

export interface Resumed<T> extends Note {
  path: string;
  summary: T;
}

export interface Summary {
  dims: number;
  /** Absent where distances play no part. */
  metric?: Coordinates['metric'];
  toBytes(): Uint8Array;
}

export function savedBytes(summary: Summary, { columns, scale, unfinished }: Note): Uint8Array {
  const note = JSON.stringify({ columns, scale, unfinished });
  return seal({ ...unseal(summary.toBytes()), note });
}

function readNote(text: string, dims: number): Note {
  let note: Partial<Note>;
  try {
    note = Object(JSON.parse(text || '{}')) as Partial<Note>;
  } catch {
    throw damaged('its note is not JSON');
  }
  const { columns = Array.from({ length: dims }, (_, d) => d + 1), scale, unfinished } = note;
  const whole =
    Array.isArray(columns) &&
    columns.length === dims &&
    (scale === undefined || isScale(scale, dims)) &&
    (unfinished === undefined || (Array.isArray(unfinished) && unfinished.every(isCheckpoint)));
  if (!whole) throw damaged('its note does not fit it');
  return { columns, scale, unfinished };
}

export function resume<T extends Summary>(
  path: string,
  load: (bytes: Uint8Array) => T,
): Resumed<T> {
  try {
    const bytes = readFileSync(path);
    const summary = load(bytes);
    return { path, summary, ...readNote(unseal(bytes).note, summary.dims) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(`${path}: ${code === 'ENOENT' ? 'no such file' : message}`, { cause: error });
  }
}

/** Whether two lists of coordinates could be the same. Only names can be compared, and a position is a position. */
export function sameColumns(
  a: Coordinates['columns'],
  b: Coordinates['columns'],
  metric?: Coordinates['metric'],
): boolean {
  const differs = (name: string | number, d: number): boolean => {
    const other = b[d];
    return (
      typeof name === 'string' &&
      typeof other === 'string' &&
      name.toLowerCase() !== other.toLowerCase()
    );
  };
  return a.length === b.length && (metric === 'geo' || !a.some(differs));
}

/** Throws if new input has other coordinates than the summary. */
export function checkContinues(
  { path, summary: { metric }, columns }: Resumed<Summary>,
  input: Coordinates,
): void {
  if (input.metric === metric && sameColumns(columns, input.columns, metric)) return;
  throw new Error(
    `${path} holds the columns ${columns.join(', ')} (${metric}), but the input gives ` +
      `${input.columns.join(', ')} (${input.metric}); choose the same with ${metric === 'geo' ? '--lat and --lon' : '--columns'}`,
  );
}

/** Throws if a flag was given, and differs from what the summary was saved with. */
export function checkUnchanged(
  path: string,
  flag: string,
  given: number | string | undefined,
  saved: number | string,
): void {
  if (given !== undefined && String(given) !== String(saved)) {
    throw new UsageError(`${flag} is ${given}, but ${path} was saved with ${saved}`);
  }
}

/** What stands for the input when a summary is resumed without any. */
export function noNewInput(resumed: Resumed<Summary>): Coordinates & Tally & Note {
  const { path, summary, columns, unfinished } = resumed;
  noteUnfinished(path, unfinished);
  return { metric: summary.metric ?? 'euclidean', columns, unfinished, size: 0, skipped: 0 };
}

function isScale(value: unknown, dims: number): value is Scale {
  const { mean, deviation } = Object(value) as Scale;
  const fits = (list: number[]): boolean =>
    Array.isArray(list) && list.length === dims && list.every(Number.isFinite);
  return fits(mean) && fits(deviation) && deviation.every((amount) => amount > 0);
}
