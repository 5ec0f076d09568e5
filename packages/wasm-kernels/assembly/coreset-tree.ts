import { getF64, getI32, lesser, row32, row64, setF64, setI32 } from './access';
import { addOffset, squaredDistance } from './distance';

// sums[1] is the total, node v has the children 2v and 2v + 1, and leaf i is node size + i.
function setLeafCost(sums: usize, size: i32, leaf: i32, cost: f64): void {
  setF64(sums, size + leaf, cost);
  for (let node = (size + leaf) >> 1; node > 0; node >>= 1) {
    setF64(sums, node, getF64(sums, 2 * node) + getF64(sums, 2 * node + 1));
  }
}

function chooseLeaf(sums: usize, size: i32, uniform: f64): i32 {
  let target = uniform * getF64(sums, 1);
  let node = 1;
  while (node < size) {
    const left = getF64(sums, 2 * node);
    const goRight = i32(target >= left) & i32(getF64(sums, 2 * node + 1) > 0);
    target -= left * (goRight as f64);
    node = 2 * node + goRight;
  }
  return node - size;
}

/** The point at which the running cost of a range passes `target`. */
function choosePoint(
  weights: usize,
  order: usize,
  distances: usize,
  from: i32,
  to: i32,
  target: f64,
): i32 {
  let at = from;
  for (; at < to; at++) {
    target -= getF64(weights, getI32(order, at)) * getF64(distances, at);
    if (target < 0) return getI32(order, at);
  }
  // Rounding left some of the target over: take the last point that has a cost.
  do at--;
  while (at > from && getF64(weights, getI32(order, at)) * getF64(distances, at) === 0);
  return getI32(order, at);
}

export function growTree(
  block: i32,
  points: usize,
  weights: usize,
  count: i32,
  dims: i32,
  size: i32,
  target: i32,
  uniforms: usize,
  indices: usize,
  costs: usize,
  leaves: usize,
): void {
  if (count === 0) return;
  points = row64(points, block * count, dims);
  weights = row64(weights, block, count);
  uniforms = row64(uniforms, block, 2 * size);
  const order = row32(indices, block, 2 * count + 3 * size);
  const spilledOrder = row32(order, 1, count);
  const ranges = row32(order, 2, count);
  const distances = row64(costs, block, 2 * count + 2 * size);
  const spilledDistances = row64(distances, 1, count);
  const sums = row64(distances, 2, count);
  let leafCount = getI32(leaves, block);

  if (leafCount === 0) {
    let total: f64 = 0;
    for (let i = 0; i < count; i++) {
      setI32(order, i, i);
      setF64(distances, i, 1);
      total += getF64(weights, i);
    }
    const first = choosePoint(weights, order, distances, 0, count, getF64(uniforms, 0) * total);
    const root = row64(points, first, dims);
    let cost: f64 = 0;
    for (let i = 0; i < count; i++) {
      const distance = inline.always(squaredDistance(row64(points, i, dims), root, dims));
      setF64(distances, i, distance);
      cost += getF64(weights, i) * distance;
    }
    memory.fill(sums, 0, (size as usize) << 4);
    setLeafCost(sums, size, 0, cost);
    setI32(ranges, 0, 0);
    setI32(ranges, 1, count);
    setI32(ranges, 2, first);
    leafCount = 1;
  }

  for (; leafCount < target && getF64(sums, 1) > 0; leafCount++) {
    const leaf = chooseLeaf(sums, size, getF64(uniforms, 2 * leafCount));
    const range = row32(ranges, leaf, 3);
    const from = getI32(range, 0);
    const to = getI32(range, 1);
    const share = getF64(uniforms, 2 * leafCount + 1) * getF64(sums, size + leaf);
    const chosen = choosePoint(weights, order, distances, from, to, share);
    const rival = row64(points, chosen, dims);
    // Points within half the way to the new representative stay. On heavy tails that is nearly all
    // of them; in few dims the distance is cheaper than the branch.
    const gap = squaredDistance(row64(points, getI32(range, 2), dims), rival, dims);
    const safe = dims > 8 ? gap * 0.249999999 : -1.0;

    let kept = from;
    let spilled = 0;
    let keptCost: f64 = 0;
    let spilledCost: f64 = 0;
    for (let at = from; at < to; at++) {
      const i = getI32(order, at);
      const old = getF64(distances, at);
      let distance = old;
      if (old > safe)
        distance = lesser(old, inline.always(squaredDistance(row64(points, i, dims), rival, dims)));
      // Written to both sides and counted on one, since the side cannot be predicted.
      const moves = i32(distance < old);
      setI32(order, kept, i);
      setF64(distances, kept, distance);
      setI32(spilledOrder, spilled, i);
      setF64(spilledDistances, spilled, distance);
      kept += 1 - moves;
      spilled += moves;
      const cost = getF64(weights, i) * distance;
      const moved = cost * (moves as f64);
      spilledCost += moved;
      keptCost += cost - moved;
    }
    for (let at = 0; at < spilled; at++) {
      setI32(order, kept + at, getI32(spilledOrder, at));
      setF64(distances, kept + at, getF64(spilledDistances, at));
    }

    const sibling = row32(ranges, leafCount, 3);
    setI32(range, 1, kept);
    setI32(sibling, 0, kept);
    setI32(sibling, 1, to);
    setI32(sibling, 2, chosen);
    setLeafCost(sums, size, leaf, keptCost);
    setLeafCost(sums, size, leafCount, spilledCost);
  }
  setI32(leaves, block, leafCount);
}

export function summarizeLeaves(
  block: i32,
  points: usize,
  weights: usize,
  count: i32,
  dims: i32,
  size: i32,
  indices: usize,
  costs: usize,
  leaves: usize,
  centroids: usize,
  leafWeights: usize,
  residuals: usize,
): void {
  points = row64(points, block * count, dims);
  weights = row64(weights, block, count);
  const order = row32(indices, block, 2 * count + 3 * size);
  const distances = row64(costs, block, 2 * count + 2 * size);
  const leafCosts = row64(distances, 1, 2 * count + size);
  let residual: f64 = 0;
  for (let leaf = 0; leaf < getI32(leaves, block); leaf++) {
    const range = row32(row32(order, 2, count), leaf, 3);
    const origin = row64(points, getI32(range, 2), dims);
    const centroid = row64(centroids, block * size + leaf, dims);
    for (let d = 0; d < dims; d++) setF64(centroid, d, 0);
    let total: f64 = 0;
    for (let at = getI32(range, 0); at < getI32(range, 1); at++) {
      const i = getI32(order, at);
      total += getF64(weights, i);
      if (getF64(distances, at) === 0) continue;
      inline.always(addOffset(centroid, row64(points, i, dims), origin, dims, getF64(weights, i)));
    }
    // The cost about the representative exceeds that about the centroid by weight × shift².
    let squaredShift: f64 = 0;
    for (let d = 0; d < dims; d++) {
      const shift = getF64(centroid, d) / total;
      setF64(centroid, d, getF64(origin, d) + shift);
      squaredShift += shift * shift;
    }
    setF64(leafWeights, block * size + leaf, total);
    residual += max(0.0, getF64(leafCosts, leaf) - total * squaredShift);
  }
  setF64(residuals, block, residual);
}
