// The driver of nearest-centre search: points, centres, and each point's nearest centre.
import { MEMORY_LIMIT, byteLengthOf, type Arrays, type Layout } from '@facloc/wasm-kernels';
import {
  GUESSED,
  LABELLED,
  RIVALS,
  UNLABELLED,
  cloudScratchLength,
  codeLength,
  squaredDistance,
  tableRows,
  type Cloud,
  type Table,
} from '@facloc/wasm-kernels/internal';
import type { Backend, Engine } from '../backend/backend.js';
import { float32s, float64s, readOnly, scratch, uint32s } from '../backend/layout.js';
import { MAX_THREADS_USED } from '../backend/threads.js';
import type { Run } from '../options/run-options.js';
import { TINY_SQUARE, unitFactors } from '../points/directions.js';
import { countOf, fitsFloat32, type Points } from '../points/points.js';

export interface LabelingNeeds {
  /** The most centres that the job will hold. */
  k: number;
  /** Takes each point as its direction, at the length 1. */
  directions?: boolean;
  /** The points will be labelled many times, and have shortlists. */
  repeated?: boolean;
  /** What to do instead if the job does not fit into memory. */
  advice: string;
}

/** In fewer dims, measuring a point takes no longer than reading its code. */
const CODED_DIMS = 9;
/** Enough products in a block to outweigh handing it to a thread: some 20 microseconds. */
const BLOCK_WORK = 1 << 19;
/** Loading a point costs about as much as scoring it against this many centres. */
const POINT_WORK = 16;
/** The origin is the median of this many points: inside the data, whatever its tails. */
const ORIGIN_SAMPLE = 15;
/** Keeps the square of a unit finite, and what underflows in float64 far below any score. */
const MAX_UNIT = 1e120;
/** A point within half the way from its centre to another cannot be nearer to that one. Squared. */
const HALF_WAY = 0.249999999;
/** Within a third of the way it gains by no single move either, and so needs no new shortlist. */
const DEEP_INSIDE = 1 / 9;
/** Coordinates that go to the backend at a time: few enough to stay in cache until they are used. */
const SLICE_VALUES = 1 << 20;

/** How many points make a block, if each is measured against `others`. A multiple of 8. */
export function blockSizeFor(others: number, dims: number): number {
  return 8 * Math.ceil(BLOCK_WORK / (8 * (others + POINT_WORK) * (dims + POINT_WORK)));
}

/** Lends `job` the points, room for centres, and the arrays of `extra`, until it returns. */
export function withLabeling<L extends Layout, R>(
  points: Points,
  { k, directions = false, repeated = false, advice }: LabelingNeeds,
  extra: L,
  backend: Backend,
  job: (labeling: Labeling, arrays: Arrays<L>) => R,
): R {
  const { data, dims } = points;
  const count = countOf(points);
  const narrow = fitsFloat32(data);
  const stride = cloudScratchLength(k, dims);
  const own = {
    values: narrow ? { ...float32s(data.length), source: data } : readOnly(data),
    factors: readOnly(directions ? unitFactors(points) : []),
    origin: float64s(dims),
    room: scratch(float64s(backend.threads * stride)),
    centers: float64s(k * dims),
    centerCodes: scratch(float64s((k + 3) * codeLength(dims))),
    terms: float32s(2 * tableRows(k)),
    settled: float64s(k),
    labels: scratch(uint32s(count)),
    distances: scratch(float64s(count)),
    rivals: scratch(uint32s(repeated ? RIVALS * count : 0)),
    seconds: scratch(float64s(repeated ? count : 0)),
  };
  const codes = scratch(float64s(count * codeLength(dims)));
  // The margin covers the scratch of any number of threads, which must not change the choice.
  const bytes = byteLengthOf({
    ...extra,
    ...own,
    room: float64s(MAX_THREADS_USED * stride),
    codes,
  });
  const coded = repeated && dims >= CODED_DIMS && bytes <= MEMORY_LIMIT;
  const layout = { ...extra, ...own, codes: coded ? codes : float64s(0) };

  return backend.run(layout, advice, (lent, engine) => {
    const arrays = lent as Arrays<typeof own & { codes: typeof codes }>;
    const { values, factors, origin, room } = arrays;
    const flags = { narrow: Number(narrow), scaled: Number(directions), coded: Number(coded) };
    const cloud = {
      ...flags,
      values,
      factors,
      count,
      dims,
      origin,
      codes: arrays.codes,
      scratch: room,
      stride,
    };
    return job(new Labeling(engine, cloud, arrays), lent as Arrays<L>);
  });
}

type Lent = Record<'centers' | 'centerCodes' | 'settled' | 'distances' | 'seconds', Float64Array> &
  Record<'labels' | 'rivals', Uint32Array> & { terms: Float32Array };

export class Labeling {
  readonly centers: Float64Array;
  /** Room for the codes of the centres. Each labelling overwrites it with those that it uses. */
  readonly centerCodes: Float64Array;
  readonly labels: Uint32Array;
  /** Squared. */
  readonly distances: Float64Array;
  /** The shortlist of each point, and the squared distance to its first. Not for a single centre. */
  readonly rivals: Uint32Array;
  readonly seconds: Float64Array;

  constructor(
    readonly engine: Engine,
    readonly cloud: Cloud,
    private readonly arrays: Lent,
  ) {
    this.centers = arrays.centers;
    this.centerCodes = arrays.centerCodes;
    this.labels = arrays.labels;
    this.distances = arrays.distances;
    this.rivals = arrays.rivals;
    this.seconds = arrays.seconds;
    this.findOrigin();
    if (cloud.coded) this.encode(cloud, cloud.count, cloud.codes);
  }

  coordinate(i: number, d: number): number {
    const { values, dims, scaled, factors } = this.cloud;
    return values[i * dims + d] * (scaled ? factors[i] : 1);
  }

  /** Puts centre `j` on point `i`. */
  place(j: number, i: number): void {
    const { dims } = this.cloud;
    for (let d = 0; d < dims; d++) this.centers[j * dims + d] = this.coordinate(i, d);
  }

  /**
   * Brings labels and distances up to date with the new centres `from` to `to - 1`. With `from` 0
   * it starts afresh, and renews the shortlists if there are any.
   */
  label(from: number, to: number): void {
    this.findSettled(from, from, to, HALF_WAY);
    if (from < to) this.search(from, to, from > 0 ? LABELLED : UNLABELLED);
  }

  /** The same for all `k` centres, once they have moved. Points deep inside a cluster cost less. */
  relabel(k: number): void {
    this.findSettled(k, 0, k, DEEP_INSIDE);
    this.search(0, k, GUESSED);
  }

  /** Lowers the distances to those from centre `j`, which has moved. The labels are lost. */
  approach(j: number): void {
    this.arrays.settled.fill(0);
    this.search(j, j + 1, LABELLED);
  }

  private search(from: number, to: number, start: number): void {
    const { cloud, centerCodes, labels, distances, rivals, seconds } = this;
    const { settled, terms } = this.arrays;
    const centers = this.centers.subarray(from * cloud.dims);
    const size = to - from;
    this.encode({ ...cloud, values: centers, narrow: 0, scaled: 0 }, size, centerCodes);
    const blockSize = blockSizeFor(size, cloud.dims);
    this.engine.eachBlock('labelPoints', Math.ceil(cloud.count / blockSize), {
      ...{ cloud, blockSize, centers, start, settled, labels, distances, rivals, seconds },
      firstLabel: from,
      table: this.table(centerCodes, terms, size),
      listing: Number(start !== LABELLED && rivals.length > 0),
    });
  }

  /** Writes the codes of the first `size` points of `cloud`, or of its `rows`. */
  encode(cloud: Cloud, size: number, codes: Float64Array, rows?: Uint32Array): void {
    const blockSize = blockSizeFor(0, cloud.dims);
    this.engine.eachBlock('encodePoints', Math.ceil(size / blockSize), {
      ...{ cloud, size, blockSize, codes },
      rows: rows ?? this.labels,
      listed: Number(rows !== undefined),
    });
  }

  /** Makes codes ready for tiles, at the scale where the longest has the length 1. */
  table(codes: Float64Array, terms: Float32Array, size: number): Table {
    const width = codeLength(this.cloud.dims);
    let longest = 0;
    for (let j = 0; j < size; j++) longest = Math.max(longest, codes[j * width + 1]);
    const unit = Math.min(MAX_UNIT, 1 / Math.sqrt(longest));
    for (let j = 0; j < tableRows(size); j++) {
      terms[2 * j] = j < size ? -2 * codes[j * width] * unit : 0;
      terms[2 * j + 1] = j < size ? codes[j * width + 1] * unit * unit : Infinity;
    }
    return { codes, terms, size, unit };
  }

  private findOrigin(): void {
    const { count, dims, origin } = this.cloud;
    const sample = new Float64Array(Math.min(count, ORIGIN_SAMPLE));
    for (let d = 0; d < dims && count > 0; d++) {
      for (let s = 0; s < sample.length; s++)
        sample[s] = this.coordinate(Math.floor(((s + 0.5) * count) / sample.length), d);
      origin[d] = sample.sort()[sample.length >> 1];
    }
  }

  /**
   * Lets each of the first `held` centres keep the points within `share` of the squared distance to
   * the nearest other among `from` to `to - 1`.
   */
  private findSettled(held: number, from: number, to: number, share: number): void {
    const { centers } = this;
    const { count, dims } = this.cloud;
    const settled = this.arrays.settled.fill(-1);
    // With more pairs of centres than points, finding out would take longer than it can save.
    if (4 * held * (to - from) > count) return;
    for (let own = 0; own < held; own++) {
      let gap = Infinity;
      for (let j = from; j < to; j++) {
        if (j !== own)
          gap = Math.min(gap, squaredDistance(centers, own * dims, centers, j * dims, dims));
      }
      if (gap > TINY_SQUARE) settled[own] = gap * share;
    }
  }
}

/** Each point's nearest centre and its squared distance, in constant working memory. */
export function findNearest(
  points: Points,
  centers: Points,
  run: Run,
  directions = false,
): { labels: Uint32Array; distances: Float64Array } {
  const { dims } = centers;
  const k = countOf(centers);
  const count = countOf(points);
  const labels = new Uint32Array(count);
  const distances = new Float64Array(count);
  const needs = { k, directions, advice: 'use fewer centers' };
  const sliceSize = Math.max(16 * k, Math.ceil(SLICE_VALUES / dims));
  for (let from = 0; from < count; from += sliceSize) {
    const to = Math.min(count, from + sliceSize);
    const slice = { data: points.data.subarray(from * dims, to * dims), dims };
    withLabeling(slice, needs, {}, run.backend, (labeling) => {
      labeling.centers.set(centers.data);
      labeling.label(0, k);
      labels.set(labeling.labels, from);
      distances.set(labeling.distances, from);
    });
    run.proceed({ phase: 'assigning', done: to, total: count });
  }
  return { labels, distances };
}
