const ZERO = 48;
const MINUS = 45;
const PLUS = 43;
const LOWER_E = 101;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

/**
 * Reads the plain number at `start` into `out[slot]`, to the same bits as `Number()`. Returns
 * where it ends, or -1 if there is none. `mark` is the byte of the decimal mark.
 */
export function scanNumber(
  bytes: Buffer,
  start: number,
  mark: number,
  out: Float64Array,
  slot: number,
): number {
  let at = start;
  let byte = bytes[at];
  const negative = byte === MINUS;
  if (negative || byte === PLUS) byte = bytes[++at];
  const first = at;
  let value = 0;
  for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
  let exponent = 0;
  if (byte === mark) {
    const fraction = ++at;
    for (byte = bytes[at]; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) {
      value = value * 10 + (byte - ZERO);
    }
    exponent = fraction - at;
    if (at === first + 1) return -1;
  } else if (at === first) return -1;

  const digitsEnd = at;
  if ((byte | 32) === LOWER_E) {
    byte = bytes[++at];
    const sign = byte === MINUS ? -1 : 1;
    if (byte === MINUS || byte === PLUS) byte = bytes[++at];
    const from = at;
    let power = 0;
    for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) power = power * 10 + (byte - ZERO);
    if (at === from) return -1;
    exponent += sign * power;
  }

  if (value > Number.MAX_SAFE_INTEGER || exponent < -22 || exponent > 22) {
    value = scaleLongDigits(bytes, first, digitsEnd, exponent);
    if (Number.isNaN(value)) value = Number(bytes.toString('latin1', first, at).replace(',', '.'));
  } else if (exponent !== 0) {
    // Both operands are exact, so the one rounding is the right one.
    value = exponent < 0 ? value / POWERS[-exponent] : value * POWERS[exponent];
  }
  out[slot] = negative ? -value : value;
  return at;
}

/**
 * The 16 to 19 digits with which programs print doubles, times 10^exponent, in double-double
 * arithmetic. NaN where that cannot prove the rounding, and for anything longer.
 */
function scaleLongDigits(bytes: Buffer, start: number, end: number, exponent: number): number {
  if (exponent > 0 || exponent < -22) return NaN;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0) continue;
    if (head < 1e14) head = head * 10 + digit;
    else if (++tailDigits > 4) return NaN;
    else tail = tail * 10 + digit;
  }
  const high = head * POWERS[tailDigits];
  const low = productError(head, POWERS[tailDigits]) + tail;
  const divisor = POWERS[-exponent];
  const quotient = high / divisor;
  const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
  const rounded = quotient + correction * (1 + 1e-12);
  return rounded === quotient + correction * (1 - 1e-12) ? rounded : NaN;
}

/** What rounding takes from `a * b`, exactly (Dekker's product). */
function productError(a: number, b: number): number {
  const aSplit = a * (2 ** 27 + 1);
  const bSplit = b * (2 ** 27 + 1);
  const aHigh = aSplit - (aSplit - a);
  const bHigh = bSplit - (bSplit - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
