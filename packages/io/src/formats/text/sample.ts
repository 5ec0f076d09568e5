import { prepend, type Chunks } from '../../bytes/byte-source.js';
import { nextLine } from './lines.js';
import { isBlank, prepareFor, splitRecord, type Syntax } from './records.js';

const SAMPLE_BYTES = 1 << 18;
const MIN_SAMPLE_LINES = 16;

/** The first lines of a table, from which its layout is worked out. */
export interface Sample {
  bytes: Buffer;
  /** The number in the file of its first line. */
  firstLine: number;
}

export interface SampleRow {
  cells: string[];
  line: number;
  /** The line after its last. */
  lineAfter: number;
  /** Whether it starts as comments do. It may be data all the same, as #ff0000 is. */
  commented: boolean;
}

export const COMMENT_MARK = /^(#+|%+|\/\/)\s*/;

/** The first lines, however the stream was cut, and the stream from its start again. */
export async function takeSample(blocks: Chunks): Promise<{ bytes: Buffer; blocks: Chunks }> {
  const seen: Buffer[] = [];
  let length = 0;
  let lines = 0;
  const enough = (): boolean => length >= SAMPLE_BYTES && lines >= MIN_SAMPLE_LINES;
  while (!enough()) {
    const { done, value: block } = await blocks.next();
    if (done) break;
    seen.push(block);
    // An empty block marks a pause in a live feed.
    if (block.length === 0 && lines > 1) break;
    for (let at = 0; at < block.length && !enough(); lines++) {
      const next = nextLine(block, at);
      length += next - at;
      at = next;
    }
  }
  const bytes = Buffer.concat(seen, length);
  await prepareFor(bytes);
  return { bytes, blocks: prepend(seen, blocks) };
}

/** The rows that are not blank, up to `limit` of them besides comments. */
export function sampleRows(sample: Sample, syntax: Syntax, limit: number): SampleRow[] {
  const rows: SampleRow[] = [];
  let line = sample.firstLine;
  for (let at = 0, counted = 0; at < sample.bytes.length && counted < limit;) {
    const record = splitRecord(sample.bytes, at, true, syntax);
    if (!record) break;
    const { cells } = record;
    if (!isBlank(cells)) {
      const commented = COMMENT_MARK.test(cells[0]);
      rows.push({ cells, line, lineAfter: line + record.lines, commented });
      if (!commented) counted++;
    }
    at = record.end;
    line += record.lines;
  }
  return rows;
}
