// Starting centres. Each function leaves the points labelled, and returns how many it placed.
import {
  fillUniform,
  float64s,
  runCount,
  uint32s,
  type Arrays,
  type Random,
  type Slot,
  labelPoints,
  placeCenter,
  type Labeling,
  type Shape,
} from '@facloc/core/internal';

type SeedingLayout = Record<
  'uniforms' | 'runTotals' | 'poolPoints' | 'poolWeights' | 'poolDistances' | 'trialScratch',
  Slot<Float64Array>
> & {
  picks: Slot<Uint32Array>;
};

export type Seeding = Labeling & Arrays<SeedingLayout> & { weights: Float64Array };

/** The points among which centres are chosen: all of them, or a weighted D² sample. */
interface Pool {
  points: Float64Array;
  weights: Float64Array;
  distances: Float64Array;
  count: number;
}

/** A sample stands for the data until its cost has fallen to this share. */
const POOL_LIFE = 1 / 3;

function poolSize({ count, k }: Shape): number {
  return Math.min(count, Math.max(1024, 16 * k));
}

/** The customary 2 + ln k draws, and up to twice that where they are cheap beside a full pass. */
function trialCount(shape: Shape): number {
  const customary = 2 + Math.floor(Math.log(shape.k));
  const affordable = Math.floor(shape.count / poolSize(shape));
  return Math.max(customary, Math.min(2 * customary, affordable));
}

/** Only `seedGreedily` needs room for a pool. */
export function seedingLayout(shape: Shape, greedy: boolean): SeedingLayout {
  const size = greedy ? poolSize(shape) : 0;
  const sampled = size < shape.count ? size : 0;
  const draws = Math.max(size, trialCount(shape));
  return {
    uniforms: float64s(draws),
    picks: uint32s(draws),
    runTotals: float64s(runCount(shape.count)),
    poolPoints: float64s(sampled * shape.dims),
    poolWeights: float64s(sampled),
    poolDistances: float64s(sampled),
    trialScratch: float64s(trialCount(shape) * (size + 1)),
  };
}

/** Draws `k` different rows, each with probability proportional to its weight. */
export function seedUniformly(job: Seeding, random: Random, k: number = job.k): number {
  job.distances.fill(1);
  let placed = 0;
  while (placed < k && draw(job, job, 1, random) > 0) {
    job.distances[job.picks[0]] = 0;
    placeCenter(job, placed++, job.points, job.picks[0]);
  }
  labelPoints(job, 0, placed);
  return placed;
}

/**
 * Greedy k-means++: each centre is the best of a few D² draws. On large input the draws are made
 * and judged on a D² sample, so that one pass over the data serves many centres. Stops early when
 * every point of positive weight lies on a centre. Once `proceed` declines, the rest are drawn in haste.
 */
export function seedGreedily(
  job: Seeding,
  random: Random,
  proceed: (placed: number) => boolean,
): number {
  const trials = trialCount(job);
  let placed = seedUniformly(job, random, 1);
  let going = true;
  while (going && placed < job.k) {
    const whole = poolSize(job) === job.count;
    const pool = whole ? job : samplePool(job, random);
    const from = placed;
    let floor: number | undefined;
    while (going && placed < job.k) {
      const cost = draw(job, pool, trials, random);
      floor ??= whole ? 0 : cost * POOL_LIFE;
      if (cost <= floor) break;
      const best = job.kernels.takeBestTrial({
        points: pool.points,
        weights: pool.weights,
        count: pool.count,
        dims: job.dims,
        trials: job.picks,
        trialCount: trials,
        scratch: job.trialScratch,
        distances: pool.distances,
      });
      placeCenter(job, placed++, pool.points, best);
      going = proceed(placed);
    }
    if (placed === from) break;
    labelPoints(job, whole ? 0 : from, placed);
  }
  return going ? placed : seedHastily(job, random, placed);
}

/** Adds the missing centres by many D² draws at a time, for the price of labelling the points once. */
function seedHastily(job: Seeding, random: Random, placed: number): number {
  while (placed < job.k && draw(job, job, job.k - placed, random) > 0) {
    const from = placed;
    for (const row of new Set(job.picks.subarray(0, job.k - from)))
      placeCenter(job, placed++, job.points, row);
    labelPoints(job, from, placed);
  }
  return placed;
}

/** Plain D² sampling, one exact pass for each centre (Algorithm 6.1.2 of the thesis). */
export function seedAdaptively(
  job: Seeding,
  random: Random,
  proceed: (placed: number) => boolean,
): number {
  let placed = seedUniformly(job, random, 1);
  while (placed < job.k && proceed(placed) && draw(job, job, 1, random) > 0) {
    placeCenter(job, placed, job.points, job.picks[0]);
    labelPoints(job, placed, ++placed);
  }
  return placed;
}

/** Draws into `job.picks` and returns the pool's cost. */
function draw(job: Seeding, pool: Pool, draws: number, random: Random): number {
  fillUniform(job.uniforms, random, draws);
  return job.kernels.sampleByCost({
    ...job,
    weights: pool.weights,
    distances: pool.distances,
    count: pool.count,
    draws,
  });
}

/** A stratified D² sample, weighted so that its cost for any further centres estimates the true one. */
function samplePool(job: Seeding, random: Random): Pool {
  const { dims, picks, distances, poolPoints, poolWeights, poolDistances } = job;
  const size = poolSize(job);
  for (let s = 0; s < size; s++) job.uniforms[s] = (s + random()) / size;
  const cost = job.kernels.sampleByCost({ ...job, distances, draws: size, picks });
  let count = 0;
  for (let s = 0; s < size && cost > 0; s++) {
    const i = picks[s];
    if (s === 0 || i !== picks[s - 1]) {
      poolPoints.set(job.points.subarray(i * dims, (i + 1) * dims), count * dims);
      poolDistances[count] = distances[i];
      poolWeights[count++] = 0;
    }
    poolWeights[count - 1] += cost / distances[i] / size;
  }
  return { points: poolPoints, weights: poolWeights, distances: poolDistances, count };
}
