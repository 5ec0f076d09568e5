import { PRIME } from '@facloc/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inverse, multiply } from '../src/field.js';
import { DistinctCounter, DynamicSampler, toRows } from '../src/index.js';

const numbers = Float64Array.from({ length: 11_000_000 }, (_, i) => i);
const range = (from, to) => ({ data: numbers.subarray(from, to), dims: 1 });

test('field arithmetic agrees with BigInt', () => {
  const elements = fc.integer({ min: 1, max: PRIME - 1 });
  fc.assert(
    fc.property(elements, elements, (a, b) => {
      expect(multiply(a, b)).toBe(Number((BigInt(a) * BigInt(b)) % BigInt(PRIME)));
      expect(multiply(a, inverse(a))).toBe(1);
    }),
    { numRuns: 2000 },
  );
});

test.each(['wasm', 'js'])(
  'while few points are present, counter and sampler agree with a Map (%s)',
  (backend) => {
    const coordinate = fc.constantFrom(0, 1, -1.5, 1e100, 5e-324, Math.PI);
    const steps = fc.array(
      fc.tuple(fc.boolean(), coordinate, coordinate, fc.constantFrom('a', 'b', 3)),
      { maxLength: 150, size: 'max' },
    );
    fc.assert(
      fc.property(steps, fc.nat(), (all, seed) => {
        const sketches = [
          new DistinctCounter({ dims: 2, epsilon: 0.2, seed, backend }),
          new DynamicSampler({ dims: 2, size: 200, seed, backend }),
        ];
        const copies = new Map();
        for (const [deleting, x, y, id] of all) {
          const key = JSON.stringify([[x, y], id]);
          const sign = deleting && copies.has(key) ? -1 : 1;
          for (const sketch of sketches) sketch[sign > 0 ? 'insert' : 'delete']([[x, y]], [id]);
          copies.set(key, (copies.get(key) ?? 0) + sign);
          if (copies.get(key) === 0) copies.delete(key);
        }
        expect(sketches[0].estimate()).toEqual({
          count: copies.size,
          low: copies.size,
          high: copies.size,
          backend,
        });
        expect(toRows(sketches[1].sample().points).sort()).toEqual(
          [...copies.keys()].map((key) => JSON.parse(key)[0]).sort(),
        );
      }),
      { numRuns: 50 },
    );
  },
);

test('the counter keeps its error from 0 to 10 million, under deletes and repeats', () => {
  const counter = new DistinctCounter({ dims: 1 });
  let present = 0;
  for (const count of [0, 1, 100, 5000, 7000, 30_000, 1e6, 1e7]) {
    const spare = Math.floor(1.1 * count);
    counter
      .insert(range(present, spare))
      .insert(range(0, Math.min(count, 50)))
      .delete(range(count, spare));
    present = count;
    const estimate = counter.estimate();
    expect(Math.abs(estimate.count - count)).toBeLessThanOrEqual(count <= 5000 ? 0 : 0.05 * count);
    expect([estimate.low <= count, count <= estimate.high]).toEqual([true, true]);
  }
});

test('the range allows for two points that share a key', () => {
  for (let seed = 0; seed < 20; seed++) {
    const { low, high } = new DistinctCounter({ dims: 1, seed })
      .insert(range(0, 10_000))
      .estimate();
    expect([low <= 10_000, high >= 10_000]).toEqual([true, true]);
  }
});

test('the stated error and range hold for 99% of seeds', () => {
  // This epsilon just fills the smallest table, so it has the least to spare.
  const epsilon = 0.157;
  const runs = Array.from({ length: 400 }, (_, seed) => {
    const count = 400 + 25 * seed;
    return {
      truth: count,
      ...new DistinctCounter({ dims: 1, epsilon, seed }).insert(range(0, count)).estimate(),
    };
  });
  expect(
    runs.filter(({ truth, count }) => Math.abs(count / truth - 1) > epsilon).length,
  ).toBeLessThanOrEqual(4);
  expect(
    runs.filter(({ truth, low, high }) => truth < low || truth > high).length,
  ).toBeLessThanOrEqual(4);
});

test(
  'after heavy deletes the sample is uniform, in its first place too, and repeats have no advantage',
  { tags: 'long' },
  () => {
    const [present, size, seeds] = [1000, 50, 400];
    const hits = new Float64Array(present);
    const firsts = new Float64Array(10);
    for (let seed = 0; seed < seeds; seed++) {
      const sampler = new DynamicSampler({ dims: 1, size, seed });
      const { data } = sampler
        .insert(range(0, 20_000))
        .insert(range(0, 100))
        .delete(range(present, 20_000))
        .sample().points;
      expect(new Set(data.filter((x) => x < present)).size).toBe(size);
      for (const x of data) hits[x]++;
      firsts[Math.floor(data[0] / 100)]++;
    }
    const chiSquared = (counts, expected) =>
      counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
    // Within 3.3 deviations, on both sides, of its mean for 999 degrees of freedom.
    expect(
      Math.abs(chiSquared(hits, (seeds * size) / present) / (1 - size / present) - 999),
    ).toBeLessThan(3.3 * Math.sqrt(2 * 999));
    expect(chiSquared(firsts, seeds / 10)).toBeLessThan(27.9);
  },
);

test('a sample is full whenever enough points are present', () => {
  // This size just fills the smallest table.
  const size = 243;
  for (let seed = 0; seed < 150; seed++) {
    expect(
      new DynamicSampler({ dims: 1, size, seed }).insert(range(0, 243 + 20 * seed)).sample().points
        .data.length,
    ).toBe(size);
  }
});

test('a wide sampler works in place, and one too large is refused at once', () => {
  const rows = Array.from({ length: 30 }, (_, i) =>
    Array.from({ length: 200 }, (_, d) => i + d / 7),
  );
  const sample = new DynamicSampler({ dims: 200, size: 40 })
    .insert(rows)
    .delete(rows.slice(10))
    .sample();
  expect(toRows(sample.points).sort((a, b) => a[0] - b[0])).toEqual(rows.slice(0, 10));
  expect(() => new DynamicSampler({ dims: 784, size: 100_000 })).toThrow(/limit is 1 GiB/);
  expect(() => new DynamicSampler({ dims: 1, size: 0 })).toThrow(/size must be a positive integer/);
  expect(() => new DistinctCounter({ dims: 1, epsilon: 0.001 })).toThrow(
    /epsilon must be from 0.01 to 0.5/,
  );
});

test.each(['\uFEFFa', 'a\uD83D', 'é😀'])('the seed %j survives saving', (seed) => {
  const counter = new DistinctCounter({ dims: 1, seed }).insert(range(0, 10));
  const loaded = DistinctCounter.fromBytes(counter.toBytes());
  expect(loaded.seed).toBe(counter.seed);
  expect(loaded.delete(range(0, 10)).estimate().count).toBe(0);
});
