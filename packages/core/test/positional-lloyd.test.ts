// The kernels of Lloyd's algorithm, which only `withMemory` offers.
import {
  REASSIGN_BATCH,
  nearestScratchLength,
  packedLength,
  tallyLength,
  withMemory,
} from '@facloc/wasm-kernels';
import { expect, test } from 'vitest';
import { createRandom, squaredDistance } from '../src/internal.js';
import { bruteLabels, check } from './twins.js';

const f64 = (length) => new Float64Array(length);
const u32 = (length) => new Uint32Array(length);

/** The released order of the arguments. */
const ORDERS = {
  packCenters: 'centers k dims packed',
  nearestCenters:
    'block blockSize points count dims centers k firstLabel packed settled scratch labels distances',
  takeBestTrial: 'points weights count dims trials trialCount scratch distances',
  addTallies: 'tallies blocks length sums',
  clusterSums: 'block blockSize points weights count dims centers k labels distances tallies',
  centerNeighbors: 'block blockSize centers k dims width neighbors gaps',
  reassign:
    'block blockSize points weights count dims centers k drift width neighbors gaps perCenter centerBounds bounds scratch labels tallies',
};

/** Runs `job` on copies of the arrays, and gives back its result and the arrays that are `wanted`. */
function inWasm(initial, wanted, job) {
  const slots = Object.entries(initial).map(([name, source]) => [
    name,
    { type: source.constructor, length: source.length, source },
  ]);
  return withMemory(Object.fromEntries(slots), false, (arrays, instance) => {
    const call = (name, args) =>
      instance.kernels[name](...ORDERS[name].split(' ').map((key) => args[key]));
    const returned = job(arrays, {
      kernels: new Proxy({}, { get: (_, name) => (args) => call(name, args) }),
      eachBlock(name, blocks, args) {
        for (let block = 0; block < blocks; block++) call(name, { ...args, block });
      },
    });
    return { returned, ...Object.fromEntries(wanted.map((name) => [name, [...arrays[name]]])) };
  });
}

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
    const { labels } = inWasm(initial, ['labels', 'distances'], (a, { kernels, eachBlock }) => {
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
    const result = inWasm(initial, ['distances'], (a, { kernels }) =>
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
    const { sums } = inWasm(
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
      inWasm(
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
