// .fvecs, .ivecs and .bvecs: each vector is its length as an int32, and then its values.
import { ByteReader } from '../../bytes/byte-reader.js';
import { peek } from '../../bytes/byte-source.js';
import {
  lookAhead,
  numberedBlock,
  type Block,
  type CellSource,
  type Input,
} from '../../cells/cell-source.js';
import { InputError } from '../../input-error.js';
import { dtypeOf, readStrided, type Dtype } from '../npy/dtype.js';

const TYPES = { f: '<f4', i: '<i4', b: '|u1' };
const BLOCK_BYTES = 1 << 20;
const JUDGED_VECTORS = 8;

export async function open({ head, chunks, file }: Input): Promise<CellSource> {
  const dims = head.readUInt32LE(0);
  const start = await peek(chunks, JUDGED_VECTORS * (4 + 4 * dims));
  const named = /\.([fib])vecs(\.gz)?$/i.exec(file)?.[1].toLowerCase();
  const letter = (named as keyof typeof TYPES | undefined) ?? letterOf(start.head, dims);
  if (!letter) throw new InputError({ file }, 'this is binary data of no known format');
  const type = dtypeOf(TYPES[letter]) as Dtype;
  const stride = 4 + dims * type.size;
  const reader = new ByteReader(start.chunks);

  async function* blocks(): AsyncGenerator<Block> {
    const step = Math.ceil(BLOCK_BYTES / stride);
    for (let done = 0; ; done += step) {
      const bytes = await reader.take(step * stride);
      if (bytes.length === 0) return;
      for (let at = 0; at < bytes.length; at += stride) {
        const length = at + 4 <= bytes.length ? bytes.readInt32LE(at) : dims;
        if (length === dims && at + stride <= bytes.length) continue;
        throw new InputError(
          { file, unit: 'row', line: done + at / stride + 1 },
          length === dims
            ? 'the file is cut short'
            : `this vector declares ${length} values, but those before it have ${dims}`,
        );
      }
      const count = bytes.length / stride;
      yield numberedBlock(done, count, (d) =>
        readStrided(bytes, type, 4 + d * type.size, stride, count),
      );
    }
  }
  const names = new Array<undefined>(dims).fill(undefined);
  return { unit: 'row', names, typed: true, ...(await lookAhead(blocks())) };
}

/** By where the length repeats. Small integers, taken as floats, would all be subnormal. */
function letterOf(head: Buffer, dims: number): keyof typeof TYPES | undefined {
  const repeats = (stride: number): boolean => {
    for (let at = stride; at + 4 <= head.length; at += stride) {
      if (head.readUInt32LE(at) !== dims) return false;
    }
    return head.length === stride || head.length >= stride + 4;
  };
  if (repeats(4 + dims) && head.length > 4 + dims) return 'b';
  if (!repeats(4 + 4 * dims)) return undefined;
  let [floats, integers] = [0, 0];
  for (let word = 0; 4 * word + 4 <= head.length; word++) {
    const value = head.readInt32LE(4 * word);
    if (word % (dims + 1) === 0 || value === 0) continue;
    if (Math.abs(value) < 2 ** 23) integers++;
    else floats++;
  }
  return integers > floats ? 'i' : 'f';
}
