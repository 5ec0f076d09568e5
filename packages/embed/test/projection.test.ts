import { createRandom } from '@facloc/core/internal';
import { MaxCutSketch, RandomProjection, toRows } from '@facloc/embed';
import { describe, expect, test } from 'vitest';
import { allPairs, generate, straight, total } from './inputs.js';

const DIMS = 300;
const sparse = (width) =>
  generate('uniform', 100, width).map((row, i) => {
    const full = Array(DIMS).fill(0);
    row.forEach((x, d) => (full[(i * 3 + d * 101) % DIMS] = Math.sign(x)));
    return full;
  });

test.each([
  ['dense', generate('uniform', 100, DIMS)],
  ['far from the origin', generate('offset', 100, DIMS)],
  ['one-hot', sparse(1)],
  ['sparse', sparse(3)],
])('keeps the distances of %s points', (_, rows) => {
  const projection = new RandomProjection({ dims: DIMS, epsilon: 0.15, slack: 0.05 });
  const image = toRows(projection.project(rows));
  const errors = allPairs(100, (i, j) =>
    Math.abs(straight(image[i], image[j]) / straight(rows[i], rows[j]) - 1),
  );
  expect(image[0].length).toBe(112);
  expect(errors.filter((error) => error > 0.15).length / errors.length).toBeLessThan(0.05);
  // Lemma 8.3.1: the mean error is small too.
  expect(total(errors) / errors.length).toBeLessThan(0.075);
});

test('a squared length has the mean and the variance of Theorem 10', () => {
  const squares = Array.from({ length: 1500 }, (_, seed) => {
    const { data } = new RandomProjection({ dims: 50, targetDims: 20, seed }).project([
      Array(50).fill(1),
    ]);
    return total(data.map((x) => x * x)) / 50;
  });
  expect(total(squares) / 1500).toBeCloseTo(1, 1);
  expect(total(squares.map((x) => (x - 1) ** 2)) / 1500).toBeLessThan(2 / 20);
});

test('an image depends on the seed, and not on the batch or the backend', () => {
  const rows = generate('scales', 301, DIMS);
  const project = (input, options) =>
    toRows(new RandomProjection({ dims: DIMS, targetDims: 7, ...options }).project(input));
  expect(project(rows, { backend: 'js' })).toEqual(project(rows));
  expect(project(rows.slice(299))).toEqual(project(rows).slice(299));
  expect(project(rows, { seed: 1 })).not.toEqual(project(rows));
  expect(project([])).toEqual([]);
});

test('the matrix stays as saved sketches need it', () => {
  const point = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7];
  const { data } = new RandomProjection({ dims: 8, targetDims: 5 }).project([point]);
  expect([...data].map((x) => Math.round(x * Math.SQRT2))).toEqual([
    988999, -9899910, 10001010, -910000, 99,
  ]);
});

test('it never projects upward', () => {
  const projection = new RandomProjection({ dims: 2, epsilon: 0.1, slack: 0.05 });
  expect(toRows(projection.project([[3, 4]]))).toEqual([[3, 4]]);
  expect(new RandomProjection({ dims: 2, epsilon: 0.1, slack: Number.MIN_VALUE }).targetDims).toBe(
    2,
  );
  expect(() => new RandomProjection({ dims: 2, targetDims: 3 })).toThrow(
    'from 1 to dims (2), got 3',
  );
});

test('bad input is named', () => {
  for (const options of [{}, { targetDims: 1, epsilon: 0.1 }])
    expect(() => new RandomProjection({ dims: 2, ...options })).toThrow('either epsilon and slack');
  expect(() => new RandomProjection({ dims: 2, epsilon: 0.1 })).toThrow('slack must be');
  const projection = new RandomProjection({ dims: 2, targetDims: 1 });
  expect(() => projection.project([[1, 2, 3]])).toThrow('must have 2 dims');
  expect(() =>
    projection.project([
      [1, 2],
      [1, NaN],
    ]),
  ).toThrow('row 1, column 1');
  const data = new Float64Array(100_000);
  data[99_998] = -1e101;
  for (const backend of ['wasm', 'js'])
    for (const targetDims of [1, 2]) {
      expect(() =>
        new RandomProjection({ dims: 2, targetDims, backend }).project({ data, dims: 2 }),
      ).toThrow('row 49999, column 0 must be within');
    }
});

const oneHot = (dims) => Array.from({ length: dims }, (_, i) => Array(dims).fill(0).with(i, 1));

test.each([{ epsilon: 0.5, slack: 0.1 }, { epsilon: 0.3, slack: 0.1 }, { targetDims: 16 }])(
  "'dense' keeps one-hot rows apart with %j",
  (options) => {
    const projection = new RandomProjection({ dims: DIMS, method: 'dense', ...options });
    const image = toRows(projection.project(oneHot(DIMS)));
    expect(new Set(image.map(String)).size).toBe(DIMS);
    const { epsilon = 0.35, slack = 0.1 } = options;
    const errors = allPairs(DIMS, (i, j) =>
      Math.abs(straight(image[i], image[j]) / Math.SQRT2 - 1),
    );
    expect(errors.filter((error) => error > epsilon).length / errors.length).toBeLessThan(slack);
  },
);

test('the dense matrix stays as it is', () => {
  const { data } = new RandomProjection({ dims: 3, targetDims: 2, method: 'dense' }).project([
    [1, 10, 100],
  ]);
  expect([...data].map((x) => x.toFixed(4))).toEqual(['18.0863', '47.9747']);
});

describe.each(['sparse', 'dense'])('%s in float32', (method) => {
  const project = (data, dims, targetDims, backend?) =>
    toRows(new RandomProjection({ dims, targetDims, method, backend }).project({ data, dims }));

  test.each([
    [Float32Array, 2, 1, [1]],
    [Float32Array, 43, 9, [1, 3e38, 1e-44, 0, 1e-30]],
    [Float32Array, 403, 24, [1e6, 1, 3e38]],
    [Uint8Array, 43, 8, [255]],
    [Int32Array, 43, 9, [1e3, 2e9]],
  ])('%o of %i dims gives the product with the matrix', (Type, dims, targetDims, sizes) => {
    const random = createRandom(dims);
    const data = Type.from(
      { length: 53 * dims },
      (_, at) => random() * sizes[Math.floor(at / dims) % sizes.length],
    );
    const image = project(data, dims, targetDims);
    expect(project(data, dims, targetDims, 'js')).toEqual(image);
    expect(project(data.subarray(51 * dims), dims, targetDims)).toEqual(image.slice(51));
    const matrix = project(Float64Array.from(oneHot(dims).flat()), dims, targetDims);
    toRows({ data, dims }).forEach((row, i) => {
      const exact = matrix[0].map((_, j) => total(row.map((x, d) => x * matrix[d][j])));
      expect(straight(image[i], exact)).toBeLessThanOrEqual(
        2e-7 * Math.sqrt(dims) * Math.hypot(...row),
      );
    });
    if (method === 'sparse' && Type !== Float32Array)
      expect(image).toEqual(project(Float64Array.from(data), dims, targetDims));
  });

  test.each([NaN, -Infinity])('%d is named', (value) => {
    const data = new Float32Array(40 * 11).fill(1).with(39 * 11 + 10, value);
    expect(() => project(data, 11, 3)).toThrow('row 39, column 10');
  });
});

test('a sketch takes float32 points as it takes their float64 copy', () => {
  const data = Float32Array.from(generate('uniform', 5, DIMS).flat());
  const [a, b] = [data, Float64Array.from(data)].map((values) =>
    new MaxCutSketch({ dims: DIMS, epsilon: 0.5 }).insert({ data: values, dims: DIMS }).toBytes(),
  );
  expect(Buffer.compare(a, b)).toBe(0);
});
