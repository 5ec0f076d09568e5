import type { KdTree } from '@facloc/core/internal';

/** The demand under each node of a k-d tree over the clients, so that a node can stand for them. */
export class MassTree {
  /** The demand of the client in each slot. */
  readonly slotDemand: Float64Array;
  readonly demand: Float64Array;
  /** The demand-weighted mean of each node. */
  readonly centroids: Float64Array;
  /** The squared half diagonal of each node's box. */
  readonly extents: Float64Array;

  constructor(
    readonly tree: KdTree,
    clientDemand: Float64Array,
  ) {
    const { dims, firstLeaf, boxes, data } = tree;
    this.slotDemand = Float64Array.from(tree.ids, (id) => clientDemand[id]);
    this.demand = new Float64Array(2 * firstLeaf);
    this.centroids = new Float64Array(2 * firstLeaf * dims);
    this.extents = new Float64Array(2 * firstLeaf);
    for (let node = 2 * firstLeaf - 1; node >= 1; node--) {
      if (node >= firstLeaf) {
        for (let slot = tree.start[node]; slot < tree.end[node]; slot++)
          this.absorb(node, data, slot, this.slotDemand[slot]);
      } else {
        for (const child of [2 * node, 2 * node + 1])
          this.absorb(node, this.centroids, child, this.demand[child]);
      }
      for (let box = 2 * node * dims; box < 2 * (node + 1) * dims; box += 2) {
        this.extents[node] += (boxes[box + 1] - boxes[box]) ** 2 / 4;
      }
    }
  }

  /** A running mean, which stays exact for copies of one point and precise at a large offset. */
  private absorb(node: number, rows: Float64Array, row: number, demand: number): void {
    if (demand === 0) return;
    const { dims } = this.tree;
    const share = demand / (this.demand[node] += demand);
    for (let d = 0; d < dims; d++) {
      this.centroids[node * dims + d] +=
        share * (rows[row * dims + d] - this.centroids[node * dims + d]);
    }
  }
}
