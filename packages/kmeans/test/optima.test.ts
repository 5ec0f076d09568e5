import { createRandom } from '@facloc/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { assign, kmeans, toRows } from '../src/index.js';
import { blobs, bruteCost, expectNear, line, meanOf, sortedCenters, squared } from './checker.js';

const seeds = (count) => [...Array(count).keys()];
const dot = (a, b) => a.reduce((sum, x, d) => sum + x * b[d], 0);
const unit = (row) => row.map((x) => x / Math.hypot(...row));

/** The least cost of a partition, by the definition of the metric. */
function partitionCost(rows, labels, { k, weights, metric, fixed = [] }) {
  return seeds(k).reduce((cost, j) => {
    const members = seeds(rows.length).filter((i) => labels[i] === j);
    if (members.length === 0) return cost;
    const total = (value) => members.reduce((sum, i) => sum + weights[i] * value(rows[i]), 0);
    if (metric === 'cosine') {
      const sum = rows[0].map((_, d) => total((row) => unit(row)[d]));
      return cost + total(() => 1) - (fixed[j] ? dot(sum, unit(fixed[j])) : Math.hypot(...sum));
    }
    const center = fixed[j] ?? rows[0].map((_, d) => total((row) => row[d]) / total(() => 1));
    return cost + total((row) => squared(row, center));
  }, 0);
}

describe('better optima', () => {
  test('moving one point pays where no step of Lloyd does', () => {
    for (const seed of seeds(200)) {
      const result = kmeans(line([4, 4, 4, 7, 12]), { k: 2, seed });
      expect([sortedCenters(result), result.cost]).toEqual([[4.75, 12], 6.75]);
    }
  });

  test('no move of a single point lowers the cost, with weights, fixed centres or cosine', () => {
    const cases = fc.record({
      count: fc.integer({ min: 9, max: 30 }),
      dims: fc.constantFrom(2, 3, 11),
      k: fc.integer({ min: 2, max: 5 }),
      fixedCount: fc.constantFrom(0, 0, 1, 2),
      metric: fc.constantFrom('euclidean', 'cosine'),
      seed: fc.nat(),
    });
    fc.assert(
      fc.property(cases, ({ count, dims, fixedCount, ...rest }) => {
        const random = createRandom(rest.seed);
        const draw = (length) => seeds(length).map(() => seeds(dims).map(() => random() - 0.4));
        const rows = draw(count);
        const weights = rows.map(() => (rest.seed % 2 ? 1 : 0.1 + 5 * random() ** 2));
        const options = { ...rest, weights, fixed: draw(fixedCount), tolerance: 0 };
        const { labels, cost, stop } = kmeans(rows, options);
        expect(stop).toBe('converged');
        expectNear(cost, partitionCost(rows, labels, options));
        const moved = rows.flatMap((_, i) =>
          seeds(rest.k).map((j) => partitionCost(rows, labels.with(i, j), options)),
        );
        expect(Math.min(...moved)).toBeGreaterThan(cost * (1 - 1e-8));
      }),
      { numRuns: runs(600) },
    );
  });

  test.each([8, 6])('each of 100 blobs, %i apart, gets one centre', (spacing) => {
    const rows = seeds(900).map((i) => [
      spacing * (i % 10) + (Math.floor(i / 100) % 3),
      spacing * (Math.floor(i / 10) % 10) + Math.floor(i / 300),
    ]);
    for (const init of ['k-means++', 'uniform'])
      for (const seed of seeds(20))
        expect(kmeans(rows, { k: 100, seed, init }).cost).toBeLessThan(1.05 * 1200);
  });

  test('given centres stay in their part of the data', () => {
    const rows = line([0, 1, 2, 3, 100, 101, 200, 201]);
    expect([...kmeans(rows, { k: 3, init: line([150, 3, 0]) }).centers.data]).toEqual([
      150.5, 2.5, 0.5,
    ]);
  });

  test('no iteration raises the cost, wherever the search is stopped', () => {
    const rows = blobs(1500, 3, 30, 2, 25);
    for (const seed of seeds(3)) {
      const heard = [];
      const onProgress = ({ cost }) => void (cost === undefined || heard.push(cost));
      const { iterations, cost } = kmeans(rows, { k: 25, seed, onProgress });
      expect(heard).toHaveLength(iterations);
      [...heard, cost].reduce((before, now) => {
        expect(now).toBeLessThanOrEqual(before * (1 + 1e-12));
        return now;
      });
      heard.forEach((promised, last) => {
        const stopped = kmeans(rows, {
          k: 25,
          seed,
          onProgress: ({ phase, done }) => phase === 'seeding' || done < last,
        });
        expect(stopped).toMatchObject({ iterations: last, stop: 'cancelled' });
        expect(stopped.cost).toBeLessThanOrEqual(promised * (1 + 1e-12));
        expect(stopped.labels).toEqual(assign(rows, stopped.centers).labels);
        expect(kmeans(rows, { k: 25, seed, maxIterations: last }).cost).toBe(stopped.cost);
      });
    }
  });

  test.each([1e-2, 1e-5])(
    'at the end, moving the centres saves at most the tolerance %f',
    (tolerance) => {
      const rows = blobs(4000, 12, 3, 2, 90);
      const { labels, centers, cost, stop } = kmeans(rows, { k: 20, tolerance });
      const saving = toRows(centers).reduce((sum, center, j) => {
        const members = rows.filter((_, i) => labels[i] === j);
        return sum + members.length * squared(center, meanOf(members));
      }, 0);
      expect(stop).toBe('converged');
      expect(saving).toBeLessThanOrEqual(tolerance * cost);
    },
  );

  test('tight groups far apart are each clustered as well as alone', () => {
    const group = blobs(1500, 12, 10, 3, 20);
    const rows = [0, 1e9, -1e12].flatMap((offset) =>
      group.map((row) => row.map((x) => x + offset)),
    );
    const { cost, centers, stop } = kmeans(rows, { k: 30 });
    expect(stop).toBe('converged');
    expectNear(cost, bruteCost(rows, centers));
    expectNear(cost, 3 * kmeans(group, { k: 10 }).cost, 1e-4);
  });
});

describe('fixed centres', () => {
  const rows = line([0, 2, 20, 22, 40, 42]);

  test.each([
    ['k-means++', 'k-means++'],
    ['uniform', 'uniform'],
    ['the other starts', line([19, 44])],
    ['all starts', line([3, 19, 44])],
  ])('stay and come first, from %s', (_, init) => {
    const result = kmeans(rows, { k: 3, fixed: [[3]], init, restarts: 2 });
    expect([result.centers.data[0], sortedCenters(result), result.cost]).toEqual([
      3,
      [3, 21, 41],
      14,
    ]);
  });

  test('may be all centres, have no points, or leave none for the others', () => {
    const { centers, weights, cost } = kmeans(rows, { k: 3, fixed: line([21, 1000, 21]) });
    expect([[...centers.data], [...weights], cost]).toEqual([[21, 1000, 21], [6, 0, 0], 1606]);
    const few = kmeans(line([5, 5, 7]), { k: 4, fixed: line([9, 5]) });
    expect([[...few.centers.data], few.stop, few.cost]).toEqual([[9, 5, 7], 'too-few-points', 0]);
  });

  test('keep their digits on the globe', () => {
    const fixed = [[7.1234567, 50.7654321]];
    const { centers } = kmeans(
      [
        [7, 50],
        [100, 0],
        [102, 0],
      ],
      { k: 2, fixed, metric: 'geo' },
    );
    expect(toRows(centers)).toEqual([...fixed, [101, 0]]);
  });

  test.each([
    [{ k: 1, fixed: line([1, 2]) }, /fixed must have at most k \(1\) rows, got 2/],
    [{ k: 2, fixed: [[1, 2]] }, /fixed must have 1 dims/],
    [{ k: 2, fixed: [[NaN]] }, /fixed row 0/],
    [{ k: 3, fixed: [[1]], init: [[2]] }, /k \(3\) rows, or the 2 that are not fixed, got 1/],
    [{ k: 2, fixed: [[1]], init: line([2, 1]) }, /init row 0 must be that row of fixed/],
  ])('bad input %#', (options, message) => {
    expect(() => kmeans(rows, options)).toThrow(message);
  });
});

describe('cosine', () => {
  test('lengths do not count, centres have the length 1, and the cost is the sum of 1 - cos', () => {
    const rows = blobs(600, 10, 6, 1, 40).map((row) => row.map((x) => x - 50));
    const scaled = rows.map((row, i) => row.map((x) => x * 2 ** ((i % 11) * 90 - 700)));
    const { centers, labels, cost } = kmeans(scaled, { k: 6, metric: 'cosine' });
    const sites = toRows(centers);
    for (const site of sites) expectNear(Math.hypot(...site), 1, 1e-13);
    const gaps = rows.map((row) => Math.min(...sites.map((site) => 1 - dot(unit(row), site))));
    expectNear(
      cost,
      gaps.reduce((a, b) => a + b),
    );
    expectNear(cost, kmeans(rows, { k: 6, metric: 'cosine' }).cost);
    const assigned = assign(
      scaled,
      sites.map((site, j) => site.map((x) => x * (j + 1))),
      { metric: 'cosine' },
    );
    expect(assigned.labels).toEqual(labels);
    gaps.forEach((gap, i) => expectNear(assigned.distances[i], gap));
  });

  test('opposite directions still have centres of length 1', () => {
    const rows = [
      [1, 0],
      [-1, 0],
      [0, 3],
      [0, -3],
      [2, 2],
      [-2, -2],
    ];
    for (const k of [1, 2, 3])
      for (const seed of seeds(20)) {
        const { centers, stop } = kmeans(rows, { k, seed, metric: 'cosine', tolerance: 0 });
        expect(stop).toBe('converged');
        for (const center of toRows(centers)) expectNear(Math.hypot(...center), 1, 1e-13);
      }
  });

  test('a centre that only its last digit keeps from resting has converged', () => {
    for (const seed of seeds(200)) {
      const random = createRandom(seed);
      const rows = seeds(40).map(() => [random() - 0.5, random() - 0.5]);
      expect(kmeans(rows, { k: 1, metric: 'cosine', tolerance: 0 }).stop).toBe('converged');
    }
  });

  test('a zero vector is refused by its row', () => {
    const [good, bad] = [
      [[1, 2]],
      [
        [1, 2],
        [0, -0],
      ],
    ];
    const metric = 'cosine';
    expect(() => kmeans(bad, { k: 1, metric })).toThrow(/points row 1 is a zero vector/);
    expect(() => kmeans(good, { k: 2, metric, fixed: bad })).toThrow(/fixed row 1 is a zero/);
    expect(() => assign(good, bad, { metric })).toThrow(/centers row 1 is a zero vector/);
  });
});

test('assign gives distances that are not squared', () => {
  expect([
    ...assign(
      [
        [3, 4],
        [9, 9],
      ],
      [
        [0, 0],
        [9, 11],
      ],
    ).distances,
  ]).toEqual([5, 2]);
  expectNear(assign([[1, 0]], [[0, 0]], { metric: 'geo' }).distances[0], 111.19508, 1e-7);
});
