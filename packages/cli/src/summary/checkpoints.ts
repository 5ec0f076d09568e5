// How far an interrupted run got in one input. The input is known again by its rows and not by its
// name, so it may come back through a pipe, renamed, packed, or with more rows at its end.
import { createHash, type Hash } from 'node:crypto';
import type { Rows } from '../input/rows.js';
import { count, note } from '../output/terminal.js';

/** How many points tell one input from another. */
export const HEAD_ROWS = 64;

export interface Checkpoint {
  file: string;
  /** How many of its valid rows the summary holds. */
  rows: number;
  /** A digest of the first points, up to `HEAD_ROWS`. */
  head: string;
  /** A digest of all that was used of these rows. */
  digest: string;
  /** Whether the run had not got to the end of a file that can be read again. */
  open: boolean;
}

export function isCheckpoint(value: unknown): value is Checkpoint {
  const { file, rows, head, digest } = Object(value) as Checkpoint;
  const texts = [file, head, digest].every((text) => typeof text === 'string');
  return texts && Number.isSafeInteger(rows) && rows > 0;
}

export function noteUnfinished(path: string, checkpoints: readonly Checkpoint[] = []): void {
  if (checkpoints.length === 0) return;
  const held = checkpoints.map(({ file, rows }) => `${count(rows, 'row')} of ${file}`).join(', ');
  note(`${path} is from an interrupted run, with ${held}; --resume with that input adds the rest`);
}

/** Follows the rows of one input. The digests do not depend on how they were cut into batches. */
export class Fingerprint {
  rows = 0;
  readonly #head: Float64Array[] = [];
  readonly #hashes: Hash[] = [];

  add({ points, numbers, texts, lines }: Rows): void {
    if (lines.length === 0) return;
    if (this.rows < HEAD_ROWS) {
      this.#head.push(points.data.slice(0, (HEAD_ROWS - this.rows) * points.dims));
    }
    const columns = [...texts.values()].map((cells) => `${cells.join('\0')}\0`);
    [points.data, ...numbers.values(), ...columns].forEach((part, i) =>
      (this.#hashes[i] ??= createHash('sha256')).update(part),
    );
    this.rows += lines.length;
  }

  get head(): string {
    return digestOf(this.#head);
  }

  get digest(): string {
    return digestOf(this.#hashes.map((hash) => hash.copy().digest()));
  }
}

function digestOf(parts: readonly NodeJS.ArrayBufferView[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('base64');
}
