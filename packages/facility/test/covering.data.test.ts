import { expect, test } from 'vitest';
import { centerInstances, coveringInstances } from '../../../tools/bench/src/data/covering.js';
import { california } from '../../../tools/bench/src/data/roads.js';
import { cover, kCenter, locate, network } from '../src/index.js';

const named = (instances, names) => instances.filter(({ name }) => names.includes(name));

test.each(named(coveringInstances(), ['Manhattan k=50', 'Manhattan k=80', 'Kings k=100']))(
  'covers nearly the published demand of $name',
  ({ load, k, radius, known }) => {
    const { points, demand } = load();
    const { coveredDemand, upperBound, gap } = cover(points, { metric: 'geo', demand, k, radius });
    expect(coveredDemand / known).toBeGreaterThan(0.998);
    expect([coveredDemand <= known, known <= upperBound, gap < 0.01]).toEqual([true, true, true]);
  },
);

test.each(
  named(centerInstances(), [
    'pmed3 k=10',
    'pmed23 k=50',
    'pmed39 k=10',
    'u1060 k=40',
    'pcb3038 k=450',
  ]),
)('nearly reaches the published radius of $name', ({ load, k, known, precision }) => {
  const { radius, lowerBound } = kCenter(load(), { k });
  expect(radius).toBeLessThanOrEqual(precision > 0 ? 1.01 * known : known);
  expect(lowerBound).toBeLessThanOrEqual(known + precision);
});

test('proves 1% on the roads of California', () => {
  expect(locate(network(california().edges), { k: 10, gap: 0.01 }).stop).toBe('gap');
});
