// Bounds the contributions to all sites in a box by one plane. The AssemblyScript explains how.
import type { Source } from '../../kernels/facility/index.js';
import { LEAF } from '../../kernels/facility/sizes.js';
import { greater, lesser, positive } from './lanes.js';
import { leavesAround, squaresTo, toCosts, toDistances } from './tiles.js';

/** Writes the middle of a node's box, and returns its distance to the corners. */
export function centerOn(boxes: Float64Array, node: number, middle: Float64Array): number {
  const dims = middle.length;
  let sum = 0;
  for (let d = 0; d < dims; d++) {
    const low = boxes[2 * dims * node + d];
    const high = boxes[2 * dims * node + dims + d];
    middle[d] = (low + high) / 2;
    const half = greater(high - middle[d], middle[d] - low);
    sum += half * half;
  }
  return Math.sqrt(sum);
}

export class Plane {
  /** Where the next plane is fitted. */
  readonly middle: Float64Array;
  /** What the last one exceeds the truth by at the middle, and the leaves that it took. */
  excess = 0;
  leavesUsed = 0;
  private height = 0;
  /** Two values for each coordinate: those of the even clients and of the odd ones. */
  private readonly slopes: Float64Array;
  private readonly squares = new Float64Array(LEAF);
  private readonly distances = new Float64Array(LEAF);
  private readonly costs = new Float64Array(LEAF);

  constructor(private readonly source: Source) {
    this.middle = new Float64Array(source.dims);
    this.slopes = new Float64Array(2 * source.dims);
  }

  fit(radius: number, duals: Float64Array, found: Int32Array): void {
    const { source, middle, slopes, squares, distances, costs } = this;
    const { dims, values, exponent, diameter } = source;
    const curvature = diameter > 0 ? 1 / (diameter * diameter) : 0;
    const heights = [0, 0];
    const truths = [0, 0];
    slopes.fill(0);
    this.leavesUsed = leavesAround(source, middle, 0, 0, radius, found);
    for (let i = 0; i < this.leavesUsed; i++) {
      const leaf = found[i];
      squaresTo(source, middle, 0, leaf, squares);
      for (let j = 0; j < LEAF; j++) distances[j] = squares[j];
      toDistances(source, distances);
      for (let j = 0; j < LEAF; j++) costs[j] = distances[j];
      toCosts(source, leaf, costs);
      for (let lane = 0; lane < 2; lane++) {
        let height = 0;
        for (let j = lane; j < LEAF; j += 2) {
          const chord = Math.sqrt(squares[j]);
          const cosine = diameter > 0 ? Math.sqrt(1 - squares[j] * curvature) : 1;
          const pull = costs[j] > 0 ? (costs[j] * exponent) / (distances[j] * chord * cosine) : 0;
          const range = pull * chord * radius;
          const value = duals[leaf * LEAF + j] - costs[j];
          const share = lesser(positive((value + range) / (range + range)), 1);
          height += greater(share * range, value);
          truths[lane] += positive(value);
          costs[j] = share * pull;
        }
        heights[lane] += height;
        for (let d = 0, row = leaf * LEAF * dims; d < dims; d++, row += LEAF) {
          let sum = 0;
          for (let j = lane; j < LEAF; j += 2) sum += costs[j] * (values[row + j] - middle[d]);
          slopes[2 * d + lane] += sum;
        }
      }
    }
    this.height = heights[0] + heights[1];
    this.excess = this.height - (truths[0] + truths[1]);
  }

  /** NaN where a slope was not finite, as at a client's antipode. */
  at(points: Float64Array, site: number): number {
    const { middle, slopes } = this;
    const dims = middle.length;
    let sum = this.height;
    for (let d = 0; d < dims; d++)
      sum += (slopes[2 * d] + slopes[2 * d + 1]) * (points[site * dims + d] - middle[d]);
    return sum;
  }
}
