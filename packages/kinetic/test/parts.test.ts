import { createRandom } from '@facloc/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { BoxTree } from '../src/certificates/box-tree.js';
import { firstAbove } from '../src/certificates/polynomial.js';

test('firstAbove finds the first root at which a polynomial rises', () => {
  const roots = fc.uniqueArray(fc.integer({ min: -8, max: 8 }), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(
      roots,
      fc.constantFrom(1, -1),
      fc.nat(8),
      fc.constantFrom(1e-6, 1, 1e6),
      (all, sign, start, unit) => {
        const coefficients = all.reduce(
          (p, root) => [...p, 0].map((c, m) => (p[m - 1] ?? 0) / unit - root * c),
          [1],
        );
        const above = (t) => sign * all.reduce((product, root) => product * (t - root), 1) > 0;
        const from = start + 0.5;
        const rising = all.filter((root) => root > from && above(root + 0.5));
        const expected = above(from) ? from : Math.min(...rising);
        expect(firstAbove(coefficients, sign, 0, from * unit) / unit).toBeCloseTo(expected, 8);
      },
    ),
    { numRuns: runs(1000) },
  );
});

test('a polynomial that only touches the level never gets above it', () => {
  expect(firstAbove([-4, 4, -1], 1, 0, 0)).toBe(Infinity);
  expect(firstAbove([-1, 0, 2, 0, -1], 1, 1e-12, 0)).toBe(Infinity);
  expect(firstAbove([3, 0, 0], 1, 3, 0)).toBe(Infinity);
});

test('the box tree agrees with brute force under changes', () => {
  const random = createRandom(1);
  const tree = new BoxTree(2);
  const boxes = new Map();
  const box = () =>
    [0, 1].flatMap(() => [random() * 100]).flatMap((x) => [x, x + 10 * random() ** 4]);
  for (let step = 0; step < 4000; step++) {
    const item = Math.floor(random() * 300);
    if (random() < 0.3) {
      boxes.delete(item);
      tree.delete(item);
    } else tree.set(item, boxes.set(item, box()).get(item), 0, item);
    if (step % 20 > 0) continue;
    const query = box();
    const found = [];
    tree.overlapping(query, 3, (each) => void found.push(each));
    const meets = (own) =>
      [0, 2].every((at) => own[at] <= query[at + 1] + 3 && own[at + 1] >= query[at] - 3);
    expect(found.sort()).toEqual([...boxes.keys()].filter((each) => meets(boxes.get(each))).sort());
    const inside = (each) => [0, 2].every((at) => Math.abs(boxes.get(each)[at] - 50) <= 30);
    expect(tree.weightIn([20, 80, 20, 80], Infinity, inside)).toBe(
      [...boxes.keys()].filter(inside).reduce((a, b) => a + b, 0),
    );
    const gap = (each) => Math.hypot(boxes.get(each)[0] - 50, boxes.get(each)[3] - query[0]);
    expect(tree.nearest([50, query[0]], 5, gap)).toEqual(
      [...boxes.keys()].sort((a, b) => gap(a) - gap(b)).slice(0, 5),
    );
  }
});

test.each([
  ['copies of one box', () => 1],
  ['boxes in order', (i) => i],
  ['ever closer boxes', (i) => 2 ** -(i % 1000)],
])('the box tree stays shallow for %s', (_, place) => {
  const tree = new BoxTree(1);
  for (let i = 0; i < 20_000; i++) tree.set(i, [place(i), place(i)], 0);
  expect(tree.root.height).toBeLessThan(45);
});
