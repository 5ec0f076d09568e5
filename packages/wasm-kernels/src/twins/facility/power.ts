import { greater, lesser } from './lanes.js';

const MAX_LOG = 900;
const MIN_LOG = -1000;
const MOST = 8.452712498170644e270;

/** Holds one float64, whose bits are read and written. */
let bits: DataView | undefined;

/** `x` to a positive power, to 13 digits at worst. A finite result is cut off at 2^`MAX_LOG`. */
export function power(x: number, exponent: number): number {
  if (x === Infinity) return x;
  const whole = exponent === Math.floor(exponent) && exponent < 1024;
  return lesser(whole ? bySquaring(x, exponent) : byLogarithm(x, exponent), MOST);
}

function bySquaring(x: number, exponent: number): number {
  let result = 1;
  for (; exponent > 1; exponent >>= 1, x *= x) if (exponent & 1) result *= x;
  return result * x;
}

function byLogarithm(x: number, exponent: number): number {
  if (x <= 2.3e-308) return 0;
  bits ??= new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, x);
  // x = 2^binade × mantissa, with the mantissa from 0.75 to 1.5.
  const binade = ((bits.getUint32(0) + (1 << 19)) >>> 20) - 1023;
  bits.setUint32(0, bits.getUint32(0) - (binade << 20));
  const mantissa = bits.getFloat64(0);
  const s = (mantissa - 1) / (mantissa + 1);
  let sum = 0;
  for (let odd = 23; odd > 0; odd -= 2) sum = sum * (s * s) + 2 / Math.LN2 / odd;
  const log = exponent * (binade + s * sum);
  if (log <= MIN_LOG) return 0;

  const cut = lesser(greater(log, MIN_LOG), MAX_LOG + 1);
  const rounded = Math.floor(cut + 0.5);
  const rest = (cut - rounded) * Math.LN2;
  sum = 1;
  for (let term = 13; term > 0; term--) sum = 1 + sum * (rest * (1 / term));
  bits.setUint32(0, (rounded + 1023) << 20);
  bits.setUint32(4, 0);
  return sum * bits.getFloat64(0);
}
