// A plain text file in parts that can be read apart. A record belongs to the part where it starts.
import { closeSync, openSync, readSync } from 'node:fs';
import { fleetingChunks, prepend, type Chunks } from '../../bytes/byte-source.js';
import type { Batch, TableOptions } from '../../table.js';
import { dropLines, lineBlocks } from './lines.js';

const LF = 10;
const CR = 13;
const COUNTING_BYTES = 1 << 20;

/** Where a file is cut. The last part runs to the end, and so has from 0.5 to 1.5 times the size. */
export class Parts {
  readonly count: number;

  constructor(
    readonly size = Infinity,
    fileSize = 0,
  ) {
    this.count = Math.max(1, Math.round(fileSize / size));
  }

  at(offset: number): number {
    return Math.min(Math.floor(offset / this.size), this.count - 1);
  }

  endOf(part: number): number {
    return part < this.count - 1 ? (part + 1) * this.size : Infinity;
  }
}

/** The whole lines that a reader is to take, and where they are in the file. */
export interface Stretch {
  /** A block may be overwritten once the next is asked for. */
  blocks: Chunks;
  /** Of the first byte. */
  offset: number;
  parts: Parts;
  /** The one part to read. Default: all. */
  only?: number;
  /** Present if lines were passed over unseen. It reads all of them, so it is for errors. */
  countLinesBefore?: () => number;
  /** Present for a plain file: its valid rows, from one part to the end. */
  rowsFrom?: (part: number) => AsyncIterable<Batch>;
}

/** The file from the first line that starts in `part`. */
export async function seekPart(
  path: string,
  file: string,
  parts: Parts,
  part: number,
  onBytes: TableOptions['onBytes'],
): Promise<Stretch> {
  // The byte before the cut tells whether a line starts right at it.
  let offset = part * parts.size - 1;
  const lines = lineBlocks(fleetingChunks(path, offset, file, onBytes), file);
  const first = await dropLines(lines, 1, (bytes) => (offset += bytes)).next();
  const blocks = first.done ? lines : prepend([first.value], lines);
  return { blocks, offset, parts, countLinesBefore: () => countLines(path, offset) };
}

function countLines(path: string, end: number): number {
  const descriptor = openSync(path, 'r');
  const chunk = Buffer.allocUnsafe(COUNTING_BYTES);
  let lines = 0;
  let previous = 0;
  try {
    for (let position = 0, length = 1; position < end && length > 0; position += length) {
      length = readSync(descriptor, chunk, 0, Math.min(chunk.length, end - position), position);
      for (let at = 0; at < length; previous = chunk[at++])
        if (chunk[at] === CR || (chunk[at] === LF && previous !== CR)) lines++;
    }
  } finally {
    closeSync(descriptor);
  }
  return lines;
}
