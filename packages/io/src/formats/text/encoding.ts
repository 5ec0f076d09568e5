import { isUtf8 } from 'node:buffer';
import { prepend, type Chunks, type Peeked } from '../../bytes/byte-source.js';
import { InputError } from '../../input-error.js';

/** Bytes 0x80 to 0x9f. Node's own decoder reads them as Latin-1 in some releases. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';
const SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/**
 * The text without a byte-order mark, in bytes where ASCII stands for itself. If they are the
 * input's own bytes, `offset` is where they start.
 */
export async function asciiCompatible(
  { head, chunks }: Peeked,
  file: string,
  encoding = 'utf-8',
): Promise<{ chunks: Chunks; offset?: number }> {
  const utf16 = utf16Order(head);
  if (utf16) return { chunks: transcode(chunks, utf16) };
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls > 4 + head.length / 16) {
    throw new InputError({ file }, 'this is binary data, not a text table');
  }
  if (head.toString('latin1', 0, 3) !== '\xef\xbb\xbf') {
    const native = ['utf-8', 'windows-1252'].includes(new TextDecoder(encoding).encoding);
    return native ? { chunks, offset: 0 } : { chunks: transcode(chunks, encoding) };
  }
  const first = await chunks.next();
  return { chunks: first.done ? chunks : prepend([first.value.subarray(3)], chunks), offset: 3 };
}

export const NOT_UTF8 =
  'text that is not UTF-8 is read as Windows-1252, unless an encoding is given';

/** The first bytes as text, well enough to look for ASCII marks in them. */
export function headText(head: Buffer): string {
  return new TextDecoder(utf16Order(head) ?? 'utf-8').decode(head);
}

/** Decodes UTF-8, taking each byte that is not part of it as Windows-1252. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  return bytes.toString('latin1', start, end).replace(SEQUENCE_OR_BYTE, (match) => {
    if (match.length > 1) return Buffer.from(match, 'latin1').toString();
    return WINDOWS_1252[match.charCodeAt(0) - 0x80] ?? match;
  });
}

function utf16Order(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // With no mark, a table still shows itself: most characters are ASCII beside a zero byte.
  const mostlyAscii = (low: number): boolean => {
    let ascii = 0;
    for (let i = 0; i + 1 < head.length; i += 2) {
      if (head[i + 1 - low] === 0 && head[i + low] >= 9 && head[i + low] < 127) ascii++;
    }
    return ascii > 0.75 * (head.length / 2);
  };
  if (mostlyAscii(0)) return 'utf-16le';
  return mostlyAscii(1) ? 'utf-16be' : undefined;
}

async function* transcode(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
