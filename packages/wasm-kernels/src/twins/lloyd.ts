import { tallyLength, type LloydKernels } from '../kernels/lloyd.js';
import { addOffset, squaredDistance } from './distance.js';

const SAFE = 1 + 1e-10;

function freshTally(tallies: Float64Array, block: number, k: number, dims: number): Float64Array {
  const length = tallyLength(k, dims);
  return tallies.subarray(block * length, (block + 1) * length).fill(0);
}

function tallyPoint(
  tally: Float64Array,
  points: Float64Array,
  i: number,
  centers: Float64Array,
  label: number,
  dims: number,
  weight: number,
  sign: number,
): void {
  const at = label * (dims + 2);
  addOffset(tally, at, points, i * dims, centers, label * dims, dims, sign * weight);
  tally[at + dims] += sign * weight;
  tally[at + dims + 1] += sign;
}

export const lloydKernels: LloydKernels = {
  centerNeighbors({ blockSize, centers, k, dims, width, neighbors, gaps }, block) {
    for (let a = block * blockSize; a < Math.min(k, (block + 1) * blockSize); a++) {
      const first = a * width;
      gaps.fill(Infinity, first, first + width);
      let filled = 0;
      for (let j = 0; j < k; j++) {
        if (j === a) continue;
        const gap = Math.sqrt(squaredDistance(centers, a * dims, centers, j * dims, dims));
        if (gap >= gaps[first + width - 1]) continue;
        let at = first + Math.min(filled++, width - 1);
        for (; at > first && gaps[at - 1] > gap; at--) {
          gaps[at] = gaps[at - 1];
          neighbors[at] = neighbors[at - 1];
        }
        gaps[at] = gap;
        neighbors[at] = j;
      }
    }
  },

  addTallies({ tallies, blocks, length, sums }) {
    for (let block = 0; block < blocks; block++) {
      for (let i = 0; i < length; i++) sums[i] += tallies[block * length + i];
    }
  },

  clusterSums(args, block) {
    const { blockSize, points, weights, count, dims, centers, k, labels, distances } = args;
    const { tallies } = args;
    const tally = freshTally(tallies, block, k, dims);
    const end = Math.min(count, (block + 1) * blockSize);
    let cost = 0;
    for (let i = block * blockSize; i < end; i++) {
      distances[i] = squaredDistance(points, i * dims, centers, labels[i] * dims, dims);
      if (weights[i] === 0) continue;
      cost += weights[i] * distances[i];
      tallyPoint(tally, points, i, centers, labels[i], dims, weights[i], 1);
    }
    tally[k * (dims + 2)] = cost;
  },

  reassign(args, block) {
    const { blockSize, points, weights, count, dims, centers, k, drift, width, neighbors } = args;
    const { gaps, perCenter, centerBounds, bounds, labels, tallies } = args;
    const tally = freshTally(tallies, block, k, dims);
    const travel = drift.subarray(5 * k);
    const end = Math.min(count, (block + 1) * blockSize);

    for (let i = block * blockSize; i < end; i++) {
      const old = labels[i];
      const moves = 5 * old;
      let upper = (bounds[2 * i] += drift[moves]);
      const was = bounds[2 * i + 1];
      const local = Math.min(was - drift[moves + 2], drift[moves + 3] - upper * SAFE);
      bounds[2 * i + 1] = Math.max(was - drift[moves + 1], local);
      const safeWithin = Math.max(bounds[2 * i + 1], drift[moves + 4]);
      if (upper * SAFE < safeWithin) continue;

      const before = squaredDistance(points, i * dims, centers, old * dims, dims);
      upper = bounds[2 * i] = Math.sqrt(before);
      if (upper * SAFE < safeWithin) continue;

      if (perCenter) centerBounds[i * k + old] = upper + travel[old];
      const list = old * width;
      const listed = width >= k - 1 || gaps[list + width - 1] > 2 * upper * SAFE;
      const rivals = listed ? Math.min(width, k - 1) : k;
      let label = old;
      let best = upper;
      let bestSquared = before;
      let second = listed && width < k - 1 ? gaps[list + width - 1] - upper * SAFE : Infinity;

      for (let at = 0; at < rivals; at++) {
        let j = at;
        if (listed) {
          const beyond = gaps[list + at] - upper * SAFE;
          if (beyond > (perCenter ? best : second)) {
            if (beyond < second) second = beyond;
            break;
          }
          j = neighbors[list + at];
        } else if (j === old) continue;
        if (perCenter) {
          const bound = centerBounds[i * k + j] - travel[j] * SAFE;
          if (bound > best * SAFE) {
            if (bound < second) second = bound;
            continue;
          }
        }
        const squared = squaredDistance(points, i * dims, centers, j * dims, dims);
        const distance = Math.sqrt(squared);
        if (perCenter) centerBounds[i * k + j] = distance + travel[j];
        second = Math.min(second, Math.max(best, distance));
        if (squared < bestSquared || (squared === bestSquared && j < label)) {
          best = distance;
          bestSquared = squared;
          label = j;
        }
      }
      bounds[2 * i] = best;
      bounds[2 * i + 1] = second;
      if (label === old) continue;

      labels[i] = label;
      if (weights[i] === 0) continue;
      tallyPoint(tally, points, i, centers, old, dims, weights[i], -1);
      tallyPoint(tally, points, i, centers, label, dims, weights[i], 1);
      tally[k * (dims + 2)] += weights[i] * (best * best - upper * upper);
    }
  },
};
