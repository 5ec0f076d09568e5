import { execFileSync } from 'node:child_process';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { metricSpace, toRows } from '../src/index.js';
import {
  arcToChord,
  chordToArc,
  createRandom,
  fromSphere,
  readPoints,
  readRunOptions,
  squaredDistance,
} from '../src/internal.js';

test.each([
  [[[1], [NaN]], /points row 1, column 0 must be a finite number, got NaN/],
  [[[1, -Infinity]], /row 0, column 1 .* got -Infinity/],
  [[[1e200]], /row 0, column 0 must be within/],
  [[[1, 2], [3]], /row 1 has 1 values, but row 0 has 2/],
  [[[1], ['2']], /row 1, column 0 must be a number, got "2"/],
  [[[1], [null]], /row 1, column 0 must be a number, got null/],
  [[1, 2], /row 0 must be an array of numbers, got 1/],
  [[[]], /from 1 to 65536 dims, got 0/],
  [{ data: new Float32Array([1, 2, NaN, 4]), dims: 2 }, /row 1, column 0/],
  [{ data: new Float64Array(5), dims: 2 }, /row 2 is short/],
  [{ data: new Float64Array(0), dims: 65_537 }, /65536 dims, got 65537/],
  [{ data: [1, 2, null, 4], dims: 2 }, /row 1, column 0 must be a number, got null/],
  [{ data: Array(2), dims: 2 }, /row 0, column 0 must be a number, got undefined/],
  [{ data: { 0: 1, 2: 3 }, dims: 1 }, /row 1, column 0 must be a number, got undefined/],
  [{ data: { 0: 1, 1: '2' }, dims: 2 }, /row 0, column 1 must be a number, got "2"/],
  [{ data: [1, 2, 3], dims: 2 }, /row 1 is short/],
  [{ data: new ArrayBuffer(8), dims: 1 }, /an array of numbers, got data that is an object/],
  [{ data: new BigInt64Array(2), dims: 2 }, /BigInt64Array/],
  [new Float64Array(4), /\{ data, dims \}.*got a Float64Array/],
  [{ data: runInNewContext('Float64Array.of(1, NaN)'), dims: 1 }, /row 1, column 0/],
  [null, /got null/],
])('bad points %#', (points, message) => {
  expect(() => readPoints(points, 'points', 'euclidean')).toThrow(message);
});

test.each([
  [[[40, 120]], /row 0 has latitude 120.*\[lon, lat\]/],
  [
    [
      [0, 0],
      [400, 0],
    ],
    /row 1 has longitude 400/,
  ],
  [[[1, 2, 3]], /must have 2 dims/],
])('bad places %#', (points, message) => {
  expect(() => readPoints(points, 'points', 'geo')).toThrow(message);
});

test.each([
  [{ seed: 0.5 }, /seed must be an integer or a string, got 0.5/],
  [{ backend: 'gpu' }, /backend must be one of 'auto', 'wasm', 'js', got "gpu"/],
  [{ threads: 0 }, /threads must be/],
  [{ onProgress: 1 }, /onProgress must be a function/],
  [{ sead: 1 }, /unknown option "sead"/],
  [3, /options must be an object, got 3/],
])('bad options %j', (options, message) => {
  expect(() => readRunOptions(options, [])).toThrow(message);
});

test('toRows copies flat points of any type', () => {
  expect(toRows({ data: Buffer.from([1, 2, 3, 4]), dims: 2 })).toEqual([
    [1, 2],
    [3, 4],
  ]);
  expect(toRows([])).toEqual([]);
});

test('great circles agree with the haversine formula, and places survive the round trip', () => {
  const random = createRandom(1);
  const rad = Math.PI / 180;
  for (let i = 0; i < 500; i++) {
    const a = [random() * 300 - 150, random() * 120 - 60];
    const b = a.map((x) => x + (random() - 0.5) * (i % 2 ? 50 : 8));
    const h =
      Math.sin(((b[1] - a[1]) * rad) / 2) ** 2 +
      Math.cos(a[1] * rad) * Math.cos(b[1] * rad) * Math.sin(((b[0] - a[0]) * rad) / 2) ** 2;
    const sphere = readPoints([a, b], 'points', 'geo');
    const chord = Math.sqrt(squaredDistance(sphere.data, 0, sphere.data, 3, 3));
    expect(chordToArc(chord)).toBeCloseTo(2 * 6371.0088 * Math.asin(Math.sqrt(h)), 9);
    expect(arcToChord(chordToArc(chord))).toBeCloseTo(chord, 10);
    fromSphere(sphere).data.forEach((x, at) => expect(x).toBeCloseTo([...a, ...b][at], 11));
  }
});

test('metricSpace names the pair with a bad distance', () => {
  const space = metricSpace(3, (i, j) => (j === 2 ? NaN : i + j));
  expect([space.distance(1, 1), space.distance(0, 1)]).toEqual([0, 1]);
  expect(() => space.distance(1, 2)).toThrow(
    /distance\(1, 2\) must be a finite number of 0 or more, got NaN/,
  );
  expect(() => metricSpace(-1, () => 0)).toThrow(/size/);
});

test('a seed and its labels fix a sequence', () => {
  const first = (...args) => createRandom(...args)();
  expect(first(1, 'a')).toBe(first('1', 'a'));
  expect(new Set([first(1, 'a'), first(2, 'a'), first(1, 'b'), first(1, 'a', 0)]).size).toBe(4);
});

test("without WebAssembly, 'auto' takes JS and 'wasm' throws", () => {
  const script = `
    delete globalThis.WebAssembly;
    const { selectBackend } = await import('@facloc/core/internal');
    console.log(selectBackend('auto', 2).name);
    try { selectBackend('wasm', 1); } catch (error) { console.log(error.message); }`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  });
  expect(output).toMatch(/^js\nbackend 'wasm' needs WebAssembly with SIMD/);
});
