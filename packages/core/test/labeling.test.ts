import { expect, test } from 'vitest';
import {
  RIVALS,
  fitsFloat32,
  selectBackend,
  squaredDistance,
  withLabeling,
} from '../src/internal.js';
import { bruteLabels, buildScene, check } from './twins.js';

/** Labels the scene's points on both backends, which must agree. */
function labelled({ points, centers, dims, k }, repeated, work) {
  const [wasm, js] = ['wasm', 'js'].map((name) =>
    withLabeling(
      { data: points, dims },
      { k, repeated, advice: '' },
      {},
      selectBackend(name, 1),
      (job) => {
        job.centers.set(centers);
        work(job);
        const lists =
          repeated && k > 1 ? { rivals: [...job.rivals], seconds: [...job.seconds] } : {};
        return { labels: [...job.labels], distances: [...job.distances], ...lists };
      },
    ),
  );
  expect(wasm).toEqual(js);
  return wasm;
}

test.each([
  ['at once', false, (job, k) => job.label(0, k)],
  ['from stored codes', true, (job, k) => job.label(0, k)],
  ['in two steps', false, (job, k) => [job.label(0, (k + 1) >> 1), job.label((k + 1) >> 1, k)]],
  [
    'after the centres have changed places',
    true,
    (job, k) => [job.centers.reverse(), job.label(0, k), job.centers.reverse(), job.relabel(k)],
  ],
])('labels and distances are those of a full search, %s', (_, repeated, work) => {
  check((scene) => {
    const { points, centers, dims, k } = scene;
    const { labels, distances } = labelled(scene, repeated, (job) => work(job, k));
    expect(labels).toEqual(bruteLabels(scene, centers));
    expect(distances).toEqual(
      labels.map((j, i) => squaredDistance(points, i * dims, centers, j * dims, dims)),
    );
  });
});

test.each([
  ['plain', 20, 600],
  ['ties', 300, 30],
  ['close', 12, 40],
  ['offset', 2, 600],
])('a shortlist holds the next nearest centres: %s, %i dims, k = %i', (style, dims, k) => {
  const scene = buildScene({ count: 150, dims, k, blockSize: 1, style, seed: 1 });
  const { labels, rivals } = labelled(scene, true, (job) => job.label(0, k));
  expect(labels).toEqual(bruteLabels(scene, scene.centers));
  labels.forEach((_, i) => {
    const to = (j) => squaredDistance(scene.points, i * dims, scene.centers, j * dims, dims);
    const limit = Array.from({ length: k }, (_, j) => to(j)).sort((a, b) => a - b)[RIVALS];
    const list = rivals.slice(RIVALS * i, RIVALS * (i + 1));
    expect(new Set([labels[i], ...list]).size).toBe(RIVALS + 1);
    expect(Math.max(...list.map(to))).toBeLessThanOrEqual(1.01 * limit);
  });
});

test('a centre that rounding puts second is still found', () => {
  // Each coordinate of the point is just under half a step from its code, all to the same side.
  const dims = 64;
  const step = 1 / 32767;
  for (let shift = 0; shift < 1; shift += 1 / 64) {
    const point = Array(dims)
      .fill((0.499 + shift / 1000) * step)
      .with(0, 1);
    const beside = (length) => point.map((x, d) => (d === 0 ? x : x + length * step));
    const points = Float64Array.from([...Array(2 * dims).fill(0), ...point]);
    const centers = Float64Array.from([...beside(-0.99), ...beside(0.02 + shift / 2)]);
    expect(
      labelled({ points, centers, dims, k: 2 }, true, (job) => job.label(0, 2)).labels[2],
    ).toBe(1);
  }
});

test('only what float32 holds exactly is stored so', () => {
  const arrays = [Int8Array, Uint16Array, Float32Array, Int32Array, Uint32Array, Float64Array];
  expect(arrays.map((type) => fitsFloat32(type.of(1, 100)))).toEqual([
    ...Array(5).fill(true),
    false,
  ]);
  expect(fitsFloat32(Int32Array.of(1, 2 ** 24 + 1))).toBe(false);
});
