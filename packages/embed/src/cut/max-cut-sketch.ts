import type { BackendName, LoadOptions, Metric, PointsLike, RunOptions } from '@facloc/core';
import {
  MAX_DIMS,
  between,
  checkMergeable,
  checkMetric,
  countOf,
  readDims,
  readRunOptions,
  readSavedMetric,
  toFloat64,
  toUserSpace,
  toWorkingSpace,
  workingDims,
} from '@facloc/core/internal';
import type { Ids } from '@facloc/stream';
import { openSketch, readIds } from '@facloc/stream/internal';
import { ProjectedSample } from '../projected-sample.js';
import { sum } from '../sum.js';
import { BucketSums } from './bucket-sums.js';
import { distanceSums } from './distance-sums.js';
import { sampleByScale } from './scale-sample.js';
import { smallCut } from './small-cut.js';

export interface MaxCutSketchOptions extends RunOptions {
  /** The coordinates of each point. */
  dims: number;
  /** The relative error of `estimatedValue` to plan for, from 0.06 to 0.5. Default 0.1. */
  epsilon?: number;
  metric?: Metric;
}

export interface MaxCutSketchResult {
  /** The sum of the distances between the sides, over all pairs of points now present. */
  estimatedValue: number;
  /** About how many points each side has. */
  estimatedSizes: [number, number];
  /** 0 or 1 for each point, whether it was inserted or not. */
  sides(points: PointsLike): Uint8Array;
  backend: BackendName;
}

const EPSILON = { least: 0.06, most: 0.5, usual: 0.1 };
/** The size of the uniform sample and the dims that are kept, each times epsilon². */
const SAMPLE_SIZE = 11.5;
const KEPT_DIMS = 1.28;

/** A large cut of the points now present in a stream of inserts and deletes, in fixed memory (§8.3). */
export class MaxCutSketch {
  readonly dims: number;
  readonly epsilon: number;
  readonly metric: Metric;
  readonly seed: string;
  readonly #sample: ProjectedSample;
  readonly #buckets: BucketSums;

  constructor(options: MaxCutSketchOptions) {
    const run = readRunOptions(options, ['dims', 'epsilon', 'metric']);
    const metric = (this.metric = checkMetric(options.metric));
    const dims = (this.dims = readDims(options.dims, metric));
    const epsilon = (this.epsilon = between(
      'epsilon',
      options.epsilon ?? EPSILON.usual,
      EPSILON.least,
      EPSILON.most,
    ));
    this.seed = run.seed;
    const keptDims = Math.min(dims, Math.round(KEPT_DIMS / epsilon / epsilon));
    const size = Math.max(200, Math.round(SAMPLE_SIZE / epsilon / epsilon));
    this.#sample = new ProjectedSample({ kind: 'MaxCutSketch', dims, metric, keptDims, size }, run);
    const { salts } = this.#sample.sketch;
    this.#buckets = new BucketSums(workingDims(keptDims, metric), metric, salts, run);
  }

  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): MaxCutSketch {
    const reader = openSketch('MaxCutSketch', bytes, options);
    const dims = reader.integer('dims', 1, MAX_DIMS);
    const sketch = new MaxCutSketch({
      ...options,
      dims,
      epsilon: reader.number('epsilon', EPSILON.least, EPSILON.most),
      metric: readSavedMetric(reader, dims),
      seed: reader.text('seed'),
    });
    sketch.#sample.sketch.read(reader, () => sketch.#buckets.read(reader));
    return sketch;
  }

  /** Inserts less deletes. */
  get count(): number {
    return this.#sample.sketch.count;
  }

  /** Give ids if many points share a place, so that each is sampled alone. A bad batch changes nothing. */
  insert(points: PointsLike, ids?: Ids): this {
    return this.#record(points, ids, 1);
  }

  /** Undoes one insert of each point, given with the same coordinates and id. */
  delete(points: PointsLike, ids?: Ids): this {
    return this.#record(points, ids, -1);
  }

  merge(other: MaxCutSketch): this {
    checkMergeable('MaxCutSketch', this, other);
    this.#sample.sketch.merge(other.#sample.sketch);
    this.#buckets.add(other.#buckets);
    return this;
  }

  /** Cuts the sample. Any point then takes the side that it is nearer to in sum. */
  solve(): MaxCutSketchResult {
    const { metric, count } = this;
    const { read, run } = this.#sample;
    const drawn = this.#sample.draw();
    const working = toFloat64(toWorkingSpace(drawn.points, metric));
    const sample = sampleByScale({ ...drawn, points: working }, this.#buckets, count);
    const { weights } = sample;
    // What the buckets show of a far point is not quite on the globe.
    const points = toFloat64(toWorkingSpace(toUserSpace(sample.points, metric), metric));
    const { signs, value } = smallCut(points, weights, metric, run.anew());
    const rule = { points, weights: weights.map((weight, i) => weight * signs[i]) };
    const first = sum(rule.weights.filter((weight) => weight > 0));
    return {
      estimatedValue: value,
      estimatedSizes: [first, Math.max(0, count - first)],
      sides: (input) =>
        Uint8Array.from(
          distanceSums(read(input, 'points'), rule, metric, run.anew(), 'siding'),
          (pull) => (pull > 0 ? 1 : 0),
        ),
      backend: run.backend.name,
    };
  }

  toBytes(): Uint8Array {
    const settings = [this.dims, this.epsilon, this.metric];
    return this.#sample.sketch.toBytes(settings, this.#buckets.fields());
  }

  #record(points: PointsLike, ids: Ids | undefined, sign: 1 | -1): this {
    const kept = this.#sample.record(points, ids, sign);
    this.#buckets.record(kept, readIds(ids, countOf(kept)), sign);
    return this;
  }
}
