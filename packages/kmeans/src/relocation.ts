// Moves centres that are of little use into the clusters that gain most by being split. No move of
// a single point can do that, so it leaves local optima that those cannot.
import {
  float64s,
  identityOrder,
  scratch,
  splitLength,
  squaredDistance,
  uint32s,
  type Arrays,
  type Slot,
} from '@facloc/core/internal';
import { lengthOf, type Job } from './job.js';

type RelocationLayout = Record<'members' | 'starts', Slot<Uint32Array>> &
  Record<'halves', Slot<Float64Array>>;

/** A split is tried on at most this many points of a cluster, which show its main direction. */
const MAX_MEMBERS = 256;
/** Steps of 2-means. The gain grows little after these. */
const SPLIT_STEPS = 4;
/** Any distance between the two starts gives the same cut. This share of a point's keeps them in the cluster. */
const START_SHARE = 1 / 8;

/** How many of the dearest clusters are tried for a split. Few others would win. */
function candidateCount(k: number): number {
  return Math.min(k, 2 + Math.floor(k / 8));
}

/**
 * How many times the gain a loss may be, on trial. Neighbours later take up part of the loss and add
 * to the gain: little in many dims, where a split gains a small `share` of the cluster's cost, and
 * much in few. Bolder limits gave no lower costs on the benchmark sets, and took more rounds.
 */
function boldness(share: number): number {
  return Math.min(2.4, 1.2 + 4 * share);
}

export function relocationLayout(dims: number, k: number): RelocationLayout {
  const candidates = candidateCount(k);
  return {
    members: scratch(uint32s(candidates * MAX_MEMBERS)),
    starts: uint32s(candidates + 1),
    halves: scratch(float64s(candidates * splitLength(dims))),
  };
}

interface Split {
  cluster: number;
  gain: number;
  /** The two centres. */
  halves: Float64Array;
}

/**
 * Takes the centres away whose points would lose less than a split gains, or if `bold` not much
 * more, and splits with them. It reads what the last pass left. Returns how many it moved.
 */
export function relocate(job: Job, arrays: Arrays<RelocationLayout>, bold: boolean): number {
  const { k, centers, labels, weights } = job.clusters;
  const { dims } = job.cloud;
  const { distances, seconds } = job.labeling;
  const costs = new Float64Array(k);
  const losses = new Float64Array(k);
  const sizes = new Uint32Array(k);
  for (let i = 0; i < labels.length; i++) {
    costs[labels[i]] += weights[i] * distances[i];
    losses[labels[i]] += weights[i] * (seconds[i] - distances[i]);
    sizes[labels[i]]++;
  }
  const movable = [...identityOrder(k).subarray(job.fixed)];
  const dearest = movable
    .filter((j) => costs[j] > 0)
    .sort((a, b) => costs[b] - costs[a])
    .slice(0, candidateCount(k));
  const idle = movable.sort((a, b) => losses[a] - losses[b]);
  const splits = trySplits(job, arrays, dearest, sizes).sort((a, b) => b.gain - a.gain);

  const touched = new Uint8Array(k);
  let moved = 0;
  for (const { cluster, gain, halves } of splits) {
    if (touched[cluster]) continue;
    const spare = idle.find((j) => !touched[j] && j !== cluster);
    const limit = bold ? gain * boldness(gain / costs[cluster]) : gain;
    if (spare === undefined || !(losses[spare] < limit)) break;
    // Its loss counts on its neighbour staying where it is.
    touched[spare] = touched[cluster] = touched[nearestOther(centers, k, dims, spare)] = 1;
    centers.set(halves.subarray(0, dims), cluster * dims);
    centers.set(halves.subarray(dims), spare * dims);
    moved++;
  }
  return moved;
}

function nearestOther(centers: Float64Array, k: number, dims: number, own: number): number {
  let nearest = own;
  let least = Infinity;
  for (let j = 0; j < k; j++) {
    const square = squaredDistance(centers, own * dims, centers, j * dims, dims);
    if (j === own || square >= least) continue;
    least = square;
    nearest = j;
  }
  return nearest;
}

/** Runs 2-means on an even sample of each cluster, from a cut across the way to its dearest point. */
function trySplits(
  job: Job,
  { members, starts, halves }: Arrays<RelocationLayout>,
  chosen: readonly number[],
  sizes: Uint32Array,
): Split[] {
  const { engine, cloud, clusters, labeling, radius } = job;
  const { k, labels, weights, centers, masses } = clusters;
  const { distances } = labeling;
  const { dims } = cloud;
  const strides = sizes.map((size) => Math.ceil(size / MAX_MEMBERS));
  const ends = new Uint32Array(k);
  const skips = new Float64Array(k).fill(Infinity);
  chosen.forEach((j, at) => {
    ends[j] = starts[at];
    skips[j] = 0;
    starts[at + 1] = starts[at] + Math.ceil(sizes[j] / strides[j]);
  });
  for (let i = 0; i < labels.length; i++) {
    const j = labels[i];
    if (skips[j]-- > 0) continue;
    skips[j] = strides[j] - 1;
    members[ends[j]++] = i;
  }

  const length = splitLength(dims);
  chosen.forEach((j, at) => {
    const far = members
      .subarray(starts[at], starts[at + 1])
      .reduce((a, b) => (weights[b] * distances[b] > weights[a] * distances[a] ? b : a));
    for (let d = 0; d < dims; d++) {
      const center = centers[j * dims + d];
      const shift = (labeling.coordinate(far, d) - center) * START_SHARE;
      halves[at * length + d] = center - shift;
      halves[at * length + dims + d] = center + shift;
    }
  });
  const args = { cloud, clusters, members, starts, steps: SPLIT_STEPS, halves };
  engine.eachBlock('splitCluster', chosen.length, args);

  return chosen.map((cluster, at) => {
    const own = halves.subarray(at * length);
    const [first, second] = [own[3 * dims], own[4 * dims + 1]];
    const share = first / (first + second);
    const pair = own.subarray(0, 2 * dims);
    let gain = masses[cluster] * share * (1 - share) * squaredDistance(own, 0, own, dims, dims);
    // The mass is short of the weight by the length of the mean, and the gain grows by its inverse.
    if (radius > 0) gain *= (radius / lengthOf(pair, 0, dims)) * (radius / lengthOf(pair, 1, dims));
    return { cluster, gain: gain < Infinity ? gain : 0, halves: pair };
  });
}
