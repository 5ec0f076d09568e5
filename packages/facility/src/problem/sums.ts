export function sumAt(values: Float64Array, indices: Uint32Array): number {
  let sum = 0;
  for (let at = 0; at < indices.length; at++) sum += values[indices[at]];
  return sum;
}

/** Added up in runs, which keeps the rounding error near that of a few thousand terms. */
export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let from = 0; from < values.length; from += 1024) {
    let run = 0;
    for (let at = from; at < Math.min(values.length, from + 1024); at++) run += values[at];
    sum += run;
  }
  return sum;
}
