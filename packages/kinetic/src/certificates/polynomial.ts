// Polynomials as arrays of coefficients, the constant first.

export function evaluate(coefficients: readonly number[], t: number): number {
  let value = 0;
  for (let m = coefficients.length - 1; m >= 0; m--) value = value * t + coefficients[m];
  return value;
}

/**
 * The first time from `from` on at which `sign` times the polynomial is above `level`, or Infinity.
 * A polynomial that only touches the level never gets above it.
 */
export function firstAbove(
  coefficients: readonly number[],
  sign: number,
  level: number,
  from: number,
): number {
  if (sign * evaluate(coefficients, from) > level) return from;
  const degree = degreeOf(coefficients);
  if (degree === 0) return Infinity;
  const c = sign * coefficients[0] - level;
  const b = sign * coefficients[1];
  if (degree === 1) return b > 0 ? Math.max(from, -c / b) : Infinity;
  if (degree === 2) {
    const a = sign * coefficients[2];
    const discriminant = b * b - 4 * a * c;
    if (discriminant <= 0) return a > 0 ? Math.max(from, -b / (2 * a)) : Infinity;
    // The root where it rises, in whichever form subtracts no near-equal numbers.
    const root = Math.sqrt(discriminant);
    const rising = b > 0 ? (-2 * c) / (b + root) : (root - b) / (2 * a);
    return a < 0 && from >= -b / (2 * a) ? Infinity : Math.max(from, rising);
  }
  const excess = coefficients.slice(0, degree + 1).map((x, m) => (m === 0 ? c : sign * x));
  return signChanges(excess, from)[0] ?? Infinity;
}

function degreeOf(coefficients: readonly number[]): number {
  let degree = coefficients.length - 1;
  while (degree > 0 && coefficients[degree] === 0) degree--;
  return degree;
}

/**
 * The times after `from` at which it starts or stops being positive, in order. Between two turning
 * points it is monotone, so each stretch holds at most one, and bisection cannot miss it.
 */
function signChanges(coefficients: readonly number[], from: number): number[] {
  const degree = coefficients.length - 1;
  if (degree === 0) return [];
  const slope = coefficients.slice(1).map((x, m) => (m + 1) * x);
  // Fujiwara's bound on all roots.
  const sizes = coefficients
    .slice(0, degree)
    .map((x, m) => Math.abs(x / coefficients[degree]) ** (1 / (degree - m)));
  const end = Math.min(1e40, 2.5 * Math.max(...sizes) + Number.MIN_VALUE ** (1 / (degree + 1)));
  const positive = (t: number): boolean => evaluate(coefficients, t) > 0;
  const changes: number[] = [];
  let low = from;
  for (const stop of [...signChanges(slope, from), end]) {
    if (stop <= low) continue;
    const before = positive(low);
    if (positive(stop) !== before) {
      let high = stop;
      for (
        let middle;
        (middle = low / 2 + high / 2) > low && middle < high && high - low > 1e-16 * high;
      ) {
        if (positive(middle) === before) low = middle;
        else high = middle;
      }
      changes.push(high);
    }
    low = stop;
  }
  return changes;
}
