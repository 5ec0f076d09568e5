// The driver of in-memory k-means: owns the buffers, runs the restarts and keeps the best.
import type { BackendName, Float64Points, VectorMetric, Points } from '@facloc/core';
import {
  EARTH_RADIUS,
  countOf,
  createRandom,
  float64s,
  type Run,
  scratch,
  labelPoints,
  labelingLayout,
  shapeOf,
} from '@facloc/core/internal';
import { lloydLayout, refine } from './lloyd.js';
import { totalCost } from './objective.js';
import { reassignmentLayout, type Strategy } from './reassignment.js';
import { seedGreedily, seedUniformly, seedingLayout } from './seeding.js';

export const DEFAULTS = {
  init: 'k-means++',
  restarts: 1,
  maxIterations: 300,
  tolerance: 1e-5,
} as const;

/**
 * Why k-means ended. `'too-few-points'` means fewer than `k` distinct points of positive weight:
 * each is then a centre, and the cost is 0.
 */
export type KMeansStop = 'converged' | 'max-iterations' | 'cancelled' | 'too-few-points';

export interface ClusterSettings {
  k: number;
  metric: VectorMetric;
  init: 'k-means++' | 'uniform' | Points;
  restarts: number;
  maxIterations: number;
  tolerance: number;
  /** See `LloydSettings`. */
  strategy?: Strategy;
}

export interface KMeansResult {
  centers: Float64Points;
  /** The index of each point's nearest centre, the lowest on a tie. */
  labels: Uint32Array;
  /** The total weight of each cluster: its number of points, without `weights`. */
  weights: Float64Array;
  /** The weighted sum of squared distances to the nearest centre, in km² for `'geo'`. */
  cost: number;
  /** The iterations of the start that was kept. */
  iterations: number;
  stop: KMeansStop;
  backend: BackendName;
}

/** Its centres are in the working space. */
type Clustering = Omit<KMeansResult, 'backend'>;

export function cluster(
  points: Points,
  weights: Float64Array | undefined,
  settings: ClusterSettings,
  run: Run,
): Clustering {
  const { init, metric, maxIterations, tolerance } = settings;
  const given = typeof init === 'object';
  const shape = shapeOf(points, given ? settings.k : Math.min(settings.k, countOf(points)));
  const layout = {
    ...labelingLayout(points, shape),
    ...seedingLayout(shape, init === 'k-means++'),
    ...lloydLayout(shape),
    ...reassignmentLayout(shape),
    weights: scratch(float64s(shape.count)),
  };

  return run.backend.run(layout, 'StreamKMeans takes any number of points', (arrays, engine) => {
    const job = { ...shape, ...arrays, ...engine };
    if (weights) job.weights.set(weights);
    else job.weights.fill(1);

    const seed = (restart: number): number => {
      const random = createRandom(run.seed, 'seeding', restart);
      if (init === 'uniform') return seedUniformly(job, random);
      if (init === 'k-means++') {
        return seedGreedily(job, random, (done) =>
          run.proceed({ phase: 'seeding', done, total: job.k }),
        );
      }
      job.centers.set(init.data);
      labelPoints(job, 0, job.k);
      return job.k;
    };

    const attempt = (restart: number): Clustering => {
      const {
        k,
        weights: sizes,
        iterations,
        stop,
      } = refine(job, seed(restart), {
        maxIterations,
        tolerance,
        strategy: settings.strategy,
        radius: { euclidean: 0, geo: EARTH_RADIUS, cosine: 1 }[metric],
        proceed: (done, cost) =>
          run.proceed({ phase: 'iterating', done, total: maxIterations, cost }),
      });
      return {
        centers: { data: job.centers.slice(0, k * job.dims), dims: job.dims },
        labels: job.labels.slice(),
        weights: sizes,
        cost: totalCost(job.distances, weights, metric),
        iterations,
        stop: k < settings.k ? 'too-few-points' : stop,
      };
    };

    let best = attempt(0);
    const restarts = given ? 1 : settings.restarts;
    for (
      let restart = 1;
      restart < restarts && best.cost > 0 && best.stop !== 'cancelled';
      restart++
    ) {
      const next = attempt(restart);
      if (next.cost < best.cost) best = next;
      if (next.stop === 'cancelled') best.stop = 'cancelled';
    }
    return best;
  });
}
