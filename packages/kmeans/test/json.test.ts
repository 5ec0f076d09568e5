import { expect, test } from 'vitest';
import { assign, kmeans, toRows } from '../src/index.js';
import { line } from './checker.js';

test('centres survive JSON', () => {
  const points = line([0, 2, 20, 22]);
  const parsed = JSON.parse(JSON.stringify(kmeans(points, { k: 2 }).centers));
  for (const centers of [parsed, { data: [1, 21], dims: 1 }]) {
    expect(assign(points, centers).cost).toBe(4);
    expect(kmeans(points, { k: 2, init: centers }).cost).toBe(4);
    expect(toRows(centers).sort()).toEqual([[1], [21]]);
  }
});
