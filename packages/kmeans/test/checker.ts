import { createRandom } from '@facloc/core/internal';
import { expect } from 'vitest';
import { toRows } from '../src/index.js';

export const BACKENDS = ['wasm', 'js'];
export const line = (values) => values.map((x) => [x]);
export const sortedCenters = (result) => [...result.centers.data].sort((a, b) => a - b);
export const squared = (a, b) => a.reduce((sum, x, d) => sum + (x - b[d]) ** 2, 0);

export const meanOf = (rows) =>
  rows[0].map((_, d) => rows.reduce((sum, row) => sum + row[d], 0) / rows.length);

export function expectNear(actual, expected, relative = 1e-9) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    relative * Math.abs(expected),
  );
}

export function bruteCost(rows, centers, weights?) {
  const sites = toRows(centers);
  return rows.reduce(
    (sum, row, i) => sum + (weights?.[i] ?? 1) * Math.min(...sites.map((c) => squared(row, c))),
    0,
  );
}

export function blobs(count, dims, clusters, seed, spread = 3) {
  const random = createRandom(seed);
  const means = Array.from({ length: clusters }, () =>
    Array.from({ length: dims }, () => random() * 100),
  );
  return Array.from({ length: count }, () =>
    means[Math.floor(random() * clusters)].map((x) => x + spread * (random() + random() - 1)),
  );
}

/** What must hold for any result of `kmeans` in Euclidean space. */
export function checkResult(rows, options, result) {
  const centers = toRows(result.centers);
  const weight = (i) => options.weights?.[i] ?? 1;
  const distinct = new Set(rows.filter((_, i) => weight(i) > 0).map(String)).size;
  expect(centers.length).toBe(Math.min(options.k, distinct));
  expect(result.stop === 'too-few-points').toBe(distinct < options.k);
  expectNear(result.cost, bruteCost(rows, result.centers, options.weights));

  const misplaced = rows.filter((row, i) => {
    const all = centers.map((center) => squared(row, center));
    return !(all[result.labels[i]] <= Math.min(...all) * (1 + 1e-12));
  });
  expect(misplaced).toEqual([]);

  centers.forEach((center, j) => {
    const members = [...rows.keys()].filter((i) => result.labels[i] === j && weight(i) > 0);
    const total = members.reduce((sum, i) => sum + weight(i), 0);
    expect(total).toBeGreaterThan(0);
    expectNear(result.weights[j], total);
    if (options.tolerance !== 0 || result.stop !== 'converged') return;
    const shift = center.map(
      (x, d) => members.reduce((sum, i) => sum + weight(i) * (rows[i][d] - x), 0) / total,
    );
    const resolution = center.reduce((sum, x) => sum + (x * 2 ** -52) ** 2, 0);
    expect(Math.hypot(...shift) ** 2).toBeLessThanOrEqual(
      (1e-18 * result.cost) / total + resolution,
    );
  });
}
