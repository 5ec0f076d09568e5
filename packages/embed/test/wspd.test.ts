import { metricSpace, wspd } from '@facloc/embed';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { allPairs, generate, haversine, places, pointSets, straight } from './inputs.js';

/** Checks all that a decomposition promises, and returns which pairs of items it holds. */
function check(result, rows, separation, slack, distance = straight) {
  const n = rows.length;
  const table = rows.map((a) => rows.map((b) => distance(a, b)));
  const held = new Uint8Array(n * n);
  const faults = [];
  const widths = new Map();
  const widthOf = (set) => {
    const key = `${set.byteOffset} ${set.length}`;
    const widest = () =>
      set.reduce((most, i) => set.reduce((x, j) => Math.max(x, table[i][j]), most), 0);
    if (!widths.has(key)) widths.set(key, widest());
    return widths.get(key);
  };
  let count = 0;
  for (const [a, b] of result.pairs) {
    const width = Math.max(widthOf(a), widthOf(b));
    let gap = Infinity;
    for (const i of a) {
      for (const j of b) {
        if (i === j || held[i * n + j]) faults.push(`${i} and ${j} are held twice`);
        held[i * n + j] = held[j * n + i] = 1;
        gap = Math.min(gap, table[i][j]);
      }
    }
    if (a.length * b.length === 0 || separation * width > gap * (1 + 1e-9))
      faults.push(`${a} | ${b}`);
    count++;
  }
  expect(faults).toEqual([]);
  expect(result.count).toBe(count);
  const left = allPairs(n, (i, j) => held[i * n + j]).filter((flag) => !flag).length;
  expect(result.slack).toBe(n < 2 ? 0 : left / ((n * (n - 1)) / 2));
  expect(result.slack).toBeLessThanOrEqual(slack);
  return { table, holds: (i, j) => held[i * n + j] === 1 };
}

const settings = [fc.constantFrom(1, 2, 10), fc.constantFrom(0, 0.01, 0.1, 0.6)];

test.each(['adaptive', 'quadtree', 'nets'])('%s holds against brute force', (method) => {
  fc.assert(
    fc.property(pointSets(0, 120), ...settings, (rows, separation, slack) => {
      check(wspd(rows, { separation, slack, method }), rows, separation, slack);
    }),
    { numRuns: runs(60) },
  );
  const globe = [...places(150), [180, 0], [-180, 0], [179.9, 0], [0, 90], [50, 90]];
  const arcs = (a, b) => Math.round(haversine(a, b) * 1e7) / 1e7;
  check(wspd(globe, { separation: 2, slack: 0.2, method, metric: 'geo' }), globe, 2, 0.2, arcs);
});

test('nets take any metric', () => {
  const metrics = [
    (a, b) => a.reduce((sum, x, d) => sum + Math.abs(x - b[d]), 0),
    (a, b) => a.filter((x, d) => x !== b[d]).length,
  ];
  fc.assert(
    fc.property(
      pointSets(0, 80),
      fc.constantFrom(...metrics),
      ...settings,
      (rows, distance, separation, slack) => {
        const space = metricSpace(rows.length, (i, j) => distance(rows[i], rows[j]));
        check(wspd(space, { separation, slack }), rows, separation, slack, distance);
      },
    ),
    { numRuns: runs(60) },
  );
});

test('the quadtree leaves out only the nearest neighbours of each point (Remark 7.2.4)', () => {
  let leftOut = 0;
  fc.assert(
    fc.property(pointSets(200, 400, 3), fc.constantFrom(0.1, 0.3, 0.9), (rows, slack) => {
      const result = wspd(rows, { separation: 1.5, slack, method: 'quadtree' });
      const { table, holds } = check(result, rows, 1.5, slack);
      const crowds = table.map((row, i) => {
        const reach = Math.max(0, ...row.filter((_, j) => j !== i && !holds(i, j)));
        return reach > 0 ? row.filter((x) => x <= reach).length : 0;
      });
      expect(Math.max(...crowds)).toBeLessThanOrEqual(slack * rows.length);
      leftOut += result.slack;
    }),
    { numRuns: runs(25) },
  );
  expect(leftOut).toBeGreaterThan(0);
});

test('slack saves pairs, and is used rather than overshot', () => {
  const rows = generate('uniform', 3000, 2);
  const [classic, loose] = [0, 0.2].map((slack) => wspd(rows, { separation: 2, slack }));
  expect(loose.count).toBeLessThan(classic.count / 10);
  expect(loose.slack).toBeGreaterThan(0.18);
});

test('a separation below 1 is the inverse notation, and the pairs can be listed twice', () => {
  const rows = generate('blobs', 60, 2);
  const { pairs } = wspd(rows, { separation: 0.25 });
  expect([...pairs]).toEqual([...wspd(rows, { separation: 4 }).pairs]);
  expect([...pairs].length).toBeGreaterThan(60);
});

test.each(['adaptive', 'quadtree', 'nets'])(
  '%s survives deep trees',
  { tags: 'long' },
  (method) => {
    const pile = { data: new Float64Array(100_000).fill(3), dims: 1 };
    expect(wspd(pile, { separation: 2, slack: 0.01, method }).slack).toBeLessThanOrEqual(0.01);
    const halving = Array.from({ length: 1001 }, (_, i) => [2 ** -i]);
    const result = wspd(halving, { separation: 2, slack: 0.01, method });
    check(result, halving, 2, 0.01, ([a], [b]) => Math.abs(a - b));
  },
);

test('a cancelled search says what it has', () => {
  const rows = generate('uniform', 200, 2);
  const result = wspd(rows, { separation: 1, onProgress: ({ done }) => done === 0 });
  check(result, rows, 1, 0.99);
  expect(result.stop).toBe('cancelled');
});

test.each([
  [[[1]], { separation: 0 }, 'separation must be a finite number above 0, got 0'],
  [[[1]], { separation: 2, slack: 1 }, 'slack must be at least 0 and below 1, got 1'],
  [[[1], [NaN]], { separation: 2 }, 'row 1'],
  [[[1, 2, 3, 4, 5]], { separation: 2, method: 'quadtree' }, 'at most 4 dims'],
  [metricSpace(2, () => 1), { separation: 2, method: 'quadtree' }, 'needs points'],
  [metricSpace(2, () => 1), { separation: 2, metric: 'geo' }, 'has its own distance'],
  [metricSpace(2, () => -1), { separation: 2 }, 'distance(0, 1)'],
  [metricSpace(2, () => Infinity), { separation: 2 }, 'distance(0, 1) must be a finite'],
])('bad input %# is named', (input, options, message) => {
  expect(() => wspd(input, options)).toThrow(message);
});
