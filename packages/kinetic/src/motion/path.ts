/** An expansion from `Trajectory.at`: the position, and then the coefficients of each power of time. */
export type Path = readonly number[];

export function distance(a: Path, b: Path, dims: number): number {
  let sum = 0;
  for (let d = 0; d < dims; d++) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return Math.sqrt(sum);
}

/** The half side of the smallest cube around one that holds the other. */
export function cubeDistance(a: Path, b: Path, dims: number): number {
  let most = 0;
  for (let d = 0; d < dims; d++) most = Math.max(most, Math.abs(a[d] - b[d]));
  return most;
}

/** Writes the lowest and highest value of each coordinate until `duration` has passed, with a margin. */
export function sweep(path: Path, dims: number, duration: number, box: Float64Array): void {
  for (let d = 0; d < dims; d++) {
    let low = path[d];
    let high = path[d];
    for (let at = dims + d, power = duration; at < path.length; at += dims, power *= duration) {
      if (path[at] < 0) low += path[at] * power;
      else if (path[at] > 0) high += path[at] * power;
    }
    const margin = 1e-15 * path.length * Math.max(Math.abs(low), Math.abs(high));
    box[2 * d] = low - margin;
    box[2 * d + 1] = high + margin;
  }
}
