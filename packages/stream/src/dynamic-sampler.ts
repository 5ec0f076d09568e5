import type { BackendName, Float64Points, LoadOptions, PointsLike, RunOptions } from '@facloc/core';
import {
  MAX_DIMS,
  checkMergeable,
  positiveInteger,
  readDims,
  readRunOptions,
} from '@facloc/core/internal';
import type { Ids } from './ids.js';
import { openSketch } from './linear-sketch.js';
import { PointSample } from './point-sample.js';

export interface DynamicSamplerOptions extends RunOptions {
  /** The coordinates of each point. */
  dims: number;
  /** How many points a sample has, if that many are present. */
  size: number;
}

export interface Sample {
  /** Drawn uniformly and without replacement from the distinct points present, in random order. */
  points: Float64Points;
  backend: BackendName;
}

/** Keeps a uniform sample of the points now present in a stream of inserts and deletes (Lemma 8.2.1). */
export class DynamicSampler {
  readonly dims: number;
  readonly size: number;
  readonly seed: string;
  readonly #sketch: PointSample;

  constructor(options: DynamicSamplerOptions) {
    const run = readRunOptions(options, ['dims', 'size']);
    const dims = (this.dims = readDims(options.dims, 'euclidean'));
    this.size = positiveInteger('size', options.size);
    this.seed = run.seed;
    this.#sketch = new PointSample('DynamicSampler', dims, 'euclidean', this.size, run);
  }

  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): DynamicSampler {
    const reader = openSketch('DynamicSampler', bytes, options);
    const dims = reader.integer('dims', 1, MAX_DIMS);
    const size = reader.integer('size', 1);
    const sampler = new DynamicSampler({ ...options, dims, size, seed: reader.text('seed') });
    sampler.#sketch.read(reader);
    return sampler;
  }

  /** Points at one place count separately only if their ids differ. A bad batch changes nothing. */
  insert(points: PointsLike, ids?: Ids): this {
    this.#sketch.record(points, ids, 1);
    return this;
  }

  /** Undoes one insert of each point, given with the same coordinates and id. */
  delete(points: PointsLike, ids?: Ids): this {
    this.#sketch.record(points, ids, -1);
    return this;
  }

  merge(other: DynamicSampler): this {
    checkMergeable('DynamicSampler', this, other);
    this.#sketch.merge(other.#sketch);
    return this;
  }

  /** The same points give the same sample. For an independent one, use another seed. */
  sample(): Sample {
    const { data, dims } = this.#sketch.draw().points;
    return {
      points: { data: data.slice(0, this.size * dims), dims },
      backend: this.#sketch.run.backend.name,
    };
  }

  toBytes(): Uint8Array {
    return this.#sketch.toBytes([this.dims, this.size]);
  }
}
