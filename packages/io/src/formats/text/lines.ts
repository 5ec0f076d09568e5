import type { Chunks } from '../../bytes/byte-source.js';
import { InputError } from '../../input-error.js';
import { decodeText } from './encoding.js';

const LF = 10;
const CR = 13;
export const MAX_LINE_BYTES = 16 << 20;

/**
 * Cuts a stream anew so that every block ends with a whole line end (LF, CRLF or CR). A scanner
 * that stops at line ends then needs no bounds checks. A block lasts as long as its chunk.
 */
export async function* lineBlocks(chunks: Chunks, file: string): Chunks {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  for await (const chunk of chunks) {
    // A CR in last place may be half of a CRLF, so it waits.
    const cut = Math.max(chunk.lastIndexOf(LF), chunk.subarray(0, -1).lastIndexOf(CR)) + 1;
    if (pendingBytes + (cut > 0 ? endOfLine(chunk, 0) : chunk.length) > MAX_LINE_BYTES) {
      throw new InputError({ file }, `a line is longer than the limit of 16 MiB`);
    }
    if (cut > 0) {
      // Only the line that began in an earlier chunk is copied.
      const joined = pendingBytes > 0 ? nextLine(chunk, 0) : 0;
      if (joined > 0) yield Buffer.concat([...pending, chunk.subarray(0, joined)]);
      if (cut > joined) yield chunk.subarray(joined, cut);
      pending = [];
      pendingBytes = 0;
    }
    pending.push(Buffer.from(chunk.subarray(cut)));
    pendingBytes += chunk.length - cut;
  }
  if (pendingBytes > 0) yield Buffer.concat([...pending, Buffer.of(LF)]);
}

/** The stream without its first `count` lines. Empty blocks, which mark pauses, pass. */
export async function* dropLines(
  blocks: Chunks,
  count: number,
  onDropped?: (bytes: number) => void,
): Chunks {
  for await (const block of blocks) {
    let at = 0;
    for (; count > 0 && at < block.length; count--) at = nextLine(block, at);
    onDropped?.(at);
    if (at < block.length || block.length === 0) yield block.subarray(at);
  }
}

/** Where the first line end at or after `at` is. There must be one. */
export function endOfLine(block: Buffer, at: number): number {
  while (block[at] !== LF && block[at] !== CR) at++;
  return at;
}

/** Where the line after the one that holds `at` starts. */
export function nextLine(block: Buffer, at: number): number {
  const end = endOfLine(block, at);
  return block[end] === CR && block[end + 1] === LF ? end + 2 : end + 1;
}

/** The lines of a block, decoded and trimmed. */
export function* textLines(block: Buffer): Generator<string> {
  for (let at = 0; at < block.length;) {
    const end = endOfLine(block, at);
    yield decodeText(block, at, end).trim();
    at = nextLine(block, end);
  }
}
