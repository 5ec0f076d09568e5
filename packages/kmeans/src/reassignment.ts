// The assignment step of Lloyd's algorithm, sped up by triangle bounds. Every strategy gives the
// labels that a full search would.
import {
  REASSIGN_BATCH,
  float64s,
  uint32s,
  type Arrays,
  type Slot,
  scratch,
  squaredDistance,
  type Labeling,
  type Shape,
} from '@facloc/core/internal';

/**
 * - `neighbors`: two bounds a point, and a search outward from its own centre that soon ends.
 * - `per-center`: also a bound for each point and centre. Pays once distances are dear.
 * - `plain`: a full search in float32 tiles, where those bounds would take too much memory.
 */
export type Strategy = 'neighbors' | 'per-center' | 'plain';

type ReassignmentLayout = Record<
  'drift' | 'gaps' | 'bounds' | 'centerBounds',
  Slot<Float64Array>
> & {
  neighbors: Slot<Uint32Array>;
  doubtful: Slot<Uint32Array>;
};

export type Reassignment = Labeling &
  Arrays<ReassignmentLayout> & { weights: Float64Array; tallies: Float64Array };

/** Past this many coordinates to compare for a doubtful point, a bound for each centre pays. */
const CROWDED = 500;
const PROBES = 64;
const PER_CENTER_BYTES = 2 ** 30;
const MAX_NEIGHBORS = 64;
/** A lower bound shrinks only by the moves of this many neighbours, while the rest are far off. */
const CLOSE_NEIGHBORS = 10;
const CENTERS_PER_BLOCK = 16;
/** Rounding must never make a centre seem to have moved less than it did. */
const DRIFT_MARGIN = 1 + 1e-10;

/** Chooses by how many centres the triangle inequality leaves as rivals, for a few of the points. */
export function chooseStrategy(job: Reassignment, k: number): Strategy {
  const { centers, dims, labels, distances, count } = job;
  let rivals = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const i = Math.floor(((probe + 0.5) * count) / PROBES);
    for (let j = 0; j < k; j++) {
      if (squaredDistance(centers, labels[i] * dims, centers, j * dims, dims) < 4 * distances[i])
        rivals++;
    }
  }
  if ((rivals / PROBES) * dims < CROWDED) return 'neighbors';
  return job.centerBounds.length > 0 ? 'per-center' : 'plain';
}

function neighborCount(k: number): number {
  return Math.max(1, Math.min(k - 1, MAX_NEIGHBORS));
}

export function reassignmentLayout({ count, dims, k, blocks }: Shape): ReassignmentLayout {
  const fits = 8 * count * k <= PER_CENTER_BYTES && 8 * count * (dims + k) <= 3 * 2 ** 30;
  return {
    drift: float64s(6 * k),
    doubtful: uint32s(blocks * REASSIGN_BATCH),
    neighbors: uint32s(k * neighborCount(k)),
    gaps: float64s(k * neighborCount(k)),
    bounds: scratch(float64s(2 * count)),
    centerBounds: scratch(float64s(fits && k * dims >= CROWDED ? count * k : 0)),
  };
}

/** Starts the bounds afresh from exact distances. */
export function resetBounds(
  { bounds, centerBounds, distances, drift }: Reassignment,
  strategy: Strategy,
): void {
  for (let i = 0; 2 * i < bounds.length; i++) {
    bounds[2 * i] = Math.sqrt(distances[i]);
    bounds[2 * i + 1] = 0;
  }
  if (strategy === 'per-center') centerBounds.fill(0);
  drift.fill(0);
}

/** Relabels the points after each centre moved by `moved[j]`, and tallies the change. */
export function reassign(
  job: Reassignment,
  strategy: Strategy,
  k: number,
  moved: Float64Array,
): void {
  const { dims, centers, neighbors, gaps } = job;
  const width = neighborCount(k);
  const centerBlocks = Math.ceil(k / CENTERS_PER_BLOCK);
  job.eachBlock('centerNeighbors', centerBlocks, {
    blockSize: CENTERS_PER_BLOCK,
    centers,
    k,
    dims,
    width,
    neighbors,
    gaps,
  });
  recordDrift(job, k, moved);
  job.eachBlock('reassign', job.blocks, {
    ...job,
    dims,
    centers,
    k,
    width,
    neighbors,
    gaps,
    perCenter: strategy === 'per-center' ? 1 : 0,
    scratch: job.doubtful,
  });
}

/** Fills `drift` as the kernel expects it. */
function recordDrift(
  { drift, neighbors, gaps }: Reassignment,
  k: number,
  moved: Float64Array,
): void {
  let farthest = 0;
  let runnerUp = 0;
  for (let j = 0; j < k; j++) {
    runnerUp = Math.max(runnerUp, Math.min(farthest, moved[j]));
    farthest = Math.max(farthest, moved[j]);
  }
  const width = neighborCount(k);
  const close = Math.min(CLOSE_NEIGHBORS, width - 1);
  for (let j = 0; j < k; j++) {
    let nearby = 0;
    for (let at = 0; at < close; at++) nearby = Math.max(nearby, moved[neighbors[j * width + at]]);
    drift[5 * j] = moved[j] * DRIFT_MARGIN;
    drift[5 * j + 1] = (moved[j] === farthest ? runnerUp : farthest) * DRIFT_MARGIN;
    drift[5 * j + 2] = nearby * DRIFT_MARGIN;
    drift[5 * j + 3] = gaps[j * width + close];
    drift[5 * j + 4] = gaps[j * width] / 2;
    drift[5 * k + j] += drift[5 * j];
  }
}
