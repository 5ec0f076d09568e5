import { MaxCutSketch, maxCut } from '@facloc/embed';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { generate, haversine, places, pointSets, straight, total } from './inputs.js';

function valueOf(rows, sides, distance = straight, weights = rows.map(() => 1)) {
  let value = 0;
  for (let i = 0; i < rows.length; i++)
    for (let j = 0; j < i; j++)
      if (sides[i] !== sides[j]) value += weights[i] * weights[j] * distance(rows[i], rows[j]);
  return value;
}

function bruteForce(rows, weights = rows.map(() => 1)) {
  const table = rows.map((a, i) => rows.map((b, j) => weights[i] * weights[j] * straight(a, b)));
  let best = 0;
  for (let mask = 0; mask < 2 ** (rows.length - 1); mask++) {
    let value = 0;
    for (let i = 0; i < rows.length; i++)
      for (let j = 0; j < i; j++) if (((mask >> i) ^ (mask >> j)) & 1) value += table[i][j];
    best = Math.max(best, value);
  }
  return best;
}

function expectNear(value, truth, error = 1e-9) {
  expect(Math.abs(value - truth)).toBeLessThanOrEqual(error * truth);
}

const flat = ([a, b], [c, d]) => Math.sqrt((a - c) ** 2 + (b - d) ** 2);

describe.each(['wasm', 'js'])('maxCut on %s', (backend) => {
  test('equals brute force up to 16 points', () => {
    fc.assert(
      fc.property(pointSets(0, 16, 6), fc.boolean(), (rows, weighted) => {
        const weights = weighted ? rows.map((_, i) => (i * 7) % 4) : undefined;
        const { sides, value, stop } = maxCut(rows, { weights, backend });
        expectNear(value, bruteForce(rows, weights));
        expectNear(valueOf(rows, sides, straight, weights), value);
        expect([stop, sides[0] ?? 0]).toEqual(['optimal', 0]);
      }),
      { numRuns: runs(40) },
    );
  });

  test('finds the optimum by search too, on copies of few places', () => {
    fc.assert(
      fc.property(pointSets(8, 12, 6), (rows) => {
        // Keeping the copies of each place together is one of the cuts, and so a floor.
        const { value, stop } = maxCut([...rows, ...rows, ...rows], { backend });
        expect(value).toBeGreaterThanOrEqual(9 * bruteForce(rows) * (1 - 1e-9));
        expect(stop).toBe('no-improvement');
      }),
      { numRuns: runs(15) },
    );
  });

  test('measures great circles', () => {
    const rows = [...places(60), [0, 0], [180, 0]];
    const { sides, value } = maxCut(rows, { metric: 'geo', backend });
    expectNear(value, valueOf(rows, sides, haversine));
  });
});

test(
  'a large set on a line is cut as well as at its median, with any number of threads',
  { tags: 'long' },
  () => {
    const rows = generate('uniform', 5000, 1).map(([x]) => [x, 0]);
    const median = rows.map(([x]) => x).sort((a, b) => a - b)[2500];
    const result = maxCut(rows);
    expectNear(result.value, valueOf(rows, result.sides, flat));
    expect(
      result.value /
        valueOf(
          rows,
          rows.map(([x]) => x < median),
          flat,
        ),
    ).toBeGreaterThan(1 - 1e-9);
    expect(maxCut(rows, { threads: 2 })).toEqual(result);
  },
);

test('a cancelled search still gives an exact value', () => {
  const rows = generate('uniform', 100, 2);
  const { sides, value, stop } = maxCut(rows, { onProgress: () => false });
  expectNear(value, valueOf(rows, sides));
  expect(stop).toBe('cancelled');
});

test('bad input is named', () => {
  expect(() => maxCut([[1], [NaN]])).toThrow('row 1');
  expect(() => maxCut([[1], [2]], { weights: [1, -1] })).toThrow('weights row 1');
  expect(() => maxCut({ data: new Uint8Array(2_000_001), dims: 1 })).toThrow('MaxCutSketch');
  expect(() => new MaxCutSketch({ dims: 2, epsilon: 0.01 })).toThrow('epsilon must be from');
});

describe('MaxCutSketch', () => {
  const bulk = generate('uniform', 4000, 2);
  const far = Array.from({ length: 10 }, (_, i) => [200 * Math.cos(i), 200 * Math.sin(i)]);
  const shifted = (rows) => rows.map(([x, y]) => [x + 1e9, y - 1e9]);

  test.each([
    ['a square', bulk],
    ['ten far points', [...bulk, ...far]],
    ['ten far points and a large offset', shifted([...bulk, ...far])],
    ['a pile without ids', [...bulk.slice(0, 3000), ...Array(1500).fill([3, 3])]],
  ])('cuts %s well, and knows the value', (_, rows) => {
    const gone = generate('scales', 500, 2);
    const best = maxCut(rows).value;
    for (const seed of [0, 1]) {
      const sketch = new MaxCutSketch({ dims: 2, epsilon: 0.15, seed });
      const cut = sketch.insert(gone).insert(rows).delete(gone).solve();
      const sides = cut.sides(rows);
      const value = valueOf(rows, sides, flat);
      expect(value / best).toBeGreaterThan(0.97);
      expectNear(cut.estimatedValue, value, 0.1);
      expectNear(cut.estimatedSizes[1], total(sides), 0.2);
    }
  });

  test('is exact while it holds every point', () => {
    const rows = places(12);
    const cut = new MaxCutSketch({ dims: 2, metric: 'geo' }).insert(rows).solve();
    const { value } = maxCut(rows, { metric: 'geo' });
    expectNear(cut.estimatedValue, value);
    expectNear(valueOf(rows, cut.sides(rows), haversine), value);
  });

  test('projects points with many coordinates', () => {
    const rows = generate('uniform', 900, 100).map((row, i) => row.with(0, 8 * (i % 2)));
    const cut = new MaxCutSketch({ dims: 100, epsilon: 0.2 }).insert(rows).solve();
    const best = maxCut(rows);
    const sides = cut.sides(rows);
    expect(sides.map((side) => side ^ sides[0])).toEqual(best.sides);
    expectNear(cut.estimatedValue, best.value, 0.2);
  });
});
