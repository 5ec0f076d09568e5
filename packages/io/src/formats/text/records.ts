import type { parse } from 'csv-parse/sync';
import { isNumber } from './cells.js';
import { decodeText } from './encoding.js';
import { endOfLine, nextLine } from './lines.js';

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;

/** A quote that is still open at a line end this far on is taken for a stray one. */
const MAX_QUOTED_BYTES = 1 << 20;

export interface Syntax {
  delimiter: string;
  /** Undefined: quotes count wherever they are well formed and the row comes out right. */
  quotes?: boolean;
  /** The number of cells in a row, once it is known. */
  width?: number;
}

export interface TextRecord {
  /** Unquoted and trimmed. */
  cells: string[];
  /** Where the next record starts. */
  end: number;
  /** How many lines it covers. */
  lines: number;
  /** `stray`: its quotes were taken as text. `doubtful`: they enclose what look like rows. */
  quoting?: 'stray' | 'doubtful';
}

let parseCsv: typeof parse | undefined;

/** Loads the CSV library if `block` needs it. Await this before splitting the block. */
export async function prepareFor(block: Buffer): Promise<void> {
  if (!parseCsv && block.includes(QUOTE)) parseCsv = (await import('csv-parse/sync')).parse;
}

/**
 * Splits the record at `start` of a block of whole lines. Undefined if it runs on into the next
 * block, which cannot happen in the `last` one.
 */
export function splitRecord(
  block: Buffer,
  start: number,
  last: boolean,
  { delimiter, quotes, width }: Syntax,
): TextRecord | undefined {
  const text = decodeText(block, start, endOfLine(block, start));
  const line = { end: nextLine(block, start), lines: 1 };
  if (quotes === false || !text.includes('"')) return { ...line, cells: split(text, delimiter) };
  if (delimiter === ' ') return { ...line, cells: splitQuotedWords(text) };

  const end = endOfQuotedRecord(block, start, delimiter.charCodeAt(0));
  if (end === 'open' && !last) return undefined;
  const literal: TextRecord = { ...line, cells: split(text, delimiter), quoting: 'stray' };
  if (typeof end !== 'number') return literal;
  const whole = decodeText(block, start, end);
  const cells = splitQuoted(whole, delimiter);
  if (!cells) return literal;

  const lines = whole.split(/\r\n?|\n/);
  const quoted = { cells, end: nextLine(block, end), lines: lines.length };
  if (quotes || lines.length === 1 || literal.cells.length !== width) return quoted;
  // Two stray quotes can pair up across lines and swallow the rows between them.
  const closing = split(lines[lines.length - 1], delimiter);
  if (closing.length !== width || !closing.some(isNumber)) return quoted;
  return cells.length === width ? { ...quoted, quoting: 'doubtful' } : literal;
}

/** Splits one line, with quotes as ordinary text. */
export function split(text: string, delimiter: string): string[] {
  if (delimiter === ' ') return text.trim().split(/[ \t]+/);
  return text.split(delimiter).map((cell) => cell.trim());
}

export function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell) => cell === '');
}

function splitQuoted(text: string, delimiter: string): string[] | undefined {
  if (!parseCsv) throw new Error('prepareFor must run before a block with quotes is split');
  try {
    const records = parseCsv(text, { delimiter, trim: true, relax_quotes: true });
    return records.length === 1 ? records[0].map((cell) => cell.trim()) : undefined;
  } catch {
    return undefined;
  }
}

// The library has no delimiter that stands for a run of blanks.
function splitQuotedWords(text: string): string[] {
  const words = text.trim().matchAll(/"([^"]*(?:""[^"]*)*)"(?![^ \t])|[^ \t]+/g);
  return Array.from(words, ([word, quoted]) => quoted?.replaceAll('""', '"').trim() ?? word);
}

/** The position of the first line end outside quotes. */
function endOfQuotedRecord(
  block: Buffer,
  start: number,
  delimiter: number,
): number | 'open' | 'malformed' {
  const isPadding = (byte: number): boolean =>
    (byte === SPACE || byte === TAB) && byte !== delimiter;
  const endsCell = (byte: number): boolean => byte === delimiter || byte === LF || byte === CR;
  for (let at = start; ; at++) {
    while (isPadding(block[at])) at++;
    if (block[at] === QUOTE) {
      for (at++; block[at] !== QUOTE || block[++at] === QUOTE; at++) {
        if (at >= block.length) return 'open';
        if (at - start > MAX_QUOTED_BYTES && (block[at] === LF || block[at] === CR)) {
          return 'malformed';
        }
      }
      while (isPadding(block[at])) at++;
      if (!endsCell(block[at])) return 'malformed';
    }
    while (!endsCell(block[at])) at++;
    if (block[at] !== delimiter) return at;
  }
}
