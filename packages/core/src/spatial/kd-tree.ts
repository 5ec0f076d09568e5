import { countOf, selectRows, type Points } from '../points/points.js';
import { identityOrder } from './order.js';

const LEAF_SIZE = 16;

/**
 * A static, balanced k-d tree with a bounding box for each node. It splits by count, not by value,
 * so its depth is logarithmic whatever the duplicates or the scales.
 *
 * Node 1 is the root, node `v` has the children `2v` and `2v + 1`, and nodes from `firstLeaf` on
 * are leaves. A node holds the slots `start[v]` to `end[v] - 1`. All distances are squared, and a
 * query point is the row that starts at `query[at]`.
 */
export class KdTree {
  readonly dims: number;
  readonly size: number;
  readonly firstLeaf: number;
  /** The index in the input of the point in each slot. */
  readonly ids: Uint32Array;
  /** The coordinates, by slot. */
  readonly data: Float64Array;
  readonly start: Uint32Array;
  readonly end: Uint32Array;
  /** For each node and dimension, the lowest and the highest coordinate. */
  readonly boxes: Float64Array;

  constructor(points: Points) {
    this.dims = points.dims;
    this.size = countOf(points);
    this.firstLeaf = 2 ** Math.max(0, Math.ceil(Math.log2(this.size / LEAF_SIZE)));
    this.ids = identityOrder(this.size);
    this.data = selectRows(points, this.ids).data;
    this.start = new Uint32Array(2 * this.firstLeaf);
    this.end = new Uint32Array(2 * this.firstLeaf);
    this.boxes = new Float64Array(4 * this.firstLeaf * this.dims);
    this.build(1, 0, this.size);
  }

  /** The squared distance from a query point to the point in a slot. */
  distanceTo(slot: number, query: Float64Array, at: number): number {
    const { data, dims } = this;
    let sum = 0;
    for (let d = 0; d < dims; d++) {
      const x = data[slot * dims + d] - query[at + d];
      sum += x * x;
    }
    return sum;
  }

  /** The squared distance from a query point to a node's box. */
  gapTo(node: number, query: Float64Array, at: number): number {
    const { boxes, dims } = this;
    let sum = 0;
    for (let d = 0, box = 2 * node * dims; d < dims; d++, box += 2) {
      const below = boxes[box] - query[at + d];
      const above = query[at + d] - boxes[box + 1];
      if (below > 0) sum += below * below;
      else if (above > 0) sum += above * above;
    }
    return sum;
  }

  /**
   * Fills `ids` and `distances` with the nearest points, nearest first, as many as they hold.
   * Places for which there is no point get the distance Infinity.
   */
  nearest(query: Float64Array, at: number, ids: Uint32Array, distances: Float64Array): void {
    for (let i = 0; i < ids.length; i++) distances[i] = Infinity;
    if (ids.length > 0) this.descend(1, query, at, ids, distances);
  }

  /** Calls `visit` for each point whose squared distance is at most `limit`. */
  within(
    query: Float64Array,
    at: number,
    limit: number,
    visit: (id: number, distance: number) => void,
    node = 1,
  ): void {
    if (this.gapTo(node, query, at) > limit) return;
    if (node < this.firstLeaf) {
      this.within(query, at, limit, visit, 2 * node);
      this.within(query, at, limit, visit, 2 * node + 1);
      return;
    }
    for (let slot = this.start[node]; slot < this.end[node]; slot++) {
      const distance = this.distanceTo(slot, query, at);
      if (distance <= limit) visit(this.ids[slot], distance);
    }
  }

  private descend(
    node: number,
    query: Float64Array,
    at: number,
    ids: Uint32Array,
    distances: Float64Array,
  ): void {
    const last = ids.length - 1;
    if (node < this.firstLeaf) {
      const left = this.gapTo(2 * node, query, at);
      const right = this.gapTo(2 * node + 1, query, at);
      const near = left <= right ? 2 * node : 2 * node + 1;
      // Strictly nearer only: a tie must not lead through every copy of a repeated point.
      if ((left <= right ? left : right) < distances[last])
        this.descend(near, query, at, ids, distances);
      if ((left <= right ? right : left) < distances[last])
        this.descend(near ^ 1, query, at, ids, distances);
      return;
    }
    for (let slot = this.start[node]; slot < this.end[node]; slot++) {
      const distance = this.distanceTo(slot, query, at);
      if (distance >= distances[last]) continue;
      let place = last;
      for (; place > 0 && distances[place - 1] > distance; place--) {
        distances[place] = distances[place - 1];
        ids[place] = ids[place - 1];
      }
      distances[place] = distance;
      ids[place] = this.ids[slot];
    }
  }

  private build(node: number, from: number, to: number): void {
    const { data, dims, boxes } = this;
    this.start[node] = from;
    this.end[node] = to;
    let axis = 0;
    let widest = 0;
    for (let d = 0; d < dims; d++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = from * dims + d; at < to * dims; at += dims) {
        if (data[at] < low) low = data[at];
        if (data[at] > high) high = data[at];
      }
      boxes[2 * (node * dims + d)] = low;
      boxes[2 * (node * dims + d) + 1] = high;
      if (high - low > widest) {
        widest = high - low;
        axis = d;
      }
    }
    if (node >= this.firstLeaf) return;
    const middle = (from + to) >>> 1;
    if (widest > 0) this.select(axis, middle, from, to - 1);
    this.build(2 * node, from, middle);
    this.build(2 * node + 1, middle, to);
  }

  /** Quickselect. Both scans stop at values equal to the pivot, which halves runs of duplicates. */
  private select(axis: number, rank: number, low: number, high: number): void {
    const { data, dims } = this;
    for (let round = 1; low < high; round++) {
      // A scrambled pivot position keeps sorted and organ-pipe input linear.
      const offset = (Math.imul(low + high + round, 0x9e3779b1) >>> 0) % (high - low + 1);
      const pivot = data[(low + offset) * dims + axis];
      let i = low;
      let j = high;
      while (i <= j) {
        while (data[i * dims + axis] < pivot) i++;
        while (data[j * dims + axis] > pivot) j--;
        if (i <= j) this.swap(i++, j--);
      }
      if (rank <= j) high = j;
      else if (rank >= i) low = i;
      else return;
    }
  }

  private swap(a: number, b: number): void {
    const { data, dims, ids } = this;
    const id = ids[a];
    ids[a] = ids[b];
    ids[b] = id;
    for (let d = 0; d < dims; d++) {
      const x = data[a * dims + d];
      data[a * dims + d] = data[b * dims + d];
      data[b * dims + d] = x;
    }
  }
}
