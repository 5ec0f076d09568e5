import { getF64, getI32, greater, lesser, row64, setF64, setI32 } from '../access';
import { LEAF } from './lanes';

/** The widest coordinate is judged on about this many points, which is enough to rank them. */
const SAMPLE = 16;

function widestAxis(points: usize, dims: i32, order: usize, from: i32, to: i32): i32 {
  const stride = max(1, (to - from) / SAMPLE);
  let axis = 0;
  let widest: f64 = 0;
  for (let d = 0; d < dims; d++) {
    const origin = getF64(row64(points, getI32(order, from), dims), d);
    let sum: f64 = 0;
    let squares: f64 = 0;
    let count: f64 = 0;
    for (let at = from; at < to; at += stride, count++) {
      const x = getF64(row64(points, getI32(order, at), dims), d) - origin;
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

/** Moves the keys below `pivot` to the front, without a branch that could not be predicted. */
function partition(keys: usize, order: usize, from: i32, to: i32, pivot: f64, orEqual: bool): i32 {
  for (let at = from; at < to; at++) {
    const key = getF64(keys, at);
    const id = getI32(order, at);
    setF64(keys, at, getF64(keys, from));
    setI32(order, at, getI32(order, from));
    setF64(keys, from, key);
    setI32(order, from, id);
    from += i32(orEqual ? key <= pivot : key < pivot);
  }
  return from;
}

/** Quickselect. Scrambled pivot positions keep sorted input linear. */
function splitAt(keys: usize, order: usize, from: i32, to: i32, middle: i32): void {
  for (let round: u32 = 1; from < middle && middle < to; round++) {
    const length = (to - from) as u32;
    const third = length / 3;
    const at = from + ((((length + round) * 0x9e3779b1) >> 8) % (length - 2 * third));
    const a = getF64(keys, at);
    const b = getF64(keys, at + third);
    const pivot = greater(lesser(a, b), lesser(greater(a, b), getF64(keys, at + 2 * third)));
    const below = inline.always(partition(keys, order, from, to, pivot, false));
    if (below >= middle) to = below;
    else if (below > from) from = below;
    else from = inline.always(partition(keys, order, from, to, pivot, true));
  }
}

export function orderPoints(
  block: i32,
  points: usize,
  dims: i32,
  count: i32,
  size: i32,
  grain: i32,
  keys: usize,
  order: usize,
): void {
  const from = block * size;
  if (size <= grain || from >= count) return;
  const to = min(count, from + size);
  const half = size >> 1;
  if (from + half < to) {
    const axis = widestAxis(points, dims, order, from, to);
    for (let at = from; at < to; at++)
      setF64(keys, at, getF64(row64(points, getI32(order, at), dims), axis));
    splitAt(keys, order, from, to, from + half);
  }
  orderPoints(2 * block, points, dims, count, half, grain, keys, order);
  orderPoints(2 * block + 1, points, dims, count, half, grain, keys, order);
}

export function boxPoints(
  points: usize,
  dims: i32,
  count: i32,
  order: usize,
  firstLeaf: i32,
  boxes: usize,
): void {
  for (let node = 2 * firstLeaf - 1; node >= 1; node--) {
    const from = (node - firstLeaf) * LEAF;
    for (let d = 0; d < dims; d++) {
      let low: f64 = Infinity;
      let high: f64 = -Infinity;
      if (node >= firstLeaf) {
        for (let at = from; at < min(count, from + LEAF); at++) {
          const x = getF64(row64(points, getI32(order, at), dims), d);
          low = lesser(low, x);
          high = greater(high, x);
        }
      } else {
        const both = row64(boxes, 2 * node, 2 * dims);
        low = lesser(getF64(both, d), getF64(both, 2 * dims + d));
        high = greater(getF64(both, dims + d), getF64(both, 3 * dims + d));
      }
      setF64(row64(boxes, node, 2 * dims), d, low);
      setF64(row64(boxes, node, 2 * dims), dims + d, high);
    }
  }
}
