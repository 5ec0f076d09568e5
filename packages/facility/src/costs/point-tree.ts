// Lays out points for the kernels: in k-d order, with a box around each node.
import { LEAF, firstLeafOf, type Sites, type Source } from '@facloc/core/internal';
import type { Workspace } from '../solver/workspace.js';

/** Row-major coordinates in the workspace. */
export interface Cloud {
  points: Float64Array;
  dims: number;
}

/** How distances become costs. */
export type CostLaw = Pick<Source, 'diameter' | 'exponent' | 'scale'>;

/** Subtrees of about this many points are ordered by one thread. */
const SUBTREE = 4096;
const SERIES_TERMS = 24;

/** A copy of `ids` in which each aligned run of `grain`, or of a higher power of 2, is compact. */
export function spatialOrder(
  workspace: Workspace,
  cloud: Cloud,
  ids: Uint32Array,
  grain: number,
): Uint32Array {
  const count = ids.length;
  const order = workspace.copy(Uint32Array, ids);
  workspace.scoped(() => {
    const args = { ...cloud, count, order, keys: workspace.take(Float64Array, count) };
    let size = LEAF * firstLeafOf(count);
    for (; size > SUBTREE; size /= 2)
      workspace.eachBlock('orderPoints', Math.ceil(count / size), {
        ...args,
        size,
        grain: size / 2,
      });
    workspace.eachBlock('orderPoints', Math.ceil(count / size), { ...args, size, grain });
  });
  workspace.charge(6 * count * Math.log2(1 + count / grain));
  return order;
}

export function boxesOf(
  workspace: Workspace,
  cloud: Cloud,
  order: Uint32Array,
): { firstLeaf: number; boxes: Float64Array } {
  const firstLeaf = firstLeafOf(order.length);
  const tree = { firstLeaf, boxes: workspace.take(Float64Array, 4 * firstLeaf * cloud.dims) };
  workspace.kernels.boxPoints({ ...cloud, ...tree, count: order.length, order });
  workspace.charge(2 * order.length * cloud.dims);
  return tree;
}

/** The values of the clients in `order`, and zeros up to a whole leaf. */
export function inOrder(
  workspace: Workspace,
  values: Float64Array,
  order: Uint32Array,
): Float64Array {
  const ordered = workspace.floats(LEAF * Math.ceil(order.length / LEAF));
  for (let at = 0; at < order.length; at++) ordered[at] = values[order[at]];
  return ordered;
}

/** The points of `order` as clients. The last one also fills up its leaf. */
export function pointSource(
  workspace: Workspace,
  cloud: Cloud,
  order: Uint32Array,
  demand: Float64Array,
  law: CostLaw,
): Source {
  const { points, dims } = cloud;
  const leaves = Math.ceil(order.length / LEAF);
  const values = workspace.take(Float64Array, leaves * LEAF * dims);
  for (let at = 0; at < leaves * LEAF; at++) {
    const from = order[Math.min(at, order.length - 1)] * dims;
    const lane = at % LEAF;
    for (let d = 0, to = (at - lane) * dims + lane; d < dims; d++, to += LEAF)
      values[to] = points[from + d];
  }
  const series = workspace.floats(SERIES_TERMS, 1);
  for (let n = 1; n < SERIES_TERMS; n++)
    series[n] = (series[n - 1] * (2 * n - 1) ** 2) / (2 * n * (2 * n + 1));
  const tree = boxesOf(workspace, cloud, order);
  const { diameter, exponent, scale } = law;
  return {
    ...{ dims, leaves, values, series, diameter, exponent, scale },
    ...tree,
    demand: inOrder(workspace, demand, order),
    reaches: workspace.take(Float64Array, 2 * tree.firstLeaf),
  };
}

/** At least the longest distance between a client and a candidate. */
export function longestAmong({ dims, boxes, diameter }: Source, { points }: Cloud): number {
  let longest = 0;
  for (let at = 0; at < points.length; at += dims) {
    let square = 0;
    for (let d = 0; d < dims; d++)
      square +=
        Math.max(points[at + d] - boxes[2 * dims + d], boxes[3 * dims + d] - points[at + d]) ** 2;
    longest = Math.max(longest, square);
  }
  longest = Math.sqrt(longest);
  return diameter > 0 ? (Math.PI / 2) * Math.min(diameter, longest) : longest;
}

/** For each node of the sites' tree, its site of the least value. */
export function leastInEachNode(
  workspace: Workspace,
  { ids, firstLeaf }: Sites,
  values: Float64Array,
): Uint32Array {
  const least = workspace.take(Uint32Array, 2 * firstLeaf);
  const lesser = (a: number, b: number): number => (values[b] < values[a] ? b : a);
  for (let leaf = 0; leaf < firstLeaf; leaf++) {
    let site = ids[Math.min(leaf * LEAF, ids.length - 1)];
    for (let at = leaf * LEAF; at < Math.min(ids.length, (leaf + 1) * LEAF); at++)
      site = lesser(site, ids[at]);
    least[firstLeaf + leaf] = site;
  }
  for (let node = firstLeaf - 1; node >= 1; node--)
    least[node] = lesser(least[2 * node], least[2 * node + 1]);
  return least;
}
