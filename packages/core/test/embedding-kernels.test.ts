import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom } from '../src/internal.js';
import { onBoth, scenes } from './twins.js';

test('projectPoints tells whether all coordinates are within a limit', () => {
  const odd = fc.constantFrom(2, -2, 2.5, -2.5, NaN, Infinity);
  fc.assert(
    fc.property(scenes, odd, fc.nat(), ({ count, dims }, value, at) => {
      const points = new Float64Array(count * dims).fill(1);
      points[at % points.length] = value;
      const { returned } = onBoth(
        {
          points,
          starts: new Uint32Array(2),
          tile: new Float64Array(4 * dims + 4),
          out: new Float64Array(count + 3),
        },
        [],
        (a, { kernels }) =>
          kernels.projectPoints({
            ...a,
            count,
            dims,
            pairs: a.starts,
            targetDims: 1,
            scale: 1,
            limit: 2,
            scratch: a.tile,
          }),
      );
      expect(returned).toBe(count === 0 || Math.abs(value) <= 2 ? 1 : 0);
    }),
  );
});

test('projectPoints adds and subtracts the coordinates that it is given', () => {
  fc.assert(
    fc.property(scenes, ({ points, count, dims, k, seed }) => {
      const random = createRandom(seed);
      const below = (limit) => Math.floor(random() * limit);
      const rows = Array.from({ length: k }, () =>
        Array.from({ length: below(5) }, () => [below(dims + 1), below(dims + 1)]),
      );
      const starts = Uint32Array.from([0, ...rows], (_, j) => rows.slice(0, j).flat().length);
      const { returned } = onBoth(
        {
          points,
          starts,
          pairs: Uint32Array.from(rows.flat(2)),
          tile: new Float64Array(4 * dims + 4).fill(NaN),
          out: new Float64Array((count + 3) * k),
        },
        [],
        (a, { kernels }) => {
          kernels.projectPoints({
            ...a,
            count,
            dims,
            targetDims: k,
            scale: 0.5,
            limit: Infinity,
            scratch: a.tile,
          });
          return [...a.out.subarray(0, count * k)];
        },
      );
      returned.forEach((value, at) => {
        const x = [...points.subarray(Math.floor(at / k) * dims).subarray(0, dims), 0];
        const total = rows[at % k].reduce((sum, [plus, minus]) => sum + x[plus] - x[minus], 0);
        expect(Math.abs(2 * value - total)).toBeLessThanOrEqual(
          1e-14 * Math.max(...x.map(Math.abs)),
        );
      });
    }),
  );
});

test('addDistances sums straight lines, and arcs on a sphere', () => {
  const factors = [1];
  for (let k = 1; k < 17; k++) factors.unshift((factors[0] * (k - 0.5) ** 2) / (k * (k + 0.5)));
  fc.assert(
    fc.property(scenes, fc.boolean(), (scene, round) => {
      const { count, dims, k, blocks, blockSize } = scene;
      const split = (data) =>
        Array.from({ length: data.length / dims }, (_, i) => {
          const row = [...data.subarray(i * dims, (i + 1) * dims)];
          return round ? row.map((x) => x / (2.001 * Math.hypot(...row) || 1)) : row;
        });
      const [rows, centers] = [split(scene.points), split(scene.centers)];
      const groups = Math.ceil(k / 8);
      const others = new Float64Array(groups * 8 * (dims + 1));
      centers.forEach((center, j) =>
        [j + 1, ...center].forEach(
          (x, d) => (others[8 * ((j >> 3) * (dims + 1) + d) + (j & 7)] = x),
        ),
      );
      const { sums } = onBoth(
        {
          points: Float64Array.from(rows.flat()),
          others,
          series: Float64Array.from(factors),
          sums: new Float64Array(count),
        },
        ['sums'],
        (a, { eachBlock }) => {
          const args = { ...a, blockSize, count, dims, groups, terms: round ? 17 : 0 };
          for (let twice = 0; twice < 2; twice++) eachBlock('addDistances', blocks, args);
        },
      );
      rows.forEach((row, i) => {
        const chords = centers.map((center) => Math.hypot(...row.map((x, d) => x - center[d])));
        const total = chords.reduce((sum, x, j) => sum + (j + 1) * (round ? Math.asin(x) : x), 0);
        expect(Math.abs(sums[i] - 2 * total)).toBeLessThanOrEqual(1e-11 * total);
      });
    }),
  );
});
