// Standardised columns: each less its mean, and divided by its standard deviation.
import type { Float64Points } from '@facloc/core';

export interface Scale {
  mean: number[];
  /** 1 for a constant column. */
  deviation: number[];
}

/** The points in standard units. Without a scale, they stay as they are. */
export function standardised(points: Float64Points, scale: Scale | undefined): Float64Points {
  if (!scale) return points;
  const { data, dims } = points;
  const { mean, deviation } = scale;
  const scaled = new Float64Array(data.length);
  for (let at = 0; at < data.length; at += dims) {
    for (let d = 0; d < dims; d++) scaled[at + d] = (data[at + d] - mean[d]) / deviation[d];
  }
  return { data: scaled, dims };
}

/** Measures weighted rows one by one (West's update), so that batches make no difference. */
export class ScaleMeter {
  readonly #mean: Float64Array;
  readonly #squares: Float64Array;
  #total = 0;

  constructor(dims: number) {
    this.#mean = new Float64Array(dims);
    this.#squares = new Float64Array(dims);
  }

  add({ data, dims }: Float64Points, weights?: ArrayLike<number>): this {
    const [mean, squares] = [this.#mean, this.#squares];
    if (dims !== mean.length)
      throw new RangeError(`points must have ${mean.length} dims, got ${dims}`);
    let total = this.#total;
    for (let row = 0; row < data.length / dims; row++) {
      const weight = weights?.[row] ?? 1;
      if (weight === 0) continue;
      const share = weight / (total + weight);
      for (let d = 0; d < dims; d++) {
        const step = data[row * dims + d] - mean[d];
        mean[d] += share * step;
        squares[d] += total * share * step * step;
      }
      total += weight;
    }
    this.#total = total;
    return this;
  }

  /** The indices of the columns that have had only one value. */
  get constant(): number[] {
    return [...this.#squares.keys()].filter((d) => this.#squares[d] / this.#total === 0);
  }

  get scale(): Scale {
    const deviation = Array.from(this.#squares, (sum) => Math.sqrt(sum / this.#total) || 1);
    return { mean: [...this.#mean], deviation };
  }
}

/** The way back from `standardised`. */
export function inOriginalUnits(points: Float64Points, scale: Scale | undefined): Float64Points {
  if (!scale) return points;
  const { dims } = points;
  const data = points.data.map((value, at) => {
    const mean = scale.mean[at % dims];
    const original = mean + value * scale.deviation[at % dims];
    // The way there and back leaves rounding noise where a centre is 0.
    return Math.abs(original) < 4 * Number.EPSILON * Math.abs(mean) ? 0 : original;
  });
  return { data, dims };
}
