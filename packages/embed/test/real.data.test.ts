import {
  EmbeddingSketch,
  MaxCutSketch,
  MetricEmbeddingSketch,
  RandomProjection,
  embed,
  maxCut,
} from '@facloc/embed';
import { expect, test } from 'vitest';
import { cities } from '../../../tools/bench/src/data/cities.js';
import { mnist } from '../../../tools/bench/src/data/clustering.js';
import { editDistance, rome, words } from '../../../tools/bench/src/data/metrics.js';
import {
  claimOf,
  euclidean,
  missedShare,
  ratios,
} from '../../../tools/bench/src/scores/distortion.js';

test('few cities keep the distances of all', () => {
  const { points } = cities();
  const goal = { epsilon: 0.1, slack: 0.05 };
  const sketched = new EmbeddingSketch({ ...goal, dims: 2 }).insert(points).embedding();
  for (const [embedding, limit] of [
    [embed(points, goal), 1500],
    [sketched, 3000],
  ]) {
    expect(embedding.size).toBeLessThanOrEqual(limit);
    expect(
      missedShare(ratios(138_398, euclidean(points), claimOf(embedding, points)), 0.1),
    ).toBeLessThan(0.05);
  }
});

test('under a quarter of the crossings of Rome keep its shortest paths', () => {
  const roads = rome();
  const embedding = embed(roads, { epsilon: 0.25, slack: 0.1 });
  const claim = claimOf(embedding, [...Array(roads.size).keys()]);
  expect(embedding.size).toBeLessThan(roads.size / 4);
  expect(missedShare(ratios(roads.size, roads.distance, claim), 0.25)).toBeLessThan(0.1);
});

test('words stretch by no more than the general sketch says', () => {
  const list = words().filter((_, i) => i % 40 === 0);
  const embedding = new MetricEmbeddingSketch({ distance: editDistance, slack: 0.1 })
    .insert(list)
    .embedding();
  const all = ratios(
    list.length,
    (i, j) => editDistance(list[i], list[j]),
    claimOf(embedding, list),
  );
  expect(all.every((ratio) => ratio >= 1)).toBe(true);
  expect(missedShare(all, embedding.epsilon)).toBeLessThan(0.1);
  expect(embedding.epsilon).toBeLessThan(2);
});

test('MNIST keeps its distances in 256 dims or fewer', () => {
  const points = mnist();
  const image = new RandomProjection({ dims: 784, epsilon: 0.1, slack: 0.05 }).project(points);
  expect(image.dims).toBeLessThanOrEqual(256);
  expect(
    missedShare(ratios(10_000, euclidean(points), euclidean(image), 20_000), 0.1),
  ).toBeLessThan(0.05);
});

test('the sketch cuts 2,000 digits nearly as well as maxCut', () => {
  const points = { data: mnist().data.subarray(0, 2000 * 784), dims: 784 };
  const cut = new MaxCutSketch({ dims: 784 }).insert(points).solve();
  const sides = cut.sides(points);
  const distance = euclidean(points);
  let value = 0;
  for (let i = 0; i < 2000; i++)
    for (let j = 0; j < i; j++) if (sides[i] !== sides[j]) value += distance(i, j);
  expect(value / maxCut(points).value).toBeGreaterThan(0.97);
  expect(Math.abs(cut.estimatedValue / value - 1)).toBeLessThan(0.1);
});
