import { RIVALS } from '../kernels/labeling.js';
import {
  clusterTallyLength,
  splitLength,
  type Clusters,
  type MoveKernels,
} from '../kernels/moves.js';
import { Codes, pointAt } from './codes.js';
import { addOffset, squaredDistance } from './distance.js';

const MAX_SHARE = 1 - 1e-6;
const CLEARLY = 1 - 1e-9;
const DOUBT_STEPS = 2;

function growth(square: number, share: number, curvature: number): number {
  const flat = 1 + share;
  if (curvature === 0) return flat;
  const grown = flat * flat - share * square * curvature;
  return grown > 0 ? Math.sqrt(grown) : 0;
}

function price(square: number, share: number, curvature: number): number {
  return (2 * square) / (1 + share + growth(square, share, curvature));
}

function tallyPoint(
  tally: Float64Array,
  point: Float64Array,
  centers: Float64Array,
  j: number,
  weight: number,
): void {
  const dims = point.length;
  addOffset(tally, j * (dims + 1), point, 0, centers, j * dims, dims, weight);
  tally[j * (dims + 1) + dims] += weight;
}

function shiftCenter(
  clusters: Clusters,
  j: number,
  point: Float64Array,
  square: number,
  share: number,
): void {
  const { centers, masses, moved, curvature } = clusters;
  const grown = growth(square, share, curvature);
  if (share === 0 || !(grown > (1 - MAX_SHARE) * (1 + share) && grown < Infinity)) return;
  const lift = (1 + share) / grown;
  const pull = share / grown;
  for (let d = 0, at = j * point.length; d < point.length; d++, at++)
    centers[at] = lift * centers[at] + pull * (point[d] - centers[at]);
  masses[j] *= grown;
  moved[j] = 1;
}

export const moveKernels: MoveKernels = {
  tallyClusters({ cloud, clusters, blockSize, tallies }, block) {
    const { k, centers, labels, weights } = clusters;
    const length = clusterTallyLength(k, cloud.dims);
    const tally = tallies.subarray(block * length, (block + 1) * length).fill(0);
    const point = new Float64Array(cloud.dims);
    for (let i = block * blockSize; i < Math.min(cloud.count, (block + 1) * blockSize); i++)
      tallyPoint(tally, pointAt(cloud, i, point), centers, labels[i], weights[i]);
  },

  proposeMoves(args, block) {
    const { cloud, clusters, blockSize, proposals, from, to, patience, wakes } = args;
    const { centers, masses, travel, weights, labels, rivals, curvature } = clusters;
    const { dims } = cloud;
    const point = new Float64Array(dims);
    const squares = new Float64Array(RIVALS + 1);
    const codes = new Codes(cloud, cloud.codes);
    const centerCodes = new Codes(cloud, clusters.codes);
    let proposed = 0;
    for (let i = from + block * blockSize; i < Math.min(to, from + (block + 1) * blockSize); i++) {
      const label = labels[i];
      const list = RIVALS * i;
      if (!(travel[label] + travel[rivals[list]] >= wakes[i])) continue;
      const share = weights[i] / masses[label];
      let best: number;
      let margin: number;
      for (let exact = !cloud.coded; ; exact = true) {
        if (exact) pointAt(cloud, i, point);
        let least = Infinity;
        best = 0;
        for (let at = 0; at <= RIVALS; at++) {
          const j = at < RIVALS ? rivals[list + at] : label;
          if (exact) squares[at] = squaredDistance(point, 0, centers, j * dims, dims);
          else {
            const product = codes.dot(i, centerCodes, j) * centerCodes.step(j) * codes.step(i);
            squares[at] = Math.max(0, centerCodes.norm(j) + codes.norm(i) - 2 * product);
          }
          const cost =
            j === label ? Infinity : price(squares[at], weights[i] / masses[j], curvature);
          if (cost < least) {
            least = cost;
            best = at;
          }
        }
        const saving = share < MAX_SHARE ? price(squares[RIVALS], -share, curvature) : 0;
        margin = Math.sqrt(least) - Math.sqrt(saving);
        if (exact || Math.abs(margin) > DOUBT_STEPS * (codes.step(i) + centerCodes.step(label)))
          break;
      }
      const rival = rivals[list + best];
      rivals[list + best] = rivals[list];
      rivals[list] = rival;
      args.distances[i] = squares[RIVALS];
      args.seconds[i] = squares[best];
      wakes[i] = travel[label] + travel[rival] + patience * margin;
      if (margin < 0) proposals[block * blockSize + proposed++] = i;
    }
    args.counts[block] = proposed;
  },

  makeMoves({ cloud, clusters, blockSize, proposals, counts, blocks }) {
    const { centers, masses, weights, labels, rivals, curvature } = clusters;
    const { dims } = cloud;
    const point = new Float64Array(dims);
    let saved = 0;
    for (let block = 0; block < blocks; block++) {
      for (const i of proposals.subarray(block * blockSize, block * blockSize + counts[block])) {
        const old = labels[i];
        const label = rivals[RIVALS * i];
        const leaving = weights[i] / masses[old];
        const joining = weights[i] / masses[label];
        if (!(leaving < MAX_SHARE)) continue;
        const before = squaredDistance(pointAt(cloud, i, point), 0, centers, old * dims, dims);
        const after = squaredDistance(point, 0, centers, label * dims, dims);
        const saving = price(before, -leaving, curvature);
        const cost = price(after, joining, curvature);
        if (!(cost < CLEARLY * saving)) continue;
        shiftCenter(clusters, old, point, before, -leaving);
        shiftCenter(clusters, label, point, after, joining);
        labels[i] = label;
        rivals[RIVALS * i] = old;
        saved += weights[i] * (saving - cost);
      }
    }
    return saved;
  },

  trackCenters({ cloud, clusters, blockSize, measuring }, block) {
    const { k, centers, moved, tracked, travel } = clusters;
    const { dims } = cloud;
    const codes = new Codes(cloud, clusters.codes);
    for (let j = block * blockSize; j < Math.min(k, (block + 1) * blockSize); j++) {
      const at = j * dims;
      if (cloud.coded && moved[j]) codes.encode(j, centers, at);
      moved[j] = 0;
      if (!measuring) continue;
      travel[j] += Math.sqrt(squaredDistance(centers, at, tracked, at, dims));
      for (let d = at; d < at + dims; d++) tracked[d] = centers[d];
    }
  },

  splitCluster({ cloud, clusters, members, starts, steps, halves }, block) {
    const { dims } = cloud;
    const own = halves.subarray(block * splitLength(dims), (block + 1) * splitLength(dims));
    const tally = own.subarray(2 * dims);
    const point = new Float64Array(dims);
    for (let step = 0; step < steps; step++) {
      tally.fill(0);
      for (const i of members.subarray(starts[block], starts[block + 1])) {
        const toFirst = squaredDistance(pointAt(cloud, i, point), 0, own, 0, dims);
        const side = Number(squaredDistance(point, 0, own, dims, dims) < toFirst);
        tallyPoint(tally, point, own, side, clusters.weights[i]);
      }
      for (let side = 0; side < 2; side++) {
        const weight = tally[side * (dims + 1) + dims];
        for (let d = 0; weight > 0 && d < dims; d++)
          own[side * dims + d] += tally[side * (dims + 1) + d] / weight;
      }
    }
  },
};
