import fc from 'fast-check';
import { expect } from 'vitest';
import { createRandom, selectBackend, squaredDistance } from '../src/internal.js';

/**
 * Runs `job` on both backends with the given starting arrays, expects the same bits in its return
 * value and in the arrays that `compared` names, and returns those.
 */
export function onBoth(initial, compared, job) {
  const layout = Object.fromEntries(
    Object.entries(initial).map(([name, array]) => [
      name,
      { type: array.constructor, length: array.length },
    ]),
  );
  const [wasm, js] = ['wasm', 'js'].map((name) =>
    selectBackend(name, 1).run(layout, '', (arrays, engine) => {
      for (const key in initial) arrays[key].set(initial[key]);
      const returned = job(arrays, engine);
      return { returned, ...Object.fromEntries(compared.map((key) => [key, [...arrays[key]]])) };
    }),
  );
  expect(wasm).toEqual(js);
  return wasm;
}

const STYLES = {
  plain: (random) => random() * 2 - 1,
  ties: (random) => Math.floor(random() * 3),
  offset: (random) => 1e9 + Math.floor(random() * 20),
  scales: (random) => (random() - 0.5) * 10 ** Math.floor(random() * 60 - 30),
  huge: (random) => (random() < 0.9 ? random() : random() * 1e99),
  tiny: (random) => random() * 1e-150,
  // Closer together than float32 can tell, beside a few far points.
  close: (random) => (random() < 0.1 ? 1e4 : 1 + random() * 1e-9),
};

/** Sizes cover every remainder of the SIMD widths, and empty input. */
export const scenes = fc
  .record({
    count: fc.integer({ min: 0, max: 37 }),
    dims: fc.integer({ min: 1, max: 19 }),
    k: fc.integer({ min: 1, max: 19 }),
    blockSize: fc.integer({ min: 1, max: 40 }),
    style: fc.constantFrom(...Object.keys(STYLES)),
    seed: fc.nat(),
  })
  .map(buildScene);

export function buildScene(shape) {
  const random = createRandom(shape.seed);
  const values = (length) => Float64Array.from({ length }, () => STYLES[shape.style](random));
  return {
    ...shape,
    blocks: Math.max(1, Math.ceil(shape.count / shape.blockSize)),
    points: values(shape.count * shape.dims),
    centers: values(shape.k * shape.dims),
    weights: Float64Array.from({ length: shape.count }, () => (random() < 0.2 ? 0 : random() * 3)),
  };
}

export function check(property, numRuns = 300) {
  fc.assert(
    fc.property(scenes, (scene) => void property(scene)),
    { numRuns },
  );
  for (const count of [0, 1, 2, 3, 4, 5, 64, 65, 600]) {
    for (let dims = 1; dims <= 8; dims++) {
      property(buildScene({ count, dims, k: dims + 4, blockSize: 300, style: 'plain', seed: 1 }));
    }
  }
}

export function bruteLabels({ points, count, dims, k }, centers) {
  return Array.from({ length: count }, (_, i) => {
    const all = Array.from({ length: k }, (_, j) =>
      squaredDistance(points, i * dims, centers, j * dims, dims),
    );
    return all.indexOf(Math.min(...all));
  });
}
