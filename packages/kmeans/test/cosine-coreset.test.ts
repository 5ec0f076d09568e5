import { describe, expect, test } from 'vitest';
import { StreamKMeans, coreset, toRows } from '../src/index.js';
import { BACKENDS, blobs, expectNear } from './checker.js';

const metric = 'cosine';
const sum = (values) => values.reduce((a, b) => a + b, 0);
const cos = (a, b) => sum(a.map((x, d) => x * b[d])) / Math.hypot(...a) / Math.hypot(...b);
const costOf = (rows, centers, weights?) =>
  sum(rows.map((row, i) => (weights?.[i] ?? 1) * Math.min(...centers.map((c) => 1 - cos(row, c)))));
/** Four bundles of directions, at many lengths. */
const rows = blobs(1500, 6, 4, 1, 12).map((row, i) => row.map((x) => (x - 50) * 10 ** (i % 7)));

describe.each(BACKENDS)('cosine on %s', (backend) => {
  test.each(['tree', 'adaptive'])('a coreset by %s has directions and all weight', (method) => {
    const weights = rows.map((_, i) => i % 3);
    const result = coreset(rows, { size: 40, weights, metric, method, backend });
    const points = toRows(result.points);
    for (const point of points) expectNear(Math.hypot(...point), 1);
    expectNear(sum(result.weights), sum(weights));
    // The nearest point costs no more than the one that stands for a row, and not much less.
    const nearest = costOf(rows, points, weights);
    expect(result.residualCost).toBeGreaterThan(nearest * (1 - 1e-9));
    expect(result.residualCost).toBeLessThan(nearest * 1.3);
  });

  test.each([1, 4, 9])('estimatedCost bounds the cost of %i centres', (k) => {
    const stream = new StreamKMeans({ k, dims: 6, metric, coresetSize: 30, backend }).add(rows);
    const { centers, weights, estimatedCost } = StreamKMeans.fromBytes(stream.toBytes()).solve();
    for (const center of toRows(centers)) expectNear(Math.hypot(...center), 1);
    expect(sum(weights)).toBe(rows.length);
    const cost = costOf(rows, toRows(centers));
    if (k <= 4) expectNear(estimatedCost, cost);
    else expect(estimatedCost).toBeGreaterThan(cost);
  });

  test('opposite vectors cancel, and cost 1 each', () => {
    const opposite = Array.from({ length: 64 }, (_, i) => [0, 3 * (-1) ** i]);
    const stream = new StreamKMeans({ k: 1, dims: 2, metric, coresetSize: 1, backend });
    const { centers, weights, estimatedCost } = stream.add(opposite).solve();
    expectNear(Math.hypot(...centers.data), 1);
    expectNear(estimatedCost, 64);
    expect([...weights]).toEqual([64]);
    expectNear(coreset(opposite, { size: 1, metric, backend }).residualCost, 64);
  });

  test('a tight cluster keeps the digits of its cost', () => {
    const tight = Array.from({ length: 200 }, (_, i) => [1, 1e-9 * (-1) ** i]);
    const stream = new StreamKMeans({ k: 1, dims: 2, metric, coresetSize: 1, backend });
    expectNear(stream.add(tight).solve().estimatedCost, 200 * 0.5e-18, 1e-6);
  });
});

test('a zero vector is named', () => {
  const points = [[1], [0]];
  expect(() => coreset(points, { size: 1, metric })).toThrow('row 1 is a zero vector');
  const stream = new StreamKMeans({ k: 1, dims: 1, metric });
  expect(() => stream.add(points)).toThrow('row 1 is a zero vector');
  expect(stream.count).toBe(0);
});
