import type { LoadOptions, Metric, PointsLike, RunOptions } from '@facloc/core';
import {
  checkBatch,
  checkMergeable,
  checkMetric,
  checkNumber,
  checkOptionNames,
  countOf,
  positiveInteger,
  readDims,
  readPoints,
  readRunOptions,
  toUserSpace,
  toWorkingSpace,
  workingDims,
  type Run,
} from '@facloc/core/internal';
import { DEFAULTS, cluster, type KMeansResult } from './cluster.js';
import { presentCoreset, type Coreset } from './coreset.js';
import { MergeReduce, chunkSizeFor } from './merge-reduce.js';
import { readWeights } from './objective.js';
import { readStream, writeStream } from './stream-format.js';

export interface StreamKMeansOptions extends RunOptions {
  /** The number of clusters. */
  k: number;
  /** The coordinates of each point: 2 for `'geo'`. */
  dims: number;
  /** How many weighted points stand for the stream. At least `k`. Default 200 × `k`. */
  coresetSize?: number;
  /** Default `'euclidean'`. */
  metric?: Metric;
}

export interface StreamKMeansResult extends Omit<KMeansResult, 'labels' | 'cost'> {
  /** The cost of the centres on all points so far, as the coreset shows it. It errs on the high side. */
  estimatedCost: number;
}

const POINTS_PER_CLUSTER = 200;
const RESTARTS = 5;

/**
 * StreamKM++: k-means in one pass over any number of points. Memory grows with coresetSize × dims
 * × log(points), and the time for each point does not grow.
 */
export class StreamKMeans {
  readonly k: number;
  readonly dims: number;
  readonly coresetSize: number;
  readonly metric: Metric;
  readonly seed: string;
  readonly #run: Run;
  #ladder: MergeReduce;
  #count = 0;

  constructor(options: StreamKMeansOptions) {
    this.#run = readRunOptions(options, ['k', 'dims', 'coresetSize', 'metric']);
    const { seed, backend } = this.#run;
    this.seed = seed;
    this.k = positiveInteger('k', options.k);
    this.metric = checkMetric(options.metric);
    this.dims = readDims(options.dims, this.metric);
    const size = (this.coresetSize = checkNumber(
      'coresetSize',
      options.coresetSize ?? POINTS_PER_CLUSTER * this.k,
      `an integer of at least k (${this.k})`,
      (x) => Number.isInteger(x) && x >= this.k,
    ));
    const dims = workingDims(this.dims, this.metric);
    this.#ladder = new MergeReduce(
      { dims, size, chunkSize: chunkSizeFor(size, dims), seed },
      backend,
    );
  }

  /** Restores what `toBytes` saved. It goes on exactly as the original would have. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): StreamKMeans {
    const { k, dims, coresetSize, chunkSize, metric, seed, count, ...state } = readStream(
      bytes,
      options,
    );
    const stream = new StreamKMeans({ ...options, k, dims, coresetSize, metric, seed });
    stream.#ladder = new MergeReduce(
      { ...stream.#ladder.settings, chunkSize },
      stream.#run.backend,
    );
    stream.#ladder.absorb(state);
    stream.#count = count;
    return stream;
  }

  /** How many points have been added, those of merged streams included. */
  get count(): number {
    return this.#count;
  }

  /** Adds a batch of any size, with one weight of 0 or more for each point. A bad batch adds nothing. */
  add(points: PointsLike, weights?: ArrayLike<number>): this {
    const batch = toWorkingSpace(checkBatch(points, this.dims, this.metric), this.metric);
    this.#ladder.add(batch, readWeights(weights, countOf(batch)));
    this.#count += countOf(batch);
    return this;
  }

  /** Adds all that another stream of the same settings has seen, and leaves that one as it is. */
  merge(other: StreamKMeans): this {
    checkMergeable('StreamKMeans', this, other);
    this.#ladder.absorb(other.#ladder.state());
    this.#count += other.#count;
    return this;
  }

  /**
   * Shrinks the stream to its coreset, which makes `toBytes` several times smaller. Each call may
   * lose a little accuracy for the points so far, so it is for a stream that is complete.
   */
  compact(): this {
    this.#ladder.compact();
    return this;
  }

  /** At most `coresetSize` weighted points that stand for all points so far. */
  coreset(): Coreset {
    const { name } = this.#run.backend;
    return presentCoreset(this.#ladder.summary(), this.#ladder.settings.dims, this.metric, name);
  }

  /** The best of `restarts` (default 5) runs of k-means on the coreset. Without points, no centres. */
  solve(options: { restarts?: number } = {}): StreamKMeansResult {
    checkOptionNames(options, ['restarts']);
    const restarts = positiveInteger('restarts', options.restarts ?? RESTARTS);
    const { k, metric } = this;
    const { points, weights, residualCost, backend } = this.coreset();
    if (weights.length === 0) {
      return {
        centers: points,
        weights,
        estimatedCost: 0,
        iterations: 0,
        stop: 'too-few-points',
        backend,
      };
    }
    const input = metric === 'geo' ? readPoints(points, 'the coreset', metric) : points;
    const best = cluster(input, weights, { ...DEFAULTS, k, metric, restarts }, this.#run.anew());
    return {
      centers: toUserSpace(best.centers, metric),
      weights: best.weights,
      estimatedCost: best.cost + residualCost,
      iterations: best.iterations,
      stop: best.stop,
      backend,
    };
  }

  toBytes(): Uint8Array {
    const { k, dims, coresetSize, metric, count } = this;
    const { chunkSize, seed } = this.#ladder.settings;
    return writeStream({
      k,
      dims,
      coresetSize,
      chunkSize,
      metric,
      seed,
      count,
      ...this.#ladder.state(),
    });
  }
}
