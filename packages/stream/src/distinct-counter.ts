import type { BackendName, LoadOptions, PointsLike, RunOptions } from '@facloc/core';
import { MAX_DIMS, between, checkMergeable, readDims, readRunOptions } from '@facloc/core/internal';
import type { Ids } from './ids.js';
import { LinearSketch, itemWriter, openSketch } from './linear-sketch.js';
import { SparseRecovery, bitsFor } from './sparse-recovery.js';

export interface DistinctCounterOptions extends RunOptions {
  /** The coordinates of each point. */
  dims: number;
  /** The relative error allowed, from 0.01 to 0.5. Memory grows with its inverse square. Default 0.05. */
  epsilon?: number;
}

export interface CountEstimate {
  /** Within `epsilon` of the true number for at least 99% of seeds, and exact while that is small. */
  count: number;
  /** They hold the true number for at least 99% of seeds. */
  low: number;
  high: number;
  backend: BackendName;
}

const EPSILON = { least: 0.01, most: 0.5, usual: 0.05 };
/** Standard deviations. Beyond three lies less than 0.3% of a normal distribution. */
const SIGMAS = 3;
/** Two points can share a key and count as one. This allows for far more of that than is likely. */
const KEYS_PER_LOSS = 1500;

/** Counts the distinct points now present in a stream of inserts and deletes, in fixed memory. */
export class DistinctCounter {
  readonly dims: number;
  readonly epsilon: number;
  readonly seed: string;
  readonly #sketch: LinearSketch;

  constructor(options: DistinctCounterOptions) {
    const run = readRunOptions(options, ['dims', 'epsilon']);
    this.dims = readDims(options.dims, 'euclidean');
    this.epsilon = between(
      'epsilon',
      options.epsilon ?? EPSILON.usual,
      EPSILON.least,
      EPSILON.most,
    );
    this.seed = run.seed;
    const table = new SparseRecovery(bitsFor((SIGMAS / this.epsilon) ** 2), 0);
    this.#sketch = new LinearSketch(
      {
        kind: 'DistinctCounter',
        dims: this.dims,
        metric: 'euclidean',
        table,
        writer: itemWriter(0, table.bits),
      },
      run,
    );
  }

  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): DistinctCounter {
    const reader = openSketch('DistinctCounter', bytes, options);
    const dims = reader.integer('dims', 1, MAX_DIMS);
    const epsilon = reader.number('epsilon', EPSILON.least, EPSILON.most);
    const counter = new DistinctCounter({ ...options, dims, epsilon, seed: reader.text('seed') });
    counter.#sketch.read(reader);
    return counter;
  }

  /** Points that differ in a coordinate or in their id are distinct. A bad batch changes nothing. */
  insert(points: PointsLike, ids?: Ids): this {
    this.#sketch.record(points, ids, 1);
    return this;
  }

  /** Undoes one insert of each point, given with the same coordinates and id. */
  delete(points: PointsLike, ids?: Ids): this {
    this.#sketch.record(points, ids, -1);
    return this;
  }

  merge(other: DistinctCounter): this {
    checkMergeable('DistinctCounter', this, other);
    this.#sketch.merge(other.#sketch);
    return this;
  }

  estimate(): CountEstimate {
    const { entries, weight } = this.#sketch.recover();
    const found = entries.length;
    // The score interval of a binomial count, which shrinks to a point when nothing was left out.
    const noise = SIGMAS ** 2 * (1 - 1 / weight);
    const spread = Math.sqrt(noise * found + noise ** 2 / 4);
    const scale = (sampled: number): number =>
      Math.min(this.#sketch.count, Math.round(weight * sampled));
    return {
      count: scale(found),
      low: scale(found + noise / 2 - spread),
      high: scale(found + noise / 2 + spread + Math.floor(found / KEYS_PER_LOSS)),
      backend: this.#sketch.run.backend.name,
    };
  }

  toBytes(): Uint8Array {
    return this.#sketch.toBytes([this.dims, this.epsilon]);
  }
}
