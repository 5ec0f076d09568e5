import type { BackendName } from '@facloc/core';
import { DistinctCounter, DynamicSampler, FacilityCostSketch } from '@facloc/stream';
import { uniformPoints } from '../../data/generated.js';
import { figure, table, whole } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';

const BATCH = 100_000;
const LONG = 100_000_000;

export function run(): Findings {
  return { markdown: `${throughput()}\n\n${longStream()}` };
}

function throughput(): string {
  const sketches = {
    '`FacilityCostSketch`, 2 dims': (backend: BackendName) =>
      new FacilityCostSketch({ dims: 2, openingCost: 1, backend }),
    '`FacilityCostSketch`, 4 dims': (backend: BackendName) =>
      new FacilityCostSketch({ dims: 4, openingCost: 1, backend }),
    '`DistinctCounter`, 2 dims': (backend: BackendName) =>
      new DistinctCounter({ dims: 2, backend }),
    '`DynamicSampler`, 2 dims, size 1,000': (backend: BackendName) =>
      new DynamicSampler({ dims: 2, size: 1000, backend }),
  };
  const rows = Object.entries(sketches).map(([name, create]) => {
    const [wasm, js] = (['wasm', 'js'] as const).map((backend) => {
      const sketch = create(backend);
      const points = uniformPoints(5 * BATCH, sketch.dims, 1);
      return (5 * BATCH) / median(seeds(7).map(() => timed(() => sketch.insert(points)).seconds));
    });
    return [name, figure(wasm / 1e6), figure(js / 1e6), `${figure(wasm / js)}×`];
  });
  return table(['million updates a second', 'WASM', 'JS', 'speed-up'], rows);
}

/** Of every three batches, two are new points and one deletes the second again. */
function longStream(): string {
  const points = uniformPoints(BATCH, 2, 2);
  const ids = new Float64Array(BATCH);
  const sketch = new FacilityCostSketch({ dims: 2, openingCost: 0.001 });
  const rows: string[][] = [];
  const young = new FacilityCostSketch({ dims: 2, openingCost: 0.001 });
  for (let batch = 1; batch <= LONG / BATCH; batch++) {
    const deleting = batch % 3 === 0;
    for (let i = 0; i < BATCH && !deleting; i++) {
      ids[i] = batch * BATCH + i;
      points.data[2 * i] = (points.data[2 * i] + 0.6180339887) % 1;
    }
    if (deleting) sketch.delete(points, ids);
    else sketch.insert(points, ids);
    if (!Number.isInteger(Math.log10(batch)) || batch === 1) continue;
    announce(`${whole(batch * BATCH)} updates`);
    const [old, fresh] = [sketch, young].map(
      (each) => () => timed(() => each.insert(points).delete(points)).seconds,
    );
    const slowdown = median(seeds(9).map(() => old() / fresh()));
    rows.push([
      whole(batch * BATCH),
      `${slowdown.toFixed(2)}×`,
      `${figure(sketch.toBytes().length / 1e6)} MB`,
    ]);
  }
  return table(
    ['updates so far', 'time of an update, against an empty sketch', 'saved size'],
    rows,
  );
}
