// The fields inside an envelope. A number is a little-endian float64; text is its length in bytes,
// as a number, and then UTF-8.
import { damaged } from './envelope.js';

export type Field = number | string | Float64Array | Uint8Array;

/** Arrays are written without their length, which earlier fields must imply. */
export function writePayload(fields: readonly Field[]): Uint8Array {
  const parts = fields.flatMap((field): (Float64Array | Uint8Array)[] => {
    if (typeof field === 'number') return [Float64Array.of(field)];
    if (typeof field !== 'string') return [field];
    const text = new TextEncoder().encode(field);
    return [Float64Array.of(text.length), text];
  });
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const part of parts) {
    if (part.BYTES_PER_ELEMENT === 1) bytes.set(part, at);
    else for (let i = 0; i < part.length; i++) view.setFloat64(at + 8 * i, part[i], true);
    at += part.byteLength;
  }
  return bytes;
}

/** Reads fields in order. It checks each before allocating, and names the one that is wrong. */
export class PayloadReader {
  private at = 0;

  constructor(
    private readonly payload: Uint8Array,
    readonly version = 1,
  ) {}

  bytes(name: string, length: number): Uint8Array {
    if (length > this.payload.length - this.at) throw damaged(`it ends within ${name}`);
    return this.payload.subarray(this.at, (this.at += length));
  }

  numbers(name: string, count: number, min: number, max: number): Float64Array {
    const { buffer, byteOffset, length } = this.bytes(name, 8 * count);
    const view = new DataView(buffer, byteOffset, length);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      values[i] = view.getFloat64(8 * i, true);
      if (!(values[i] >= min && values[i] <= max)) throw damaged(`${name} cannot be ${values[i]}`);
    }
    return values;
  }

  number(name: string, min: number, max: number = Number.MAX_VALUE): number {
    return this.numbers(name, 1, min, max)[0];
  }

  integer(name: string, min: number, max: number = Number.MAX_SAFE_INTEGER): number {
    const value = this.number(name, min, max);
    if (!Number.isInteger(value)) throw damaged(`${name} cannot be ${value}`);
    return value;
  }

  text(name: string): string {
    // A leading U+FEFF is part of the text, and would otherwise be dropped.
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(
      this.bytes(name, this.integer(name, 0)),
    );
  }

  end(): void {
    if (this.at < this.payload.length) throw damaged('it goes on past its last field');
  }
}
