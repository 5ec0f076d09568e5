// Cuts Arrow's stream and file forms into their messages, so that the library, which decodes only
// what is in memory, can be given one batch at a time.
import { ByteReader } from '../../bytes/byte-reader.js';
import { checkPiece, randomAccess } from '../../bytes/random-access.js';
import type { Input } from '../../cells/cell-source.js';
import { InputError } from '../../input-error.js';
import { checkBatch, checkSchema } from './bounds.js';
import { field, follow, int64, items } from './flatbuffer.js';

export const SCHEMA = 1;
export const DICTIONARY = 2;
export const RECORDS = 3;

export interface Message {
  type: number;
  /** The whole message, as a stream has it. */
  bytes: Buffer;
  /** For a dictionary: which it is, and whether it adds to the last one of that id. */
  dictionary?: { id: number; delta: boolean };
}

const CONTINUATION = -1;
const BLOCK_BYTES = 24;

export function messagesOf(input: Input): AsyncGenerator<Message> {
  return input.head[0] === 0xff ? ofStream(input) : ofFile(input);
}

async function* ofStream({ chunks, file }: Input): AsyncGenerator<Message> {
  const reader = new ByteReader(chunks);
  const take = async (length: number): Promise<Buffer> => {
    checkPiece(length, file);
    const bytes = await reader.take(length);
    if (bytes.length < length) throw new InputError({ file }, 'the Arrow stream is cut short');
    return bytes;
  };
  for (let first; (first = await reader.take(1)).length > 0;) {
    const prefix = Buffer.concat([first, await take(7)]);
    if (prefix.readInt32LE(0) !== CONTINUATION) throw new Error('a message has no start mark');
    const metadata = await take(prefix.readInt32LE(4));
    if (metadata.length === 0) break;
    const body = await take(int64(metadata, field(metadata, follow(metadata, 0), 3)));
    yield describe(Buffer.concat([prefix, metadata, body]));
  }
  if ((await reader.take(1)).length > 0) {
    throw new InputError({ file }, 'more follows the end of the Arrow stream');
  }
}

/** By the footer, since writers differ in what they put between the messages. */
async function* ofFile(input: Input): AsyncGenerator<Message> {
  const data = await randomAccess(input);
  const end = data.read(data.size - 10, 10);
  if (end.toString('latin1', 4) !== 'ARROW1') {
    throw new InputError({ file: input.file }, 'the Arrow file is cut short');
  }
  const footer = data.read(data.size - 10 - end.readInt32LE(0), end.readInt32LE(0));
  const root = follow(footer, 0);
  yield describe(schemaMessage(footer, root));
  // The footer lists each type of message in the field of that number.
  for (const type of [DICTIONARY, RECORDS]) {
    for (const at of items(footer, root, type, BLOCK_BYTES)) {
      const length = footer.readInt32LE(at + 8) + int64(footer, at + 16);
      const message = describe(data.read(int64(footer, at), length));
      if (message.type !== type) throw new Error('the footer points to the wrong kind of message');
      yield message;
    }
  }
}

/** A message whose header points at the schema inside a copy of the footer. */
function schemaMessage(footer: Buffer, root: number): Buffer {
  const [version, schema] = [0, 1].map((index) => field(footer, root, index));
  if (schema === undefined) throw new Error('there is no schema');
  const table = Buffer.alloc(32);
  table.writeUInt32LE(16, 0);
  // The vtable: its own size, the table's, and the places of version, header type and header.
  [10, 12, 8, 10, 4].forEach((value, i) => table.writeUInt16LE(value, 4 + 2 * i));
  table.writeInt32LE(12, 16);
  table.writeUInt32LE(table.length - 20 + follow(footer, schema), 20);
  table.writeInt16LE(version === undefined ? 0 : footer.readInt16LE(version), 24);
  table[26] = SCHEMA;
  const prefix = Buffer.alloc(8, 0xff);
  prefix.writeInt32LE(table.length + footer.length, 4);
  return Buffer.concat([prefix, table, footer]);
}

function describe(bytes: Buffer): Message {
  const start = bytes.readInt32LE(0) === CONTINUATION ? 8 : 4;
  const end = start + bytes.readUInt32LE(start - 4);
  const metadata = bytes.subarray(start, end);
  const root = follow(metadata, 0);
  const [typeAt, headerAt] = [1, 2].map((index) => field(metadata, root, index));
  if (typeAt === undefined || headerAt === undefined) throw new Error('a message is empty');
  const type = metadata.readUInt8(typeAt);
  const header = follow(metadata, headerAt);
  const bodyLength = int64(metadata, field(metadata, root, 3));
  const body = bytes.subarray(end, end + bodyLength);
  bytes = bytes.subarray(0, end + bodyLength);
  items(metadata, root, 4, 4);
  if (type === SCHEMA) checkSchema(metadata, header);
  if (type === RECORDS) checkBatch(metadata, header, body);
  if (type !== DICTIONARY) return { type, bytes };
  checkBatch(metadata, follow(metadata, field(metadata, header, 1) ?? -1), body);
  const deltaAt = field(metadata, header, 2);
  const delta = deltaAt !== undefined && metadata[deltaAt] !== 0;
  return { type, bytes, dictionary: { id: int64(metadata, field(metadata, header, 0)), delta } };
}
