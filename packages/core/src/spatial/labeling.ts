// The driver of nearest-centre search: points, centres, and each point's nearest centre.
import { nearestScratchLength, packedLength, type Arrays, type Slot } from '@facloc/wasm-kernels';
import { squaredDistance } from '@facloc/wasm-kernels/internal';
import type { Engine } from '../backend/backend.js';
import { float32s, float64s, readOnly, scratch, uint32s } from '../backend/layout.js';
import type { Run } from '../options/run-options.js';
import { countOf, type Points } from '../points/points.js';

/** The size of a problem, and its blocks. They depend on nothing else, least of all on threads. */
export interface Shape {
  count: number;
  dims: number;
  /** The most centres that the job will hold. */
  k: number;
  blockSize: number;
  blocks: number;
}

type LabelingLayout = Record<
  'points' | 'centers' | 'packed' | 'settled' | 'distances',
  Slot<Float64Array>
> & {
  labels: Slot<Uint32Array>;
  screening: Slot<Float32Array>;
};

export type Labeling = Shape & Engine & Arrays<LabelingLayout>;

const MAX_BLOCKS = 64;
/** Enough coordinates in a block to outweigh handing it to a thread. */
const MIN_BLOCK_VALUES = 131_072;
/** Coordinates that go to the backend at a time: few enough to stay in cache until they are used. */
const SLICE_VALUES = 1 << 20;

export function shapeOf(points: Points, k: number): Shape {
  const count = countOf(points);
  const { dims } = points;
  // Each block has its own k sums, so it needs several times k points to be worth adding up.
  const blockSize = Math.ceil(Math.max(8 * k, MIN_BLOCK_VALUES / dims, count / MAX_BLOCKS));
  return { count, dims, k, blockSize, blocks: Math.ceil(count / blockSize) };
}

export function labelingLayout(points: Points, { count, dims, k, blocks }: Shape): LabelingLayout {
  return {
    points: readOnly(points.data),
    centers: float64s(k * dims),
    packed: float64s(packedLength(k, dims)),
    settled: float64s(k),
    distances: scratch(float64s(count)),
    labels: scratch(uint32s(count)),
    screening: float32s(blocks * nearestScratchLength(k, dims)),
  };
}

/** Brings labels and distances up to date with the new centres `from` to `to - 1`. */
export function labelPoints(job: Labeling, from: number, to: number): void {
  const { centers, dims, settled } = job;
  // A point within half the way from its centre to the nearest new one cannot change sides.
  for (let old = 0; old < from; old++) {
    let gap = Infinity;
    for (let j = from; j < to; j++) {
      gap = Math.min(gap, squaredDistance(centers, old * dims, centers, j * dims, dims));
    }
    settled[old] = gap * 0.249999999;
  }
  const added = centers.subarray(from * dims);
  job.kernels.packCenters({ centers: added, k: to - from, dims, packed: job.packed });
  job.eachBlock('nearestCenters', job.blocks, {
    ...job,
    dims,
    centers: added,
    k: to - from,
    firstLabel: from,
    settled,
    scratch: job.screening,
  });
}

/** Makes row `i` of `source` the centre `j`. */
export function placeCenter(job: Labeling, j: number, source: Float64Array, i: number): void {
  job.centers.set(source.subarray(i * job.dims, (i + 1) * job.dims), j * job.dims);
}

/** Each point's nearest centre and its squared distance, in constant working memory. */
export function findNearest(
  points: Points,
  centers: Points,
  run: Run,
): { labels: Uint32Array; distances: Float64Array } {
  const { dims } = centers;
  const k = countOf(centers);
  const count = countOf(points);
  const labels = new Uint32Array(count);
  const distances = new Float64Array(count);
  const sliceSize = Math.max(16 * k, Math.ceil(SLICE_VALUES / dims));
  for (let from = 0; from < count; from += sliceSize) {
    const to = Math.min(count, from + sliceSize);
    const slice = { data: points.data.subarray(from * dims, to * dims), dims };
    const shape = shapeOf(slice, k);
    run.backend.run(labelingLayout(slice, shape), 'use fewer centers', (arrays, engine) => {
      arrays.centers.set(centers.data);
      labelPoints({ ...shape, ...arrays, ...engine }, 0, k);
      labels.set(arrays.labels, from);
      distances.set(arrays.distances, from);
    });
    run.proceed({ phase: 'assigning', done: to, total: count });
  }
  return { labels, distances };
}
