// The exact half of an iteration: the weight and the mean of each cluster. Sums are kept relative
// to each centre, so a large offset loses no precision.
import {
  clusterTallyLength,
  float64s,
  scratch,
  type Arrays,
  type Slot,
} from '@facloc/core/internal';
import { lengthOf, type Job } from './job.js';
import { totalCost } from './objective.js';

type MeansLayout = Record<'tallies', Slot<Float64Array>>;

const MAX_BLOCKS = 16;
/** Enough coordinates in a block to outweigh handing it to a thread. */
const MIN_BLOCK_VALUES = 131_072;
/** A mean this close to the middle of the sphere, in radii, has no direction to speak of. */
const MIDDLE = 1e-9;
/** A centre this close to the surface, in radii, is on it. One on a point must keep its bits. */
const SURFACE = 1e-14;

/** Each block has its own k sums, so it needs many times k points to be worth adding up. */
function blockCount(count: number, dims: number, k: number): number {
  const blocks = Math.min(MAX_BLOCKS, count / (16 * k), (count * dims) / MIN_BLOCK_VALUES);
  // A power of two shares out evenly among threads.
  return 2 ** Math.max(0, 31 - Math.clz32(blocks));
}

export function meansLayout(count: number, dims: number, k: number): MeansLayout {
  return { tallies: scratch(float64s(blockCount(count, dims, k) * clusterTallyLength(k, dims))) };
}

export class Means {
  /** The weighted sum of squared straight-line distances, at the last `recount`. */
  cost = 0;
  /** What `move` would save then. */
  saving = 0;
  private readonly targets: Float64Array;
  private readonly blocks: number;

  constructor(
    private readonly job: Job,
    private readonly arrays: Arrays<MeansLayout>,
  ) {
    const { count, dims } = job.cloud;
    this.targets = new Float64Array(job.clusters.k * dims);
    this.blocks = blockCount(count, dims, job.clusters.masses.length);
  }

  weight(j: number): number {
    const { dims } = this.job.cloud;
    return this.arrays.tallies[j * (dims + 1) + dims];
  }

  /** Labels the points by the centres as they are now, and recounts. */
  relabel(): void {
    const { labeling, clusters, cloud, fixed, radius } = this.job;
    const { centers, k } = clusters;
    for (let j = fixed; radius > 0 && j < k; j++) {
      const length = lengthOf(centers, j, cloud.dims) / radius;
      if (Math.abs(length - 1) <= SURFACE) continue;
      for (let at = j * cloud.dims; at < (j + 1) * cloud.dims; at++) centers[at] /= length;
    }
    labeling.relabel(k);
    this.recount();
  }

  /** Sums up points that have just been labelled. Afterwards only a fixed centre can be without any. */
  recount(): void {
    do this.tally();
    while (this.mend());
    const { weights, k } = this.job.clusters;
    this.cost = totalCost(this.job.labeling.distances, weights, 'euclidean');
    this.saving = 0;
    for (let j = this.job.fixed; j < k; j++) this.saving += this.plan(j);
  }

  /** Moves the centres to their means. */
  move(): void {
    const { clusters, cloud, fixed } = this.job;
    const from = fixed * cloud.dims;
    clusters.centers.set(this.targets.subarray(from, clusters.k * cloud.dims), from);
  }

  private tally(): void {
    const { engine, cloud, clusters } = this.job;
    const { tallies } = this.arrays;
    const blockSize = Math.ceil(cloud.count / this.blocks);
    engine.eachBlock('tallyClusters', this.blocks, { cloud, clusters, blockSize, tallies });
    const length = clusterTallyLength(clusters.k, cloud.dims);
    for (let from = length; from < this.blocks * length; from += length)
      for (let at = 0; at < length; at++) tallies[at] += tallies[from + at];
  }

  /** Finds the best place and the mass of a centre, and returns what moving there would save. */
  private plan(j: number): number {
    const { radius, cloud, clusters } = this.job;
    const { dims } = cloud;
    const { centers, masses } = clusters;
    const { targets } = this;
    const sums = this.arrays.tallies;
    const at = j * dims;
    const row = j * (dims + 1);
    const weight = (masses[j] = this.weight(j));
    let stays = true;
    for (let d = 0; d < dims; d++) {
      targets[at + d] = centers[at + d] + sums[row + d] / weight;
      stays &&= targets[at + d] === centers[at + d];
    }
    if (radius > 0 && !stays) {
      const length = lengthOf(targets, j, dims) / radius;
      masses[j] *= Math.max(length, MIDDLE);
      for (let d = at; d < at + dims; d++)
        targets[d] = length < MIDDLE ? centers[d] : targets[d] / length;
    }
    let saving = 0;
    for (let d = 0; d < dims; d++) {
      const shift = targets[at + d] - centers[at + d];
      saving += shift * (2 * sums[row + d] - weight * shift);
    }
    return saving;
  }

  /**
   * Moves each empty centre to the point that costs most, or drops it if no point costs anything.
   * Returns whether there was one.
   */
  private mend(): boolean {
    const { clusters, labeling, fixed } = this.job;
    const { dims } = this.job.cloud;
    const { weights, centers } = clusters;
    const { distances } = labeling;
    let found = false;
    // From the last, so that dropping one leaves the positions of the others alone.
    for (let j = clusters.k - 1; j >= fixed; j--) {
      if (this.weight(j) > 0) continue;
      found = true;
      let worst = 0;
      for (let i = 1; i < weights.length; i++)
        if (weights[i] * distances[i] > weights[worst] * distances[worst]) worst = i;
      if (weights[worst] * distances[worst] === 0) {
        centers.copyWithin(j * dims, (j + 1) * dims, clusters.k-- * dims);
      } else {
        labeling.place(j, worst);
        labeling.approach(j);
      }
    }
    if (found) labeling.label(0, clusters.k);
    return found;
  }
}
