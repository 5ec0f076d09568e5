// The driver of the coreset tree (section 6.3 of the thesis). It departs from the printed text in
// its last step: a leaf is weighed by its own points and stands at their centroid.
import {
  fillUniform,
  float64s,
  scratch,
  treeCostLength,
  treeIndexLength,
  uint32s,
  type Backend,
  type Random,
  type Slot,
} from '@facloc/core/internal';
import { copyParts, sizeOf, type Bucket, type Part } from './bucket.js';

type TreeLayout = Record<
  'points' | 'weights' | 'uniforms' | 'costs' | 'centroids' | 'leafWeights' | 'residuals',
  Slot<Float64Array>
> &
  Record<'indices' | 'leaves', Slot<Uint32Array>>;

export function treeLayout(count: number, dims: number, size: number, trees: number): TreeLayout {
  return {
    points: scratch(float64s(trees * count * dims)),
    weights: scratch(float64s(trees * count)),
    uniforms: scratch(float64s(trees * 2 * size)),
    indices: scratch(uint32s(trees * treeIndexLength(count, size))),
    costs: scratch(float64s(trees * treeCostLength(count, size))),
    leaves: uint32s(trees),
    centroids: scratch(float64s(trees * size * dims)),
    leafWeights: scratch(float64s(trees * size)),
    residuals: float64s(trees),
  };
}

/**
 * Cuts the points, all of positive weight, into one equal share for each generator, and reduces
 * each share to at most `size` points. `proceed` hears the number of leaves and may end the splitting.
 */
export function reduceByTrees(
  parts: readonly Part[],
  dims: number,
  size: number,
  randoms: readonly Random[],
  backend: Backend,
  proceed: (leaves: number) => boolean = () => true,
): Bucket[] {
  const trees = randoms.length;
  const count = sizeOf(parts) / trees;
  const layout = treeLayout(count, dims, size, trees);
  return backend.run(layout, 'StreamKMeans takes any number of points', (arrays, { eachBlock }) => {
    const { points, weights, uniforms, indices, costs, leaves, centroids, leafWeights, residuals } =
      arrays;
    copyParts(parts, dims, { data: points, weights });
    randoms.forEach((random, tree) =>
      fillUniform(uniforms.subarray(tree * 2 * size), random, 2 * size),
    );
    // In steps of about equal work: the engine optimises a kernel only between calls.
    let target = 1;
    do {
      target = Math.min(size, 8 * target);
      eachBlock('growTree', trees, {
        points,
        weights,
        count,
        dims,
        size,
        target,
        uniforms,
        indices,
        costs,
        leaves,
      });
    } while (target < size && proceed(leaves[0]));
    eachBlock('summarizeLeaves', trees, {
      points,
      weights,
      count,
      dims,
      size,
      indices,
      costs,
      leaves,
      centroids,
      leafWeights,
      residuals,
    });
    return Array.from(leaves, (leafCount, tree) => ({
      data: centroids.slice(tree * size * dims, (tree * size + leafCount) * dims),
      weights: leafWeights.slice(tree * size, tree * size + leafCount),
      residual: residuals[tree],
    }));
  });
}
