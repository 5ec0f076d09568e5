// NumPy's .npy, versions 1 to 3: a matrix with a row for each point, a vector, or records.
import { statSync } from 'node:fs';
import { ByteReader } from '../../bytes/byte-reader.js';
import { randomAccess } from '../../bytes/random-access.js';
import {
  lookAhead,
  numberedBlock,
  type Block,
  type CellSource,
  type Input,
} from '../../cells/cell-source.js';
import { checkWidth } from '../../cells/fields.js';
import { InputError } from '../../input-error.js';
import { MAX_LINE_BYTES } from '../text/lines.js';
import { dtypeOf, readStrided, type Dtype } from './dtype.js';

const MAX_HEADER_BYTES = 1 << 20;
const BLOCK_BYTES = 1 << 20;
/** Each column of a block is a read of its own, so these blocks are larger. */
const COLUMN_BLOCK_BYTES = 1 << 23;

interface Header {
  /** Where the data starts. */
  start: number;
  rows: number;
  rowBytes: number;
  columns: { name?: string; type: Dtype; offset: number }[];
  byColumn: boolean;
}

export async function open(input: Input): Promise<CellSource> {
  const reader = new ByteReader(input.chunks);
  const header = await readHeader(reader, input.file);
  if (input.path !== undefined) checkSize(statSync(input.path).size, header, input.file);
  const stream = header.byColumn ? byColumn(reader, header, input) : byRow(reader, header, input);
  const names = header.columns.map(({ name }) => name);
  return { unit: 'row', names, typed: true, ...(await lookAhead(stream)) };
}

async function* byRow(reader: ByteReader, header: Header, { file }: Input): AsyncGenerator<Block> {
  const { start, rows, rowBytes, columns } = header;
  const step = Math.ceil(BLOCK_BYTES / rowBytes);
  for (let done = 0; done < rows; done += step) {
    const count = Math.min(step, rows - done);
    const bytes = await reader.take(count * rowBytes);
    if (bytes.length < count * rowBytes) {
      checkSize(start + done * rowBytes + bytes.length, header, file);
    }
    yield numberedBlock(done, count, (key) =>
      readStrided(bytes, columns[key].type, columns[key].offset, rowBytes, count),
    );
  }
  checkSize(start + rows * rowBytes + (await reader.take(1)).length, header, file);
}

async function* byColumn(reader: ByteReader, header: Header, input: Input): AsyncGenerator<Block> {
  const { start, rows, rowBytes, columns } = header;
  async function* rest(): Input['chunks'] {
    for (let bytes; (bytes = await reader.take(BLOCK_BYTES)).length > 0;) yield bytes;
  }
  const data = await randomAccess({ ...input, chunks: rest() });
  // A copy holds only what follows the header.
  const base = input.path === undefined ? 0 : start;
  checkSize(data.size - base + start, header, input.file);
  const step = Math.ceil(Math.min(COLUMN_BLOCK_BYTES, BLOCK_BYTES * columns.length) / rowBytes);
  for (let done = 0; done < rows; done += step) {
    const count = Math.min(step, rows - done);
    yield numberedBlock(done, count, (key) => {
      const { type, offset } = columns[key];
      const bytes = data.read(base + offset * rows + done * type.size, count * type.size);
      return readStrided(bytes, type, 0, type.size, count);
    });
  }
}

function checkSize(size: number, { start, rows, rowBytes }: Header, file: string): void {
  if (size === start + rows * rowBytes) return;
  const found = Math.floor((size - start) / rowBytes);
  throw new InputError(
    { file },
    found < rows
      ? `the file is cut short: it declares ${rows} rows, and has the bytes of ${found}`
      : 'more follows the array; save each array in a file of its own',
  );
}

async function readHeader(reader: ByteReader, file: string): Promise<Header> {
  const refuse = (problem: string): never => {
    throw new InputError({ file }, problem);
  };
  const take = async (length: number): Promise<Buffer> => {
    const bytes = await reader.take(length);
    return bytes.length === length ? bytes : refuse('the .npy header is cut short');
  };
  const version = (await take(8))[6];
  if (version < 1 || version > 3) refuse(`this is .npy version ${version}; 1 to 3 can be read`);
  const width = version === 1 ? 2 : 4;
  const length = (await take(width)).readUIntLE(0, width);
  if (length > MAX_HEADER_BYTES) refuse('the .npy header is longer than the limit of 1 MiB');
  const text = (await take(length)).toString(version === 3 ? 'utf8' : 'latin1');

  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[([^]*)\])/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const sizes = /['"]shape['"]\s*:\s*\(((?: *\d{1,20}L? *,){0,64}(?: *\d{1,20}L?)?) *\)/.exec(text);
  if (!descr || !order || !sizes) return refuse('the .npy header is damaged');
  const shape = sizes[1].match(/\d+/g)?.map(Number) ?? [];
  const records = descr[1] === undefined;
  if (shape.length > (records ? 1 : 2)) {
    refuse(
      `this is a ${shape.length}-D array${records ? ' of records' : ''} (${shape.join(' × ')}), ` +
        'and points need a row each; reshape it, as with a.reshape(len(a), -1)',
    );
  }
  const [rows = 1, dims = 1] = shape;
  checkWidth(dims, file);
  const typeOf = (name: string): Dtype => {
    const type = dtypeOf(name);
    return typeof type === 'string' ? refuse(`the array holds ${type}`) : type;
  };

  const columns: Header['columns'] = [];
  let rowBytes = 0;
  const add = (type: Dtype, name?: string): void => {
    checkWidth(columns.push({ name, type, offset: rowBytes }), file);
    rowBytes += type.size;
  };
  if (records) {
    const fields = recordFields(descr[2]) ?? refuse('the array has nested or damaged records');
    for (const [name, type, count] of fields) {
      if (name === '' && /^\|V\d+$/.test(type)) rowBytes += Number(type.slice(2));
      else if (count === undefined) add(typeOf(type), name);
      else for (let i = 0; i < count; i++) add(typeOf(type), `${name}[${i}]`);
    }
  } else {
    const type = typeOf(descr[1]);
    for (let d = 0; d < dims; d++) add(type);
  }
  if (rows === 0 || columns.length === 0) refuse('there is no data');
  if (rowBytes > MAX_LINE_BYTES) refuse('a row is longer than the limit of 16 MiB');
  const byColumn = order[1] === 'True' && dims > 1;
  return { start: 8 + width + length, rows, rowBytes, columns, byColumn };
}

/** From "('x', '<f8'), ('v', '<f4', (3,))". Undefined for anything more deeply nested. */
function recordFields(list: string): [string, string, number | undefined][] | undefined {
  const field = /\(u?(['"])(.{0,1000}?)\1, '([^']*)'(?:, \((\d+),\))?\)(?:, ?|$)/gy;
  const matches = [...list.matchAll(field)];
  if (matches.reduce((length, [all]) => length + all.length, 0) < list.length) return undefined;
  if (matches.some(([, quote, name]) => name.includes(quote))) return undefined;
  return matches.map(([, , name, type, count]) => [name, type, count ? Number(count) : undefined]);
}
