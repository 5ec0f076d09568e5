import { EmbeddingSketch, MetricEmbeddingSketch, embed, metricSpace, toRows } from '@facloc/embed';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { claimOf, missedShare, ratios } from '../../../tools/bench/src/scores/distortion.js';
import { allPairs, generate, haversine, places, pointSets, straight, total } from './inputs.js';

const indices = (rows) => rows.map((_, i) => i);

function ratiosOf(embedding, rows, distance = straight, items = rows) {
  return ratios(
    rows.length,
    (i, j) => distance(rows[i], rows[j]),
    claimOf(embedding, items),
    20_000,
  );
}

/** The slack is met, and is no less than fresh pairs show. */
function expectHonest(embedding, rows, asked, distance = straight) {
  expect(embedding.stop).toBe('complete');
  expect(embedding.slack).toBeLessThanOrEqual(asked);
  expect(missedShare(ratiosOf(embedding, rows, distance), embedding.epsilon)).toBeLessThan(
    embedding.slack,
  );
  expect(total(embedding.weights)).toBeCloseTo(rows.length, 6);
}

describe.each(['wasm', 'js'])('embed on %s', (backend) => {
  test('counts the slack exactly where pairs are few', () => {
    const goals = [fc.constantFrom(0, 0.13, 0.47), fc.constantFrom(0, 0.05, 0.3), fc.boolean()];
    fc.assert(
      fc.property(pointSets(2, 80), ...goals, (rows, epsilon, slack, asSpace) => {
        const truth = (i, j) => straight(rows[i], rows[j]);
        const input = asSpace ? metricSpace(rows.length, truth) : rows;
        const embedding = embed(input, { epsilon, slack, backend });
        const labels = embedding.map(asSpace ? indices(rows) : rows);
        const chosen = asSpace
          ? [...embedding.representatives].map((i) => rows[i])
          : toRows(embedding.representatives);
        const claim = (i, j) => straight(chosen[labels[i]], chosen[labels[j]]);
        const shareOver = (limit) =>
          total(
            allPairs(
              rows.length,
              (i, j) => +(Math.abs(claim(i, j) - truth(i, j)) > limit * truth(i, j)),
            ),
          ) /
          ((rows.length * (rows.length - 1)) / 2);
        expect(embedding.slack).toBeGreaterThanOrEqual(shareOver(epsilon + 1e-14));
        expect(embedding.slack).toBeLessThanOrEqual(
          Math.min(slack, shareOver(epsilon * (1 - 1e-9))),
        );
        expect([...embedding.weights]).toEqual(
          chosen.map((_, a) => labels.filter((x) => x === a).length),
        );
        expect(Math.min(...embedding.weights)).toBeGreaterThan(0);
      }),
      { numRuns: runs(50) },
    );
  });

  test.each(['uniform', 'offset', 'pile', 'scales'])('keeps few of 5,000 %s points', (style) => {
    const rows = generate(style, 5000, 2);
    const embedding = embed(rows, { epsilon: 0.25, slack: 0.1, backend });
    expectHonest(embedding, rows, 0.1);
    expect(embedding.size).toBeLessThan(600);
  });
});

test('both backends choose the same, on the globe too', () => {
  const rows = places(3000);
  const [wasm, js] = ['wasm', 'js'].map((backend) =>
    embed(rows, { epsilon: 0.2, slack: 0.1, metric: 'geo', backend }),
  );
  expect(wasm.representatives).toEqual(js.representatives);
  expect(rows).toEqual(expect.arrayContaining(toRows(wasm.representatives)));
  expectHonest(wasm, rows, 0.1, haversine);
});

test('a result that falls short says so', () => {
  const rows = generate('uniform', 2000, 8);
  const goal = { epsilon: 0.05, slack: 0.05 };
  const cases = [
    [embed(rows, { ...goal, maxSize: 50 }), 'size-limit'],
    [embed(rows, { ...goal, onProgress: ({ done }) => done < 9 }), 'cancelled'],
    [
      new EmbeddingSketch({ ...goal, dims: 8, sampleSize: 100 }).insert(rows).embedding(),
      'size-limit',
    ],
    [
      new MetricEmbeddingSketch({ ...goal, distance: straight, sampleSize: 100 })
        .insert(rows)
        .embedding(),
      'size-limit',
    ],
  ];
  for (const [embedding, stop] of cases) {
    expect(embedding.stop).toBe(stop);
    expect(embedding.slack).toBeGreaterThan(missedShare(ratiosOf(embedding, rows), 0.05));
  }
  expect(cases[0][0].size).toBe(50);
});

describe('queries', () => {
  const rows = generate('grid', 150, 2);
  const exact = embed(rows, { epsilon: 0, slack: 0 });
  const sorted = allPairs(150, (i, j) => straight(rows[i], rows[j])).sort((a, b) => a - b);

  test('are exact on an exact embedding', () => {
    expect(exact.meanDistance()).toBeCloseTo(total(sorted) / sorted.length, 10);
    const shares = [0, 0.01, 0.3, 0.5, 0.99, 1];
    exact.distanceQuantiles(shares).forEach((value, at) => {
      expect(value).toBeCloseTo(sorted[Math.max(0, Math.ceil(shares[at] * sorted.length) - 1)], 10);
    });
    const queries = [
      [0.1, 0.3],
      [5.2, 1.1],
      [2.4, 7],
      [2.5, 2.6],
    ];
    const furthest = rows.map((row) => {
      const distances = queries.map((query) => straight(row, query));
      return distances.indexOf(Math.max(...distances));
    });
    const found = exact.reverseFurthestNeighbors(queries);
    expect([...exact.map(rows)].map((a) => found.furthest[a])).toEqual(furthest);
    expect([...found.weights]).toEqual(
      queries.map((_, q) => furthest.filter((x) => x === q).length),
    );
  });

  test('sample their pairs when there are many representatives', () => {
    const line = Array.from({ length: 2100 }, (_, i) => [i]);
    const [least, median] = embed(line, { epsilon: 0, slack: 0 }).distanceQuantiles([0, 0.5]);
    expect(least).toBe(1);
    expect(median / (2100 * (1 - Math.SQRT1_2))).toBeCloseTo(1, 1);
  });

  test('count a few far points in the mean', () => {
    const mixed = [
      ...generate('uniform', 1500, 2),
      ...generate('uniform', 5, 2, 1).map(([x, y]) => [1e3 * x, 1e3 * y]),
    ];
    const distances = allPairs(mixed.length, (i, j) => straight(mixed[i], mixed[j]));
    const mean = embed(mixed, { epsilon: 0.25, slack: 0.1 }).meanDistance();
    expect(mean / (total(distances) / distances.length)).toBeCloseTo(1, 1);
  });

  test('name what is wrong', () => {
    expect(() => exact.distance(0, exact.size)).toThrow('b must be an integer from 0 to');
    expect(() => exact.map([[1]])).toThrow('points must have 2 dims');
    expect(() => exact.distanceQuantiles([0.5, 50])).toThrow('shares row 1 must be from 0 to 1');
    expect(() => exact.reverseFurthestNeighbors([])).toThrow('queries must not be empty');
    const space = embed(
      metricSpace(3, () => 1),
      { epsilon: 0.1, slack: 0.1 },
    );
    expect(() => space.map([0, 3])).toThrow('items[1] must be an index from 0 to 2');
  });

  test('answer for no item and for one', () => {
    const goal = { epsilon: 0.1, slack: 0.1 };
    for (const items of [[], [[7]]]) {
      const all = [
        embed(items, goal),
        new EmbeddingSketch({ ...goal, dims: 1 }).insert(items).embedding(),
        new MetricEmbeddingSketch({ ...goal, distance: straight }).insert(items).embedding(),
        new MetricEmbeddingSketch({ slack: 0.1, distance: straight }).insert(items).embedding(),
      ];
      for (const embedding of all) {
        expect(embedding).toMatchObject({ size: items.length, slack: 0, stop: 'complete' });
        expect([embedding.meanDistance(), ...embedding.distanceQuantiles([0.5])]).toEqual([0, 0]);
        expect(embedding.map(items).length).toBe(items.length);
        if (items.length === 0)
          expect(() => embedding.map([[1]])).toThrow('the embedding is empty');
      }
    }
  });
});

describe('EmbeddingSketch', () => {
  const goal = { epsilon: 0.25, slack: 0.1 };

  test('describes what is left after deletes', () => {
    const [kept, gone] = [generate('blobs', 20_000, 2), generate('uniform', 20_000, 2)];
    const sketch = new EmbeddingSketch({ ...goal, dims: 2 }).insert(gone).insert(kept).delete(gone);
    expectHonest(sketch.embedding(), kept, 0.1);
  });

  test('works on the globe', () => {
    const rows = places(8000);
    const sketch = new EmbeddingSketch({ ...goal, dims: 2, metric: 'geo' });
    expectHonest(sketch.insert(rows).embedding(), rows, 0.1, haversine);
    expect(() => sketch.insert([[10, 120]])).toThrow('[lon, lat]');
  });

  test('projects points with many coordinates', () => {
    const [u, v] = generate('uniform', 2, 400);
    const rows = generate('uniform', 1500, 2).map(([a, b]) => u.map((x, d) => a * x + b * v[d]));
    const sketch = new EmbeddingSketch({ epsilon: 0.5, slack: 0.2, dims: 400, sampleSize: 400 });
    const embedding = sketch.insert(rows).embedding();
    expect(embedding.representatives.dims).toBeLessThan(250);
    expect(embedding.epsilon).toBe(0.5);
    expectHonest(embedding, rows, 0.2);
  });

  test('counts copies, and owns up to a pile that it has not seen', () => {
    const small = new EmbeddingSketch({ ...goal, dims: 1 })
      .insert([[1], [1], [1], [9]])
      .embedding();
    expect([...small.weights].sort()).toEqual([1, 3]);
    expect(small.meanDistance()).toBe(4);

    const rows = [...generate('uniform', 30_000, 1), ...Array(30_000).fill([50])];
    const sketch = () => new EmbeddingSketch({ ...goal, dims: 1 });
    expectHonest(sketch().insert(rows, indices(rows)).embedding(), rows, 0.1);
    expect(sketch().insert(rows).embedding().stop).toBe('size-limit');
  });
});

describe('MetricEmbeddingSketch', () => {
  const rows = generate('uniform', 6000, 2).sort(([a], [b]) => a - b);

  test('with epsilon meets it on a sorted stream', () => {
    const sketch = new MetricEmbeddingSketch({ distance: straight, epsilon: 0.25, slack: 0.1 });
    const embedding = sketch.insert(rows).embedding();
    expectHonest(embedding, rows, 0.1);
    expect(embedding.size).toBeLessThan(300);
  });

  test('without epsilon shrinks no distance, and says how far they stretch', () => {
    const embedding = new MetricEmbeddingSketch({ distance: straight, slack: 0.2 })
      .insert(rows)
      .embedding();
    expectHonest(embedding, rows, 0.2);
    expect(Math.min(...ratiosOf(embedding, rows))).toBeGreaterThan(1 - 1e-12);
    expect(embedding.epsilon).toBeLessThan(2);
    expect(new Set(embedding.representatives).size).toBeLessThan(150);
  });

  test('without epsilon takes copies, at distance zero', () => {
    const distance = (a, b) => Math.abs(a - b);
    const embedding = new MetricEmbeddingSketch({ distance, slack: 0.1 })
      .insert([4, 4, 7, 4])
      .embedding();
    expect(embedding).toMatchObject({ epsilon: 0, slack: 0, representatives: [4, 7] });
    expect([...embedding.weights]).toEqual([3, 1]);
  });

  test.each([0.25, undefined])('with epsilon %s, batches and queries change nothing', (epsilon) => {
    const create = () =>
      new MetricEmbeddingSketch({ distance: straight, slack: 0.3, epsilon, sampleSize: 100 });
    const some = rows.slice(0, 700);
    const sketch = create();
    for (let at = 0; at < some.length; at += 70) {
      sketch.insert(some.slice(at, at + 70)).embedding();
      expect(() => sketch.insert('text')).toThrow('items must be an array');
      if (!epsilon) expect(() => sketch.insert([...some, [NaN, 0]])).toThrow('got NaN');
    }
    const { weights, representatives, slack } = create().insert(some).embedding();
    expect(sketch.embedding()).toMatchObject({ weights, representatives, slack });
  });
});

test('a distance that rounding left below zero is zero', () => {
  const places = [0, 0, 1, 5];
  const spaceWith = (error) => metricSpace(4, (i, j) => Math.abs(places[i] - places[j]) || error);
  const [rounded, exact] = [-2.2e-16, 0].map((error) =>
    embed(spaceWith(error), { epsilon: 0, slack: 0 }),
  );
  expect(rounded.representatives).toEqual(exact.representatives);
  expect(rounded.weights).toEqual(exact.weights);
});
