// The LZ4 frame format, as Arrow uses it. A block may refer back to those before it, which the
// block decoder of the Parquet library does not allow.

const MAGIC = 0x184d2204;

/** Throws unless the frames hold exactly `size` bytes. */
export function decodeLz4Frames(bytes: Uint8Array, size: number): Uint8Array {
  const input = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const output = new Uint8Array(size);
  let [at, filled] = [0, 0];
  while (filled < size) {
    if (input.readUInt32LE(at) !== MAGIC) throw new Error('no LZ4 frame');
    const flags = input[at + 4];
    at += 7 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0);
    for (let word; (word = input.readUInt32LE(at)) !== 0;) {
      const block = input.subarray(at + 4, at + 4 + (word & 0x7fffffff));
      if (word >>> 31) {
        output.set(block, filled);
        filled += block.length;
      } else filled = decodeBlock(block, output, filled);
      at += 4 + block.length + (flags & 16 ? 4 : 0);
    }
    at += flags & 4 ? 8 : 4;
  }
  return output;
}

function decodeBlock(block: Buffer, output: Uint8Array, filled: number): number {
  let at = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) length += block.readUInt8(at);
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || filled + literals > output.length) {
      throw new Error('an LZ4 block overruns');
    }
    for (let i = 0; i < literals; i++) output[filled++] = block[at++];
    if (at === block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    const end = filled + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > filled || end > output.length) {
      throw new Error('an LZ4 match is out of range');
    }
    for (; filled < end; filled++) output[filled] = output[filled - distance];
  }
  return filled;
}
