import {
  treeCostLength,
  treeIndexLength,
  type CoresetTreeKernels,
} from '../kernels/coreset-tree.js';
import { addOffset, squaredDistance } from './distance.js';

function setLeafCost(sums: Float64Array, size: number, leaf: number, cost: number): void {
  sums[size + leaf] = cost;
  for (let node = (size + leaf) >> 1; node > 0; node >>= 1)
    sums[node] = sums[2 * node] + sums[2 * node + 1];
}

function chooseLeaf(sums: Float64Array, size: number, uniform: number): number {
  let target = uniform * sums[1];
  let node = 1;
  while (node < size) {
    node *= 2;
    if (target >= sums[node] && sums[node + 1] > 0) target -= sums[node++];
  }
  return node - size;
}

function choosePoint(
  weights: Float64Array,
  order: Uint32Array,
  distances: Float64Array,
  from: number,
  to: number,
  target: number,
): number {
  let chosen = from;
  for (let at = from; at < to && target >= 0; at++) {
    const cost = weights[order[at]] * distances[at];
    if (cost > 0) chosen = at;
    target -= cost;
  }
  return order[chosen];
}

export const coresetTreeKernels: CoresetTreeKernels = {
  growTree(args, block) {
    const { points: allPoints, weights: allWeights, count, dims, size, target } = args;
    const { uniforms: allUniforms, indices, costs, leaves } = args;
    if (count === 0) return;
    const points = allPoints.subarray(block * count * dims);
    const weights = allWeights.subarray(block * count, (block + 1) * count);
    const uniforms = allUniforms.subarray(block * 2 * size);
    const order = indices.subarray(block * treeIndexLength(count, size));
    const ranges = order.subarray(2 * count);
    const distances = costs.subarray(block * treeCostLength(count, size));
    const sums = distances.subarray(2 * count, 2 * count + 2 * size);

    if (leaves[block] === 0) {
      for (let i = 0; i < count; i++) order[i] = i;
      distances.fill(1, 0, count);
      const total = weights.reduce((sum, weight) => sum + weight);
      const first = choosePoint(weights, order, distances, 0, count, uniforms[0] * total);
      let cost = 0;
      for (let i = 0; i < count; i++) {
        distances[i] = squaredDistance(points, i * dims, points, first * dims, dims);
        cost += weights[i] * distances[i];
      }
      setLeafCost(sums.fill(0), size, 0, cost);
      ranges.set([0, count, first]);
      leaves[block] = 1;
    }

    for (; leaves[block] < target && sums[1] > 0; leaves[block]++) {
      const sibling = leaves[block];
      const leaf = chooseLeaf(sums, size, uniforms[2 * sibling]);
      const from = ranges[3 * leaf];
      const to = ranges[3 * leaf + 1];
      const chosen = choosePoint(
        weights,
        order,
        distances,
        from,
        to,
        uniforms[2 * sibling + 1] * sums[size + leaf],
      );
      const safe =
        0.249999999 *
        squaredDistance(points, ranges[3 * leaf + 2] * dims, points, chosen * dims, dims);

      let kept = from;
      let spilled = count;
      let keptCost = 0;
      let spilledCost = 0;
      for (let at = from; at < to; at++) {
        const i = order[at];
        const old = distances[at];
        const distance =
          old > safe ? squaredDistance(points, i * dims, points, chosen * dims, dims) : old;
        if (distance < old) {
          order[spilled] = i;
          distances[spilled++] = distance;
          spilledCost += weights[i] * distance;
        } else {
          order[kept] = i;
          distances[kept++] = old;
          keptCost += weights[i] * old;
        }
      }
      order.copyWithin(kept, count, spilled);
      distances.copyWithin(kept, count, spilled);
      ranges[3 * leaf + 1] = ranges[3 * sibling] = kept;
      ranges[3 * sibling + 1] = to;
      ranges[3 * sibling + 2] = chosen;
      setLeafCost(sums, size, leaf, keptCost);
      setLeafCost(sums, size, sibling, spilledCost);
    }
  },

  summarizeLeaves(args, block) {
    const { points: allPoints, weights: allWeights, count, dims, size, indices, costs } = args;
    const { leaves, centroids, leafWeights, residuals } = args;
    const points = allPoints.subarray(block * count * dims);
    const weights = allWeights.subarray(block * count);
    const order = indices.subarray(block * treeIndexLength(count, size));
    const distances = costs.subarray(block * treeCostLength(count, size));
    let residual = 0;
    for (let leaf = 0; leaf < leaves[block]; leaf++) {
      const from = order[2 * count + 3 * leaf];
      const to = order[2 * count + 3 * leaf + 1];
      const origin = order[2 * count + 3 * leaf + 2] * dims;
      const centroid = (block * size + leaf) * dims;
      centroids.fill(0, centroid, centroid + dims);
      let total = 0;
      for (let at = from; at < to; at++) {
        total += weights[order[at]];
        if (distances[at] === 0) continue;
        addOffset(
          centroids,
          centroid,
          points,
          order[at] * dims,
          points,
          origin,
          dims,
          weights[order[at]],
        );
      }
      let squaredShift = 0;
      for (let d = 0; d < dims; d++) {
        const shift = centroids[centroid + d] / total;
        centroids[centroid + d] = points[origin + d] + shift;
        squaredShift += shift * shift;
      }
      leafWeights[block * size + leaf] = total;
      residual += Math.max(0, distances[2 * count + size + leaf] - total * squaredShift);
    }
    residuals[block] = residual;
  },
};
