import { selectBackend } from '@facloc/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

import { distinctPoints } from '../src/distinct-points.js';
import { assign, kmeans, toRows } from '../src/index.js';
import {
  BACKENDS,
  blobs,
  checkResult,
  expectNear,
  line,
  meanOf,
  sortedCenters,
  squared,
} from './checker.js';

describe.each(BACKENDS)('kmeans on %s', (backend) => {
  const run = (rows, options) => {
    const result = kmeans(rows, { backend, ...options });
    if (options.metric !== 'geo') checkResult(rows, options, result);
    expect(result.backend).toBe(backend);
    return result;
  };

  test.each([
    ['empty cluster', [200, 202, 220, 222], { k: 2, init: [[200], [200]] }, [201, 221], 4],
    ['repeated first rows', [5, 5, 5, 6, 7], { k: 3 }, [5, 6, 7], 0],
    ['repeated rows, uniform starts', [5, 5, 5, 6, 7], { k: 3, init: 'uniform' }, [5, 6, 7], 0],
    ['k above the distinct points', [1, 1, 1, 2], { k: 3 }, [1, 2], 0],
    ['k above the points', [1, 1, 1, 2], { k: 5 }, [1, 2], 0],
    ['more starts than points', [1, 2], { k: 3, init: [[0.9], [1.5], [99]] }, [1, 2], 0],
    ['one rare point', [...Array(300).fill(1), 5], { k: 2 }, [1, 5], 0],
    ['large offset', [0, 1, 10, 11].map((x) => 1e9 + x), { k: 2 }, [1e9 + 0.5, 1e9 + 10.5], 1],
    ['mixed scales', [0, 1, 10, 11, 1e9], { k: 3 }, [0.5, 10.5, 1e9], 1],
    ['a start far away', [0, 1], { k: 1, init: [[1e30]] }, [0.5], 0.5],
    ['zero weight', [0, 10, 1000], { k: 2, weights: [1, 1, 0] }, [0, 10], 0],
    [
      'cost of all points',
      Array.from({ length: 10_000 }, (_, i) => (-1) ** i),
      { k: 1 },
      [0],
      10_000,
    ],
    ['never ends', Array(700).fill(0.1), { k: 3, tolerance: 0 }, [0.1], 0],
  ])('%s', (_, values, options, centers, cost) => {
    const result = run(line(values), options);
    expect(sortedCenters(result)).toEqual(centers);
    expect(result.cost).toBe(cost);
  });

  test('any small input gives a valid local optimum, at any scale', () => {
    const cases = fc.record({
      cells: fc.array(fc.tuple(fc.nat(6), fc.nat(6), fc.constantFrom(0, 1, 1, 2.5, 1e-9, 1e12)), {
        minLength: 1,
        maxLength: 60,
        size: 'max',
      }),
      k: fc.integer({ min: 1, max: 9 }),
      scale: fc.constantFrom(1e-9, 0.1, 1, 1e9),
      init: fc.constantFrom('k-means++', 'uniform', 'stacked'),
      seed: fc.nat(),
    });
    fc.assert(
      fc.property(cases, ({ cells, k, scale, init, seed }) => {
        const rows = cells.map(([x, y]) => [x * scale, y * scale]);
        const weights = cells.map((cell, i) => (i === 0 ? 1 : cell[2]));
        const starts = init === 'stacked' ? Array(k).fill([-scale, 0]) : init;
        expect(run(rows, { k, weights, seed, init: starts, tolerance: 0 }).stop).not.toBe(
          'max-iterations',
        );
      }),
      { numRuns: 400 },
    );
  });

  test.each([
    [2, 90],
    [30, 12],
  ])('one iteration is a step of textbook Lloyd, in %i dims with k = %i', (dims, k) => {
    const rows = blobs(1000, dims, 7, dims, 40);
    const init = rows.slice(0, k);
    const { labels, centers } = run(rows, { k, init, maxIterations: 0 });
    expect(toRows(centers)).toEqual(init);
    const result = run(rows, { k, init, maxIterations: 1 });
    expect(result).toMatchObject({ iterations: 1, stop: 'max-iterations' });
    toRows(result.centers).forEach((center, j) => {
      const members = rows.filter((_, i) => labels[i] === j);
      expect(squared(center, meanOf(members))).toBeLessThan(1e-20);
    });
  });

  test('sampled seeding finds every one of many separate clusters, and a rare far one', () => {
    const rows = [...blobs(20_000, 8, 60, 1, 1), Array(8).fill(1e4)];
    expect(kmeans(rows, { k: 61, backend }).cost).toBeLessThan(1.02 * ((20_000 * 8) / 6));
  });

  test.each([
    [3, Float64Array],
    [9, Int16Array],
  ])('many repeats in %i dims are clustered once, with the same guarantees', (dims, type) => {
    const kinds = blobs(3000, dims, 40, 6, 9).map((row) => row.map(Math.round));
    const rows = Array.from({ length: 20_000 }, (_, i) => kinds[i % 3 ? (i * i) % 97 : i % 2999]);
    const distinct = (input) =>
      distinctPoints({ data: type.from(input.flat()), dims }, undefined, selectBackend(backend, 1));
    const found = distinct(rows);
    const table = toRows(found.points).map(String);
    expect(table).toEqual([...new Set(rows.map(String))]);
    expect(rows.every((row, i) => String(row) === table[found.rows[i]])).toBe(true);
    expect(distinct(blobs(20_000, dims, 5, 6, 50))).toBeUndefined();
    run(rows, { k: 5, weights: rows.map((_, i) => i % 3), tolerance: 0 });
  });

  test('a weight acts as that many copies', () => {
    const rows = blobs(200, 2, 5, 2, 30);
    const weights = rows.map((_, i) => i % 4);
    const options = { k: 4, init: rows.slice(1, 5), tolerance: 0 };
    const copies = rows.flatMap((row, i) => Array(weights[i]).fill(row));
    expectNear(run(rows, { ...options, weights }).cost, run(copies, options).cost);
  });

  test('restarts keep the cheapest start', () => {
    const rows = blobs(500, 2, 30, 3, 10);
    const costs = [1, 2, 4, 16].map(
      (restarts) => run(rows, { k: 12, init: 'uniform', restarts }).cost,
    );
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    expect(costs[3]).toBeLessThan(costs[0]);
  });

  test('onProgress can stop the search, which still gives k valid centres', () => {
    const rows = blobs(3000, 2, 3, 4, 50);
    expect(run(rows, { k: 9, restarts: 3, onProgress: () => false })).toMatchObject({
      stop: 'cancelled',
      iterations: 0,
    });
    const onProgress = ({ phase, done }) => phase !== 'iterating' || done < 2;
    expect(run(rows, { k: 9, onProgress })).toMatchObject({ stop: 'cancelled', iterations: 2 });
  });

  test('onProgress can stop the seeding after any centre', () => {
    const distinct = blobs(500, 2, 3, 4, 50);
    const repeated = line(Array.from({ length: 3000 }, (_, i) => i % 50));
    for (const rows of [distinct, repeated]) {
      const heard = [];
      const onProgress = ({ done }) => heard.push(done) < 3;
      const { stop, weights } = run(rows, { k: 40, onProgress });
      expect([stop, weights.length, heard]).toEqual(['cancelled', 40, [2, 3, 4]]);
    }
    expect(run(repeated, { k: 60, onProgress: () => false }).weights).toHaveLength(50);
  });

  test('degrees are not taken as a plane', () => {
    const { labels } = run(
      [
        [0, 80],
        [10, 80],
        [0, 77],
      ],
      { k: 2, metric: 'geo' },
    );
    expect([labels[0] === labels[1], labels[0] === labels[2]]).toEqual([true, false]);
  });

  test('clusters span the antimeridian, and cost is in great-circle km²', () => {
    const rows = [179, -179, 10, 12].map((lon) => [lon, 0]);
    const result = run(rows, { k: 2, metric: 'geo' });
    expect(toRows(result.centers).sort()).toEqual([
      [11, 0],
      [180, 0],
    ]);
    expectNear(result.cost, 4 * 111.19508 ** 2, 1e-7);
    expectNear(assign(rows, result.centers, { metric: 'geo', backend }).cost, result.cost);
  });

  test('places are told apart below float32 precision, and not by their spelling', () => {
    expect(
      run(
        [
          [120, 0],
          [120.000001, 0],
        ],
        { k: 2, metric: 'geo' },
      ).weights.length,
    ).toBe(2);
    expect(
      run(
        [
          [180, 5],
          [-180, 5],
          [0, 90],
          [70, 90],
        ],
        { k: 4, metric: 'geo' },
      ).weights.length,
    ).toBe(2);
  });

  test('opposite places have a centre on the globe', () => {
    expect(
      run(
        [
          [0, 0],
          [180, 0],
        ],
        { k: 1, metric: 'geo' },
      ).centers.data.every(Number.isFinite),
    ).toBe(true);
  });

  test('assign repeats the labels of kmeans, ties included', () => {
    const grid = Array.from({ length: 900 }, (_, i) => [i % 30, Math.floor(i / 30)]);
    for (let k = 2; k < 12; k++) {
      const { centers, labels, cost } = run(grid, { k, maxIterations: k % 3 });
      expect(assign(grid, centers, { backend })).toMatchObject({ labels, cost, backend });
    }
    expect(assign([], [[1]], { backend })).toMatchObject({ labels: new Uint32Array(0), cost: 0 });
  });

  test('input is left as it was', () => {
    const input = { data: Float64Array.of(3, 1, 2, 9), dims: 1 };
    const options = {
      k: 2,
      weights: Float64Array.of(1, 2, 3, 4),
      init: { data: Float64Array.of(1, 1), dims: 1 },
    };
    const before = structuredClone([input, options]);
    kmeans(input, { ...options, backend });
    expect([input, options]).toEqual(before);
  });

  test.each([
    [[[1], [NaN]], { k: 1 }, /points row 1/],
    [[[1], [Infinity]], { k: 1 }, /points row 1/],
    [[[1, 2], [3]], { k: 1 }, /points row 1/],
    [[], { k: 1 }, /at least one row/],
    [[[1], [2]], { k: 1, weights: [1, -1] }, /weights row 1 .* got -1/],
    [[[1], [2]], { k: 1, weights: [1] }, /one value for each point \(2\), got 1/],
    [[[1], [2]], { k: 1, weights: [0, 0] }, /one positive value/],
    [[[1]], { k: 0 }, /k must be a positive integer, got 0/],
    [[[1]], { k: 2.5 }, /k must be a positive integer, got 2.5/],
    [[[1]], {}, /k must be a positive integer, got undefined/],
    [[[1]], { k: 1, init: 'random' }, /init must be one of/],
    [[[1]], { k: 2, init: [[1]] }, /init must have k \(2\) rows/],
    [[[1]], { k: 1, init: [[1, 2]] }, /init must have 1 dims/],
    [[[1]], { k: 1, tolerance: -1 }, /tolerance/],
    [[[1]], { k: 1, restarts: 0 }, /restarts/],
    [[[40, 120]], { k: 1, metric: 'geo' }, /\[lon, lat\]/],
  ])('bad input %#', (points, options, message) => {
    expect(() => kmeans(points, { backend, ...options })).toThrow(message);
  });
});

test.each([
  [3000, 21, 30, 'euclidean'],
  [6000, 2, 12, 'geo'],
  [2000, 3, 40, 'cosine'],
  [700, 70, 9, 'cosine'],
  [900, 9, 520, 'euclidean'],
])('both backends give the same bits: %i points, %i dims, k = %i, %s', (count, dims, k, metric) => {
  const rows = blobs(count, dims, 4, 5, 60).map((row) => row.map((x) => x / 2 - 20));
  const weights = rows.map((_, i) => (i % 7) ** 3);
  const [wasm, js] = BACKENDS.map((backend) => ({
    ...kmeans(rows, { k, backend, metric, weights, fixed: rows.slice(0, 1) }),
    backend: '',
  }));
  expect(wasm).toEqual(js);
});

test.each([Float32Array, Uint8Array, Int32Array])('%o gives the result of float64', (type) => {
  for (const dims of [3, 13]) {
    const data = type.from(blobs(1000, dims, 4, 5, 60).flat());
    if (type === Int32Array && dims === 3) data[0] = 2 ** 30 + 1;
    for (const metric of ['euclidean', 'cosine']) {
      const wide = { data: Float64Array.from(data), dims };
      const result = kmeans({ data, dims }, { k: 12, metric });
      expect(result).toEqual(kmeans(wide, { k: 12, metric }));
      expect(assign({ data, dims }, result.centers, { metric })).toEqual(
        assign(wide, result.centers, { metric }),
      );
    }
  }
});

test('input too large for memory is refused at once, pointing to the streaming form', () => {
  const data = new Uint8Array(1.2e9);
  // Distinct rows, as far as a probe sees.
  for (let row = 0; row < 1000; row++) data.set([row, row >> 8], row * 1.2e6);
  expect(() => kmeans({ data, dims: 600 }, { k: 2 })).toThrow(/limit is 4 GiB: StreamKMeans/);
});
