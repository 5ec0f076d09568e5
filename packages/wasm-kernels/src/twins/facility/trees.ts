import { LEAF } from '../../kernels/facility/sizes.js';
import type { TreeKernels } from '../../kernels/facility/trees.js';
import { greater, lesser } from './lanes.js';

type Ordering = Parameters<TreeKernels['orderPoints']>[0];

const SAMPLE = 16;

function widestAxis({ points, dims, order }: Ordering, from: number, to: number): number {
  const stride = Math.max(1, Math.floor((to - from) / SAMPLE));
  let axis = 0;
  let widest = 0;
  for (let d = 0; d < dims; d++) {
    const origin = points[order[from] * dims + d];
    let sum = 0;
    let squares = 0;
    let count = 0;
    for (let at = from; at < to; at += stride, count++) {
      const x = points[order[at] * dims + d] - origin;
      sum += x;
      squares += x * x;
    }
    const spread = squares * count - sum * sum;
    if (spread <= widest) continue;
    widest = spread;
    axis = d;
  }
  return axis;
}

function partition(
  { keys, order }: Ordering,
  from: number,
  to: number,
  pivot: number,
  orEqual: boolean,
): number {
  for (let at = from; at < to; at++) {
    const key = keys[at];
    const id = order[at];
    keys[at] = keys[from];
    order[at] = order[from];
    keys[from] = key;
    order[from] = id;
    from += Number(orEqual ? key <= pivot : key < pivot);
  }
  return from;
}

function splitAt(args: Ordering, from: number, to: number, middle: number): void {
  const { keys } = args;
  for (let round = 1; from < middle && middle < to; round++) {
    const length = to - from;
    const third = Math.floor(length / 3);
    const at = from + ((Math.imul(length + round, 0x9e3779b1) >>> 8) % (length - 2 * third));
    const a = keys[at];
    const b = keys[at + third];
    const pivot = greater(lesser(a, b), lesser(greater(a, b), keys[at + 2 * third]));
    const below = partition(args, from, to, pivot, false);
    if (below >= middle) to = below;
    else if (below > from) from = below;
    else from = partition(args, from, to, pivot, true);
  }
}

function halve(args: Ordering, from: number, size: number): void {
  const { points, dims, count, keys, order } = args;
  if (size <= args.grain || from >= count) return;
  const to = Math.min(count, from + size);
  const half = size >> 1;
  if (from + half < to) {
    const axis = widestAxis(args, from, to);
    for (let at = from; at < to; at++) keys[at] = points[order[at] * dims + axis];
    splitAt(args, from, to, from + half);
  }
  halve(args, from, half);
  halve(args, from + half, half);
}

export const treeKernels: TreeKernels = {
  orderPoints: (args, block) => halve(args, block * args.size, args.size),

  boxPoints({ points, dims, count, order, firstLeaf, boxes }) {
    for (let node = 2 * firstLeaf - 1; node >= 1; node--) {
      const from = (node - firstLeaf) * LEAF;
      for (let d = 0; d < dims; d++) {
        let low = Infinity;
        let high = -Infinity;
        if (node >= firstLeaf) {
          for (let at = from; at < Math.min(count, from + LEAF); at++) {
            low = lesser(low, points[order[at] * dims + d]);
            high = greater(high, points[order[at] * dims + d]);
          }
        } else {
          const left = 4 * node * dims + d;
          low = lesser(boxes[left], boxes[left + 2 * dims]);
          high = greater(boxes[left + dims], boxes[left + 3 * dims]);
        }
        boxes[2 * node * dims + d] = low;
        boxes[(2 * node + 1) * dims + d] = high;
      }
    }
  },
};
