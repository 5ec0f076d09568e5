// Merges clients into cells: nodes of their k-d order, chosen so that each causes the same error.
import { LEAF, type Source } from '@facloc/core/internal';
import type { Workspace } from '../solver/workspace.js';
import type { Cloud } from './point-tree.js';

export interface Cells {
  /** The centroid and the demand of each cell. */
  cloud: Cloud;
  demand: Float64Array;
  cellOf: Uint32Array;
}

/** The threshold of a cut is a quantile of about this many nodes. */
const SAMPLE = 8192;

/**
 * Node 1 holds the first `size` clients, and node `v` is halved into `2v` and `2v + 1`. Moving
 * clients to their centroid changes a cost by nothing in the first order. What is left is about the
 * cost times (spread ÷ radius)², which is taken as the node's error.
 */
export class CellTree {
  private readonly size: number;
  private readonly errors: Float64Array;
  /** The errors, in rising order, of every `stride`-th node that has demand in both halves. */
  private readonly sample: Float64Array;
  private readonly stride: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly source: Source,
    radii: Float64Array,
  ) {
    const { dims, values, demand, exponent, scale } = source;
    const size = (this.size = LEAF * source.firstLeaf);
    const errors = (this.errors = workspace.floats(size));
    const stride = (this.stride = Math.ceil(demand.length / SAMPLE));
    const sample: number[] = [];
    // A stack of finished nodes: demand, demand × radius, squared deviations, and the centroid.
    const width = 3 + dims;
    const stack = new Float64Array(width * (Math.log2(size) + 2));
    for (let j = 0, top = 0; j < size; j++, top += width) {
      stack[top] = j < demand.length ? demand[j] : 0;
      if (stack[top] > 0) {
        stack[top + 1] = demand[j] * radii[j];
        stack[top + 2] = 0;
        for (let d = 0, at = coordinateOf(j, dims); d < dims; d++, at += LEAF)
          stack[top + 3 + d] = values[at];
      }
      for (let node = size + j; node > 1 && node & 1; node >>= 1, top -= width) {
        const left = top - width;
        const parent = node >> 1;
        if (node < size) errors[parent] = Math.max(errors[node - 1], errors[node]);
        if (stack[top] === 0) continue;
        if (stack[left] === 0) {
          for (let at = 0; at < width; at++) stack[left + at] = stack[top + at];
          continue;
        }
        const weight = stack[left] + stack[top];
        const share = stack[top] / weight;
        let apart = 0;
        for (let d = 3; d < width; d++) {
          const step = stack[top + d] - stack[left + d];
          stack[left + d] += share * step;
          apart += step * step;
        }
        const squares = (stack[left + 2] += stack[top + 2] + stack[left] * share * apart);
        const paid = (stack[left + 1] += stack[top + 1]) / weight;
        stack[left] = weight;
        if (squares > 0) {
          const radius = Math.max(
            Math.sqrt(squares / weight),
            exponent === 1 ? paid : paid ** (1 / exponent) / scale,
          );
          const error =
            exponent === 1
              ? squares / radius
              : (squares / radius / radius) * exponent * (radius * scale) ** exponent;
          errors[parent] = Math.max(errors[parent], error, Number.MIN_VALUE);
        }
        // Scrambled, so that the sample is out of step with the levels of the tree.
        if ((Math.imul(parent, 0x9e3779b1) >>> 8) % stride === 0) sample.push(errors[parent]);
      }
    }
    this.sample = Float64Array.from(sample).sort();
    workspace.charge(size * (20 + 3 * dims));
  }

  /** The error of about `count` cells. */
  errorAt(count: number): number {
    const { errors, size } = this;
    const threshold = this.thresholdFor(count);
    const below = (node: number): number =>
      node >= size
        ? 0
        : errors[node] <= threshold
          ? errors[node]
          : below(2 * node) + below(2 * node + 1);
    this.workspace.charge(10 * count);
    return below(1);
  }

  private thresholdFor(count: number): number {
    return this.sample[this.sample.length - 1 - Math.floor(count / this.stride)] ?? 0;
  }

  /** About `count` cells. */
  cut(count: number): Cells {
    const { workspace, errors, size } = this;
    const { dims, values, demand } = this.source;
    const threshold = this.thresholdFor(count);
    const cellOf = workspace.words(demand.length);
    const points = workspace.take(Float64Array, demand.length * dims);
    const weights = workspace.take(Float64Array, demand.length);
    let cells = 0;
    for (let from = 0; from < demand.length;) {
      // The largest node that begins here, and then its first halves.
      let length = from === 0 ? size : from & -from;
      while (length > 1 && errors[(size + from) / length] > threshold) length >>= 1;
      let weight = 0;
      for (let j = from; j < Math.min(demand.length, from + length); j++) {
        if (demand[j] === 0) continue;
        // A running mean, which is exact for copies of one point and precise at a large offset.
        const share = demand[j] / (weight + demand[j]);
        for (
          let d = cells * dims, at = coordinateOf(j, dims);
          d < (cells + 1) * dims;
          d++, at += LEAF
        )
          points[d] = weight === 0 ? values[at] : points[d] + share * (values[at] - points[d]);
        weight += demand[j];
        cellOf[j] = cells;
      }
      if (weight > 0) weights[cells++] = weight;
      from += length;
    }
    workspace.charge(demand.length * (8 + 2 * dims));
    return { cloud: { points, dims }, demand: weights.subarray(0, cells), cellOf };
  }
}

/** Where a client's first coordinate stands in `Source.values`. */
function coordinateOf(client: number, dims: number): number {
  const lane = client % LEAF;
  return (client - lane) * dims + lane;
}
