import { describe, expect, test } from 'vitest';
import { StreamKMeans, toRows } from '../src/index.js';
import { BACKENDS, blobs, bruteCost, expectNear, line, sortedCenters } from './checker.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const rows = blobs(3000, 2, 3, 1);
const given = rows.map((_, i) => i % 4);
/** Far from 0, out of order, and with a jump of some hundred half-lives. */
const times = rows.map((_, i) => 1.7e12 + i + ((i * 37) % 50) + (i > 2900 ? 3000 : 0));

describe.each(BACKENDS)('halfLife on %s', (backend) => {
  const create = (options?) =>
    new StreamKMeans({ k: 3, dims: 2, coresetSize: 12, halfLife: 10, backend, ...options });

  describe.each([
    ['count', undefined],
    ['time', times],
  ])('by %s', (_, time) => {
    const feed = (stream, from = 0, to = rows.length) =>
      stream.add(rows.slice(from, to), given.slice(from, to), { time: time?.slice(from, to) });
    const expectDecayed = (stream) => {
      const at = time ?? [...rows.keys()];
      const now = Math.max(...at);
      const decayed = given.map((weight, i) => weight * 2 ** ((at[i] - now) / stream.halfLife));
      const { centers, weights, estimatedCost } = stream.solve();
      expectNear(sum(weights), sum(decayed));
      expectNear(estimatedCost, bruteCost(rows, centers, decayed));
    };

    test.each([10, 700])('weights and cost are those of a half-life of %i', (halfLife) => {
      const part = (from, to) => feed(create({ halfLife }), from, to);
      expectDecayed(part(0, 3000));
      expectDecayed(create({ halfLife }).merge(part(0, 2950)).merge(part(2950, 3000)));
      expectDecayed(feed(part(0, 5).merge(part(5, 2990).compact()), 2990));
      if (time) expectDecayed(part(2950, 3000).merge(part(0, 2950)));
    });

    test('batches, threads, queries and saving change no byte', () => {
      const bytes = Buffer.from(feed(create()).toBytes());
      expect(bytes.compare(feed(create({ threads: 2 })).toBytes())).toBe(0);
      let stream = create();
      for (let from = 0, size = 1; from < rows.length; from += size, size += 7) {
        feed(stream, from, from + size).solve();
        stream = StreamKMeans.fromBytes(stream.toBytes(), { backend });
      }
      expect(bytes.compare(stream.toBytes())).toBe(0);
    });
  });

  test('a long stream neither overflows nor grows', () => {
    const stream = create({ k: 2, dims: 1, halfLife: 0.5 });
    const batch = line(Array.from({ length: 2000 }, (_, i) => 1e100 * (-1) ** i));
    const { centers, weights } = stream.add(batch, Array(2000).fill(1e100)).solve();
    expect(sortedCenters({ centers })).toEqual([-1e100, 1e100]);
    expectNear(sum(weights), 1e100 / 0.75);
    expect(stream.toBytes().length).toBeLessThan(3000);
  });

  test.each([500, 1070, 1e6, 1e100])('a jump of %d half-lives leaves the new points', (time) => {
    const stream = create({ k: 2, dims: 1, halfLife: 1 }).add(line([1, 2]), undefined, { time: 0 });
    const result = stream.add(line([70, 72, 90]), undefined, { time }).solve();
    expect(sortedCenters(result)).toEqual([71, 90]);
    expectNear(result.estimatedCost, 2);
    expect(stream.add([[5]], [1], { time: -1e100 }).solve()).toEqual(result);
  });

  test('time passes without points, until all are forgotten', () => {
    const stream = create({ dims: 1 }).add([[4]], [8], { time: -5 });
    expect([...stream.add([], [], { time: 15 }).solve().weights]).toEqual([2]);
    expect(toRows(stream.add([], [], { time: 1e5 }).solve().centers)).toEqual([]);
  });

  test('what is forgotten leaves nothing that loading would change', () => {
    const stream = create().add(rows.slice(0, 300), undefined, { time: 0 });
    const bytes = stream.add([[1, 1]], [1], { time: 1e5 }).toBytes();
    expect(StreamKMeans.fromBytes(bytes).toBytes()).toEqual(bytes);
  });

  test('a stream that is merged with itself comes twice', () => {
    const stream = create({ dims: 1, halfLife: 1 }).add([[4]]);
    expect([...stream.merge(stream).solve().weights]).toEqual([1.5]);
  });
});

test('a bad half-life or time is named, and changes nothing', () => {
  const create = (halfLife?) => new StreamKMeans({ k: 1, dims: 1, halfLife });
  for (const halfLife of [0, -1, NaN, Infinity, '1'])
    expect(() => create(halfLife)).toThrow('halfLife must be a finite number above 0');
  const [counted, timed] = [create(1).add([[1]]), create(1).add([[1]], [1], { time: 1 })];
  const before = [counted.toBytes(), timed.toBytes()];
  const add = (stream, time) => () => stream.add(line([2, 3]), undefined, { time });
  expect(add(create(), 1)).toThrow('only to a stream with a halfLife');
  expect(add(counted, 1)).toThrow('time cannot be given');
  expect(add(timed, undefined)).toThrow('time must be given');
  expect(add(timed, [500, NaN])).toThrow('time row 1 must be');
  expect(add(timed, [500])).toThrow('one for each point (2), got 1');
  expect(add(timed, new Date())).toThrow('time must be');
  expect(() => counted.merge(timed)).toThrow('differ in the unit of halfLife');
  expect([counted.toBytes(), timed.toBytes()]).toEqual(before);
});
