import { GRID_LEVELS, cellWidth, pointPayloadLength } from '@facloc/wasm-kernels';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom, payloadToPoint } from '../src/internal.js';
import { onBoth, scenes } from './twins.js';

const LAYERS = 3;
const BITS = 2;

function updates({ count, seed }, width) {
  const random = createRandom(seed, 'updates');
  const words = (length) => new Uint32Array(length).map(() => random() * 2 ** 32);
  return {
    hashes: words(2 * count),
    salts: words(4 * GRID_LEVELS + 1),
    signs: new Int32Array(count).map(() => (random() < 0.3 ? -1 : 1)),
    grids: new Float64Array(5 * GRID_LEVELS).map(() => 3 * random()),
    scratch: new Uint32Array(2 * count + width).fill(5),
    table: new Uint32Array((LAYERS * 4 * width) << BITS),
  };
}

/** Applies updates, checks that the opposite ones undo them, and applies them again. */
function linearly(arrays, apply) {
  for (const empty of [false, true, false]) {
    apply();
    if (empty) expect(arrays.table.some(Boolean)).toBe(false);
    arrays.signs.forEach((sign, i) => (arrays.signs[i] = -sign));
  }
}

test('hashItems tells items apart by every coordinate and the id, but not by the sign of zero', () => {
  fc.assert(
    fc.property(scenes, (scene) => {
      const { count, dims } = scene;
      const points = scene.points.map((x, at) => (x === 0 && at % 3 === 0 ? -0 : x));
      const ids = new Float64Array(count).map((_, i) => i % 2);
      const { hashes } = onBoth(
        { ...updates(scene, 0), points, ids },
        ['hashes'],
        (a, { kernels }) => kernels.hashItems({ ...a, count, dims }),
      );
      const items = new Set(
        [...ids].map((id, i) => `${id} ${points.slice(i * dims, (i + 1) * dims)}`),
      );
      expect(new Set(hashes).size).toBe(2 * items.size);
    }),
    { numRuns: 300 },
  );
});

test.each([true, false])('sketchItems is linear (with points: %s)', (withPoints) => {
  fc.assert(
    fc.property(scenes, (scene) => {
      const { points, count } = scene;
      const dims = withPoints ? scene.dims : 0;
      const width = cellWidth(pointPayloadLength(dims));
      const initial = { ...updates(scene, width), points };
      const run = (a, kernels, length) =>
        kernels.sketchItems({ ...a, count: length, dims, layers: LAYERS, bits: BITS });
      onBoth(initial, ['table'], (a, { kernels }) => linearly(a, () => run(a, kernels, count)));
      if (count === 0 || dims === 0) return;
      const { table } = onBoth(
        { ...initial, signs: Int32Array.of(1) },
        ['table'],
        (a, { kernels }) => run(a, kernels, 1),
      );
      const payload = Uint32Array.from(table.slice(table.indexOf(1) + 3));
      expect(payloadToPoint(payload, dims)).toEqual([...points.slice(0, dims)]);
      expect(payloadToPoint(payload.with(0, payload[0] ^ 1), dims)).toBeUndefined();
    }),
    { numRuns: 200 },
  );
});

test.each([2, 4])('sketchCells is linear in %i dims, and marks one cell for each item', (dims) => {
  fc.assert(
    fc.property(scenes, fc.constantFrom(0.51, 0.99, 1e-3), (scene, rarity) => {
      const count = Math.min(scene.count, Math.floor(scene.points.length / dims));
      const initial = { ...updates(scene, 4), points: scene.points };
      const run = (a, kernels) =>
        kernels.sketchCells({ ...a, count, dims, rarity, layers: LAYERS, bits: BITS });
      onBoth(initial, ['table'], (a, { kernels }) => linearly(a, () => run(a, kernels)));
      const { table } = onBoth(
        { ...initial, signs: initial.signs.map(() => 1) },
        ['table'],
        (a, { kernels }) => run(a, kernels),
      );
      expect(table.reduce((sum, word, at) => sum + (at % 4 === 3 ? word : 0), 0)).toBe(4 * count);
    }),
    { numRuns: 300 },
  );
});
