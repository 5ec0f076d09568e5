import { TILE_POINTS, tableRows } from '../kernels/codes.js';
import {
  GUESSED,
  LABELLED,
  RIVALS,
  UNLABELLED,
  type LabelingKernels,
} from '../kernels/labeling.js';
import { Codes, HUGE, STEPS, pointAt } from './codes.js';
import { squaredDistance } from './distance.js';

const TINY = 1e-30;
const ROUNDING = 4e-7;
const RESOLVED = Math.fround(1e-4);
const NO_KEY = 0x7fffffff;

/** The scores of one point, and the lowest of their keys. */
class Ranking {
  readonly scores: Float32Array;
  private readonly words: Int32Array;
  private readonly keys = new Int32Array(RIVALS + 1);
  private readonly kept = new Int32Array(1);
  private readonly keptScore = new Float32Array(this.kept.buffer);
  private readonly mask: number;

  constructor(size: number) {
    this.scores = new Float32Array(tableRows(size)).fill(Infinity);
    this.words = new Int32Array(this.scores.buffer);
    this.mask = -1 >>> Math.clz32(size + 3);
  }

  select(): void {
    const { keys, words, mask } = this;
    for (let at = 0; at <= RIVALS; at++) keys[at] = NO_KEY;
    for (let j = 0; j < words.length; j++) {
      const key = (words[j] & NO_KEY & ~mask) | j;
      if (key >= keys[RIVALS]) continue;
      let at = RIVALS;
      for (; at > 0 && keys[at - 1] > key; at--) keys[at] = keys[at - 1];
      keys[at] = key;
    }
  }

  row(rank: number): number {
    return this.keys[rank] & this.mask;
  }

  score(rank: number): number {
    this.kept[0] = this.keys[rank] & ~this.mask;
    return this.keptScore[0];
  }
}

function scoreLimit(square: number, length: number, blur: number, unit: number): number {
  if (length * length > HUGE) return Infinity;
  const distance = Math.sqrt(square) * unit;
  const lengths = 2 * length + distance;
  const reach = distance + blur * lengths;
  return reach * reach + ROUNDING * lengths * lengths + TINY;
}

/** Gives the squared distance from a row of the pool to a trial, or Infinity if that is no nearer. */
function trialDistances(
  args: Parameters<LabelingKernels['takeTrial']>[0] | Parameters<LabelingKernels['scoreTrials']>[0],
): (row: number, lane: number) => number {
  const { cloud, table, rows, distances, trials, scores } = args;
  const { fround } = Math;
  const { unit, terms } = table;
  const [point, other] = [new Float64Array(cloud.dims), new Float64Array(cloud.dims)];
  return (row, lane) => {
    const score = scores[TILE_POINTS * row + lane];
    const floor = fround(fround(terms[2 * row + 1] * RESOLVED) + fround(TINY));
    if (score > fround(fround(distances[row] * unit * unit) + floor)) return Infinity;
    if (score > floor) return score / (unit * unit);
    pointAt(cloud, rows[trials[lane]], other);
    return squaredDistance(pointAt(cloud, rows[row], point), 0, other, 0, cloud.dims);
  };
}

export const labelingKernels: LabelingKernels = {
  labelPoints(args, block) {
    const { cloud, table, blockSize, centers, firstLabel, start, labels, distances, rivals } = args;
    const { dims, coded } = cloud;
    const { size, unit } = table;
    const point = new Float64Array(dims);
    const codes = new Codes(cloud, coded ? cloud.codes : undefined);
    const rows = new Codes(cloud, table.codes);
    const ranking = new Ranking(size);
    const blur = (0.51 * Math.sqrt(dims)) / STEPS;
    const area = 1 / (unit * unit);
    const measure = (j: number): number => squaredDistance(point, 0, centers, j * dims, dims);

    for (let i = block * blockSize; i < Math.min(cloud.count, (block + 1) * blockSize); i++) {
      if (start === LABELLED && distances[i] <= args.settled[labels[i]]) continue;
      pointAt(cloud, i, point);
      if (start === UNLABELLED) distances[i] = Infinity;
      if (start === GUESSED && (distances[i] = measure(labels[i])) <= args.settled[labels[i]])
        continue;
      const offer = (j: number): number => {
        const distance = measure(j);
        if (distance < distances[i] || (distance === distances[i] && firstLabel + j < labels[i])) {
          distances[i] = distance;
          labels[i] = firstLabel + j;
        }
        return distance;
      };
      if (size === 1) {
        offer(0);
        continue;
      }
      if (!coded) codes.encode(0, point);
      const length = codes.step(coded ? i : 0) * (STEPS * 1.01) * unit;
      codes.score(coded ? i : 0, table, rows, 0, size, ranking.scores);
      ranking.select();
      offer(Math.min(ranking.row(0), size - 1));
      const limit = scoreLimit(distances[i], length, blur, unit);
      if (ranking.score(1) <= limit) {
        const { scores } = ranking;
        for (let j = 0; j < size; j++) if (scores[j] <= limit) scores[j] = offer(j) * unit * unit;
        if (ranking.score(RIVALS) <= limit) ranking.select();
      }
      if (!args.listing) continue;
      args.seconds[i] = ranking.score(1) * area;
      for (let rank = 0, place = 0; place < RIVALS; rank++) {
        const rival = ranking.row(rank);
        if (rival !== labels[i]) rivals[RIVALS * i + place++] = rival < size ? rival : labels[i];
      }
    }
  },

  scoreTrials(args, block) {
    const { cloud, table, distances, trials, scores, blockSize, weights, gains } = args;
    const codes = new Codes(cloud, table.codes);
    const distanceOf = trialDistances(args);
    const end = Math.min(table.size, (block + 1) * blockSize);
    for (let lane = 0; lane < TILE_POINTS; lane++) {
      codes.score(
        trials[lane],
        table,
        codes,
        block * blockSize,
        end,
        scores.subarray(lane),
        TILE_POINTS,
      );
      let sum = 0;
      for (let row = block * blockSize; row < end; row++) {
        const gain = distances[row] - distanceOf(row, lane);
        if (gain > 0) sum += weights[row] * gain;
      }
      gains[TILE_POINTS * block + lane] = sum;
    }
  },

  takeTrial(args) {
    const { table, distances, lane } = args;
    const distanceOf = trialDistances(args);
    for (let row = 0; row < table.size; row++)
      distances[row] = Math.min(distances[row], distanceOf(row, lane));
  },
};
