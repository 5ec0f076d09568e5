// Powers from additions and multiplications alone, so that the twin gives the same bits.

/** Far above any cost that matters, and far enough below overflow to be weighted and summed. */
const MAX_LOG: f64 = 900;
const MIN_LOG: f64 = -1000;
const LN2: f64 = 0.6931471805599453;

/** `x` to a positive power, to 13 digits at worst. A finite result is cut off at 2^`MAX_LOG`. */
export function power(x: v128, exponent: f64): v128 {
  const whole = exponent === floor(exponent) && exponent < 1024;
  const result = whole ? bySquaring(x, exponent as i32) : byLogarithm(x, exponent);
  const most = i64x2.splat((1023 + (MAX_LOG as i64)) << 52);
  return v128.bitselect(x, f64x2.pmin(result, most), f64x2.eq(x, f64x2.splat(Infinity)));
}

function bySquaring(x: v128, exponent: i32): v128 {
  let result = f64x2.splat(1);
  for (; exponent > 1; exponent >>= 1, x = f64x2.mul(x, x))
    if (exponent & 1) result = f64x2.mul(result, x);
  return f64x2.mul(result, x);
}

function byLogarithm(x: v128, exponent: f64): v128 {
  const one = f64x2.splat(1);
  // x = 2^binade × mantissa, with the mantissa from 0.75 to 1.5.
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(1 << 51)), 52);
  const mantissa = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const twoTo52 = f64x2.splat(4503599627370496);
  const binade = f64x2.sub(v128.or(biased, twoTo52), f64x2.splat(4503599627370496 + 1023));
  const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const square = f64x2.mul(s, s);
  let sum = f64x2.splat(0);
  for (let odd: f64 = 23; odd > 0; odd -= 2)
    sum = f64x2.add(f64x2.mul(sum, square), f64x2.splat(2 / LN2 / odd));
  const log = f64x2.mul(f64x2.splat(exponent), f64x2.add(binade, f64x2.mul(s, sum)));

  const cut = f64x2.pmin(f64x2.pmax(log, f64x2.splat(MIN_LOG)), f64x2.splat(MAX_LOG + 1));
  const rounded = f64x2.floor(f64x2.add(cut, f64x2.splat(0.5)));
  const rest = f64x2.mul(f64x2.sub(cut, rounded), f64x2.splat(LN2));
  sum = one;
  for (let term: f64 = 13; term > 0; term--)
    sum = f64x2.add(one, f64x2.mul(sum, f64x2.mul(rest, f64x2.splat(1 / term))));
  const twoToRounded = i64x2.shl(f64x2.add(rounded, f64x2.splat(4503599627370496 + 1023)), 52);
  const normal = v128.and(f64x2.gt(log, f64x2.splat(MIN_LOG)), f64x2.gt(x, f64x2.splat(2.3e-308)));
  return v128.and(f64x2.mul(sum, twoToRounded), normal);
}
