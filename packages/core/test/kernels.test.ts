import { runCount, treeCostLength, treeIndexLength } from '@facloc/wasm-kernels';
import { expect, test } from 'vitest';
import { createRandom } from '../src/internal.js';
import { check, onBoth } from './twins.js';

const f64 = (length) => new Float64Array(length);
const u32 = (length) => new Uint32Array(length);

test('squaredDistances', () => {
  check(({ points, centers, count, dims }) => {
    const { out } = onBoth({ points, centers, out: f64(count) }, ['out'], (a, { kernels }) =>
      kernels.squaredDistances({ point: a.centers, points: a.points, count, dims, out: a.out }),
    );
    out.forEach((value, i) => {
      const plain = points
        .slice(i * dims, (i + 1) * dims)
        .reduce((sum, x, d) => sum + (x - centers[d]) ** 2, 0);
      expect(Math.abs(value - plain)).toBeLessThanOrEqual(1e-14 * plain);
    });
  });
});

test('sampleByCost draws in proportion to cost, and never a point of cost 0', () => {
  check(({ weights, count, seed }) => {
    const random = createRandom(seed);
    const distances = weights.map(() => Math.floor(random() * 4));
    const draws = 500;
    const uniforms = f64(draws).map((_, s) => (s === draws - 1 ? 1 - 2 ** -53 : s / draws));
    const initial = { weights, distances, uniforms, runs: f64(runCount(count)), picks: u32(draws) };
    const { returned, picks } = onBoth(initial, ['picks'], (a, { kernels }) =>
      kernels.sampleByCost({ ...a, count, draws, runTotals: a.runs }),
    );
    const costs = weights.map((w, i) => w * distances[i]);
    expect(returned).toBeCloseTo(
      costs.reduce((a, b) => a + b, 0),
      9,
    );
    if (returned === 0) return;
    const hits = f64(count);
    for (const i of picks) hits[i]++;
    expect(
      costs.every((cost, i) => Math.abs(hits[i] - (draws * cost) / returned) <= (cost && 2)),
    ).toBe(true);
  });
});

test('growTree and summarizeLeaves, for two trees and in two steps', () => {
  check(({ points, weights: given, count: both, dims, k: size, seed }) => {
    const count = both >> 1;
    const weights = given.map((weight) => weight + 0.1);
    const random = createRandom(seed);
    const initial = {
      points,
      weights,
      uniforms: f64(4 * size).map(() => (random() < 0.1 ? 1 - 2 ** -53 : random())),
      indices: u32(2 * treeIndexLength(count, size)),
      costs: f64(2 * treeCostLength(count, size)).fill(NaN),
      leaves: u32(2),
      centroids: f64(2 * size * dims),
      leafWeights: f64(2 * size),
      residuals: f64(2),
    };
    const { leaves, leafWeights } = onBoth(
      initial,
      ['leaves', 'centroids', 'leafWeights', 'residuals'],
      (a, { eachBlock }) => {
        for (const target of [size >> 1, size]) {
          eachBlock('growTree', 2, { ...a, count, dims, size, target });
        }
        eachBlock('summarizeLeaves', 2, { ...a, count, dims, size });
      },
    );
    const distinct = new Set(
      Array.from({ length: count }, (_, i) => points.slice(i * dims, (i + 1) * dims).join()),
    );
    const sum = (values) => values.reduce((a, b) => a + b, 0);
    expect(leaves[0]).toBe(Math.min(size, distinct.size));
    expect(sum(leafWeights)).toBeCloseTo(sum(weights.slice(0, 2 * count)), 9);
  });
});
