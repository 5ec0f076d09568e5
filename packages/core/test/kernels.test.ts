import {
  REASSIGN_BATCH,
  nearestScratchLength,
  packedLength,
  runCount,
  tallyLength,
  treeCostLength,
  treeIndexLength,
} from '@facloc/wasm-kernels';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom, squaredDistance } from '../src/internal.js';
import { buildScene, onBoth, scenes } from './twins.js';

const f64 = (length) => new Float64Array(length);
const u32 = (length) => new Uint32Array(length);

function check(property, numRuns = 300) {
  fc.assert(
    fc.property(scenes, (scene) => void property(scene)),
    { numRuns },
  );
  for (const count of [0, 1, 2, 3, 4, 5, 64, 65, 600]) {
    for (let dims = 1; dims <= 8; dims++) {
      property(buildScene({ count, dims, k: dims + 4, blockSize: 300, style: 'plain', seed: 1 }));
    }
  }
}

function bruteLabels({ points, count, dims, k }, centers) {
  return Array.from({ length: count }, (_, i) => {
    const all = Array.from({ length: k }, (_, j) =>
      squaredDistance(points, i * dims, centers, j * dims, dims),
    );
    return all.indexOf(Math.min(...all));
  });
}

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

test.each([1, 2])('packCenters and nearestCenters, in %i steps', (steps) => {
  check((scene) => {
    const { points, centers, count, dims, k, blocks, blockSize } = scene;
    const initial = {
      points,
      centers,
      packed: f64(packedLength(k, dims)),
      settled: f64(k),
      scratch: new Float32Array(blocks * nearestScratchLength(k, dims)),
      labels: u32(count),
      distances: f64(count),
    };
    const cuts = steps === 1 ? [0, k] : [0, Math.ceil(k / 2), k];
    const { labels } = onBoth(initial, ['labels', 'distances'], (a, { kernels, eachBlock }) => {
      for (let step = 0; step < steps; step++) {
        const added = a.centers.subarray(cuts[step] * dims);
        const size = cuts[step + 1] - cuts[step];
        kernels.packCenters({ centers: added, k: size, dims, packed: a.packed });
        eachBlock('nearestCenters', blocks, {
          ...a,
          blockSize,
          count,
          dims,
          centers: added,
          k: size,
          firstLabel: cuts[step],
        });
      }
    });
    expect(labels).toEqual(bruteLabels(scene, centers));
  }, 1500);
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

test('takeBestTrial', () => {
  check(({ points, centers, weights, count, dims, k }) => {
    const trials = u32(Math.min(k, count)).map((_, t) => (7 * t) % count);
    const distances = f64(count).map((_, i) => squaredDistance(points, i * dims, centers, 0, dims));
    const initial = {
      points,
      weights,
      trials,
      distances,
      scratch: f64(trials.length * (count + 1)),
    };
    const result = onBoth(initial, ['distances'], (a, { kernels }) =>
      kernels.takeBestTrial({ ...a, count, dims, trialCount: trials.length }),
    );
    const after = (t) =>
      [...distances].map((now, i) =>
        Math.min(now, squaredDistance(points, i * dims, points, t * dims, dims)),
      );
    const costs = [...trials].map((t) => after(t).reduce((sum, x, i) => sum + weights[i] * x, 0));
    expect(result.returned).toBe(trials[costs.indexOf(Math.min(...costs))] ?? -1);
    expect(result.distances).toEqual(after(result.returned));
  });
});

test('clusterSums and addTallies', () => {
  check((scene) => {
    const { points, centers, weights, count, dims, k, blocks, blockSize } = scene;
    const length = tallyLength(k, dims);
    const labels = Uint32Array.from(bruteLabels(scene, centers));
    const initial = {
      points,
      centers,
      weights,
      labels,
      distances: f64(count),
      tallies: f64(blocks * length).fill(5),
      sums: f64(length),
    };
    const { sums } = onBoth(
      initial,
      ['distances', 'tallies', 'sums'],
      (a, { kernels, eachBlock }) => {
        eachBlock('clusterSums', blocks, { ...a, blockSize, count, dims, k });
        kernels.addTallies({ tallies: a.tallies, blocks, length, sums: a.sums });
      },
    );
    expect(sums[dims + 1]).toBe(labels.filter((label, i) => label === 0 && weights[i] > 0).length);
  });
});

test.each([0, 1])(
  'centerNeighbors and reassign (perCenter %i) give the labels of a full search',
  (perCenter) => {
    check((scene) => {
      const { points, centers, weights, count, dims, k, blocks, blockSize, seed } = scene;
      const width = 1 + (seed % k);
      const initial = {
        points,
        centers,
        weights,
        drift: f64(6 * k),
        neighbors: u32(k * width),
        gaps: f64(k * width),
        known: f64(count * k),
        bounds: f64(2 * count).map((_, at) => (at % 2 ? 0 : 1e150)),
        scratch: u32(blocks * REASSIGN_BATCH),
        labels: u32(count),
        tallies: f64(blocks * tallyLength(k, dims)),
      };
      onBoth(
        initial,
        ['labels', 'bounds', 'known', 'tallies', 'neighbors', 'gaps'],
        (a, { eachBlock }) => {
          const random = createRandom(seed);
          for (let round = 0; round < 3; round++) {
            const before = a.centers.slice();
            a.centers.forEach(
              (x, at) => (a.centers[at] += random() < 0.3 ? 0.2 * (centers[at % dims] - x) : 0),
            );
            const moved = f64(k).map(
              (_, j) =>
                1.000001 * Math.sqrt(squaredDistance(before, j * dims, a.centers, j * dims, dims)),
            );
            eachBlock('centerNeighbors', Math.ceil(k / 4), { ...a, blockSize: 4, k, dims, width });
            moved.forEach((own, j) => {
              const nearest = a.gaps[j * width];
              a.drift.set([own, Math.max(...moved), 0, nearest, nearest / 2], 5 * j);
              a.drift[5 * k + j] += own;
            });
            eachBlock('reassign', blocks, {
              ...a,
              blockSize,
              count,
              dims,
              k,
              width,
              perCenter,
              centerBounds: a.known,
            });
            expect([...a.labels]).toEqual(bruteLabels(scene, a.centers));
          }
        },
      );
    });
  },
);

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
