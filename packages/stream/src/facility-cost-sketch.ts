import type { BackendName, LoadOptions, Metric, PointsLike, RunOptions } from '@facloc/core';
import {
  MAX_MAGNITUDE,
  PRIME,
  checkMergeable,
  checkMetric,
  checkNumber,
  readDims,
  readRunOptions,
  readSavedMetric,
} from '@facloc/core/internal';
import { Grids, REPETITIONS, TABLE_BITS } from './grids.js';
import type { Ids } from './ids.js';
import { LinearSketch, absentDelete, openSketch } from './linear-sketch.js';
import { SparseRecovery } from './sparse-recovery.js';

export interface FacilityCostSketchOptions extends RunOptions {
  /** From 1 to 4, and 2 for `'geo'`. */
  dims: number;
  /** The cost of a facility, above 0, in units of distance. Each point has a demand of 1. */
  openingCost: number;
  /** Default `'euclidean'`. */
  metric?: Metric;
}

export interface CostEstimate {
  /** An estimate of the least cost of opening facilities at some points and serving all from them. */
  cost: number;
  /** A range that has held that cost in over 95% of measured runs. It is not a proof. */
  low: number;
  high: number;
  backend: BackendName;
}

const MAX_GRID_DIMS = 4;
const MIN_OPENING_COST = 1 / MAX_MAGNITUDE;
/** The logarithm of the factor by which the shape of the data can bias the count, as calibrated. */
const SHAPE_MARGIN = 0.25;
/** Standard deviations of the count's own noise that the range allows on top. */
const SIGMAS = 2;

/**
 * Estimates the optimal facility location cost of the points now present in a stream of inserts
 * and deletes (chapter 5 of the thesis), in 5.5 MB and constant time for each update.
 */
export class FacilityCostSketch {
  readonly dims: number;
  readonly openingCost: number;
  readonly metric: Metric;
  readonly seed: string;
  readonly #sketch: LinearSketch;

  constructor(options: FacilityCostSketchOptions) {
    const run = readRunOptions(options, ['dims', 'openingCost', 'metric']);
    const metric = (this.metric = checkMetric(options.metric));
    const dims = (this.dims = readDims(options.dims, metric, MAX_GRID_DIMS));
    this.openingCost = checkNumber(
      'openingCost',
      options.openingCost,
      `a positive number from ${MIN_OPENING_COST} to ${MAX_MAGNITUDE}`,
      (x) => x >= MIN_OPENING_COST && x <= MAX_MAGNITUDE,
    );
    this.seed = run.seed;
    const grids = new Grids(dims, metric, this.openingCost, run.seed);
    const table = new SparseRecovery(TABLE_BITS, 1);
    this.#sketch = new LinearSketch(
      { kind: 'FacilityCostSketch', dims, metric, table, writer: grids },
      run,
    );
  }

  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): FacilityCostSketch {
    const reader = openSketch('FacilityCostSketch', bytes, options);
    const dims = reader.integer('dims', 1, MAX_GRID_DIMS);
    const openingCost = reader.number('openingCost', MIN_OPENING_COST, MAX_MAGNITUDE);
    const metric = readSavedMetric(reader, dims);
    const sketch = new FacilityCostSketch({
      ...options,
      dims,
      openingCost,
      metric,
      seed: reader.text('seed'),
    });
    sketch.#sketch.read(reader);
    return sketch;
  }

  /** Inserts less deletes. It can be negative in a shard that is yet to be merged. */
  get count(): number {
    return this.#sketch.count;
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

  merge(other: FacilityCostSketch): this {
    checkMergeable('FacilityCostSketch', this, other);
    this.#sketch.merge(other.#sketch);
    return this;
  }

  /** Takes a few milliseconds. Throws if it can see that something absent was deleted. */
  estimate(): CostEstimate {
    const { count, openingCost } = this;
    const { entries, weight } = this.#sketch.recover();
    const backend = this.#sketch.run.backend.name;
    if (count < PRIME && entries.some((cell) => cell.payload[0] > cell.count))
      throw absentDelete(count);
    if (count === 0) return { cost: 0, low: 0, high: 0, backend };

    const found = entries.filter((cell) => cell.payload[0] === cell.count).length;
    const facilities = (found * weight) / REPETITIONS;
    const margin = Math.exp(SHAPE_MARGIN + SIGMAS / Math.sqrt(Math.max(1, found)));
    // No solution has less than one facility, and one at every point is always possible.
    const costOf = (amount: number): number => openingCost * Math.min(count, Math.max(1, amount));
    return {
      cost: costOf(facilities),
      low: costOf(facilities / margin),
      high: costOf(facilities * margin),
      backend,
    };
  }

  toBytes(): Uint8Array {
    return this.#sketch.toBytes([this.dims, this.openingCost, this.metric]);
  }
}
