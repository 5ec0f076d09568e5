// NumPy's types, such as '<f8' or '|u1'.
import { bytesText, dateText, timestampText } from '../../cells/cell-text.js';

export interface Dtype {
  /** In bytes. */
  size: number;
  read(view: DataView, at: number): unknown;
}

type Reader = (view: DataView, at: number, little: boolean) => number | bigint;

const NUMBERS: Record<string, Reader | undefined> = {
  b1: (view, at) => (view.getUint8(at) ? 1 : 0),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => narrow(view.getBigInt64(at, little)),
  u8: (view, at, little) => narrow(view.getBigUint64(at, little)),
  f2: (view, at, little) => float16(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

const PER_SECOND: Record<string, number | undefined> = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };
const NOT_A_TIME = -(2n ** 63n);

/** The type, or what to say of it if it cannot be read. */
export function dtypeOf(descr: string): Dtype | string {
  const [, order, kind = '', digits = '', unit = ''] =
    /^([<>|=]?)([a-zA-Z])(\d{0,5})(?:\[(\w+)\])?$/.exec(descr) ?? [];
  const little = order !== '>';
  const size = Number(digits);
  const number = NUMBERS[kind + digits];
  if (number) return { size, read: (view, at) => number(view, at, little) };
  const perSecond = PER_SECOND[unit];
  if (kind === 'M' && size === 8 && (perSecond || unit === 'D')) {
    const read: Dtype['read'] = (view, at) => {
      const ticks = view.getBigInt64(at, little);
      if (ticks === NOT_A_TIME) return null;
      return perSecond ? timestampText(ticks, perSecond) : dateText(Number(ticks));
    };
    return { size, read };
  }
  if (kind === 'S' && size > 0) {
    const read: Dtype['read'] = (view, at) => {
      const bytes = new Uint8Array(view.buffer, view.byteOffset + at, size);
      return bytesText(bytes.subarray(0, bytes.findLastIndex(Boolean) + 1));
    };
    return { size, read };
  }
  if (kind === 'U' && size > 0) {
    return { size: 4 * size, read: (view, at) => utf32(view, at, size, little) };
  }
  if (kind === 'O') return 'Python objects; convert it with .astype(float)';
  if (kind === 'c') return 'complex numbers; save their real and imaginary parts as columns';
  if (kind === 'f' && size > 8) {
    return 'long doubles, whose layout differs between machines; convert it with .astype(float)';
  }
  return `values of the type ${JSON.stringify(descr.slice(0, 40))}, which is not supported`;
}

/** `count` values, `stride` bytes apart. */
export function readStrided(
  bytes: Buffer,
  { read }: Dtype,
  start: number,
  stride: number,
  count: number,
): unknown[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const cells = new Array<unknown>(count);
  for (let i = 0; i < count; i++) cells[i] = read(view, start + i * stride);
  return cells;
}

/** Stays a bigint only where a double would lose digits, as it would of an id. */
function narrow(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

function float16(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function utf32(view: DataView, at: number, length: number, little: boolean): string {
  let text = '';
  for (let i = 0; i < length; i++) {
    const code = view.getUint32(at + 4 * i, little);
    if (code > 0) text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}
