/** The result of `work`, and the seconds that it took. */
export function timed<T>(work: () => T): { value: T; seconds: number } {
  const start = performance.now();
  const value = work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

/** 0, 1, … up to `count - 1`. */
export function seeds(count: number): number[] {
  return Array.from({ length: count }, (_, seed) => seed);
}
