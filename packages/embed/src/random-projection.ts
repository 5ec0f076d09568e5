import type { BackendName, Float64Points, PointsLike, RunOptions } from '@facloc/core';
import {
  MAX_MAGNITUDE,
  checkNumber,
  checkPoints,
  checkSameDims,
  countOf,
  createRandom,
  flatten,
  float64s,
  identityOrder,
  readDims,
  readOnlyWords,
  readRunOptions,
  scratch,
  shuffle,
  type Random,
  type Run,
} from '@facloc/core/internal';
import { dimsForError } from './projection-error.js';
import { readPositiveShare } from './shares.js';

export type RandomProjectionOptions = RunOptions & {
  /** The coordinates of each point. */
  dims: number;
} & (
    | {
        /** The relative error allowed on a distance. */
        epsilon: number;
        /** The share of pairs allowed to miss it. */
        slack: number;
        targetDims?: undefined;
      }
    | {
        /** The coordinates of each result, at most `dims`. */
        targetDims: number;
        epsilon?: undefined;
        slack?: undefined;
      }
  );

/** Coordinates that go to the backend at a time: few enough to stay in cache. */
const SLICE_VALUES = 1 << 15;

/**
 * A seeded linear map to fewer dimensions that nearly keeps distances (Theorem 10). A point's image
 * depends only on the point, the dimensions and the seed.
 */
export class RandomProjection {
  readonly dims: number;
  /** Equal to `dims` where fewer would not do. Points then stay as they are. */
  readonly targetDims: number;
  readonly backend: BackendName;
  readonly #run: Run;
  #matrix: Matrix | undefined;

  constructor(options: RandomProjectionOptions) {
    const own = ['dims', 'epsilon', 'slack', 'targetDims'] as const;
    this.#run = readRunOptions(options, own);
    this.backend = this.#run.backend.name;
    const dims = (this.dims = readDims(options.dims, 'euclidean'));
    const { epsilon, slack, targetDims } = options;
    if ((targetDims === undefined) === (epsilon === undefined && slack === undefined))
      throw new TypeError('give either epsilon and slack, or targetDims');
    this.targetDims =
      targetDims === undefined
        ? Math.min(
            dims,
            dimsForError(readPositiveShare('epsilon', epsilon), readPositiveShare('slack', slack)),
          )
        : checkNumber(
            'targetDims',
            targetDims,
            `an integer from 1 to dims (${dims})`,
            (x) => Number.isInteger(x) && x >= 1 && x <= dims,
          );
  }

  project(points: PointsLike): Float64Points {
    const { dims, targetDims } = this;
    const input = flatten(points, 'points');
    checkSameDims(input, 'points', dims, 'the input');
    const { data } = input;
    const checkValues = (): unknown => checkPoints(input, 'points', 'euclidean');
    if (targetDims === dims) {
      checkValues();
      return { data: new Float64Array(data), dims };
    }

    const { starts, pairs, scale } = (this.#matrix ??= drawMatrix(
      dims,
      targetDims,
      createRandom(this.#run.seed, 'projection'),
    ));
    const count = countOf({ data, dims });
    const rows = 4 * Math.ceil(SLICE_VALUES / dims / 4);
    const result = new Float64Array(count * targetDims);
    const layout = {
      slice: scratch(float64s(rows * dims)),
      tile: scratch(float64s(4 * (dims + 1))),
      out: scratch(float64s(rows * targetDims)),
      starts: readOnlyWords(starts),
      pairs: readOnlyWords(pairs),
    };
    const run = this.#run.anew();
    run.backend.run(layout, '', ({ slice, tile, out, starts, pairs }, { kernels }) => {
      for (let from = 0; from < count; from += rows) {
        const size = Math.min(rows, count - from);
        slice.set(data.subarray(from * dims, (from + size) * dims));
        const matrix = { starts, pairs, targetDims, scale, limit: MAX_MAGNITUDE, scratch: tile };
        if (!kernels.projectPoints({ points: slice, count: size, dims, ...matrix, out }))
          checkValues();
        result.set(out.subarray(0, size * targetDims), from * targetDims);
        run.proceed({ phase: 'projecting', done: from + size, total: count });
      }
    });
    return { data: result, dims: targetDims };
  }
}

interface Matrix {
  starts: Uint32Array;
  pairs: Uint32Array;
  scale: number;
}

/**
 * The results fall into bands, and each band deals out all input coordinates among its own, with
 * random signs. A squared length then has the mean and no more than the variance that a full matrix
 * of signs gives it. The bands are enough that two coordinates seldom meet in so many of them as to
 * matter. Saved sketches depend on this matrix, so it must never change.
 */
function drawMatrix(dims: number, targetDims: number, random: Random): Matrix {
  const bands = Math.ceil(Math.sqrt(targetDims / 4));
  const order = identityOrder(dims);
  const starts = [0];
  const pairs: number[] = [];
  for (let band = 0; band < bands; band++) {
    const width = Math.floor((targetDims + band) / bands);
    shuffle(order, random);
    for (let row = 0; row < width; row++) {
      const signed: number[][] = [[], []];
      for (let at = row; at < dims; at += width) signed[random() < 0.5 ? 0 : 1].push(order[at]);
      const [plus, minus] = signed;
      for (let at = 0; at < Math.max(plus.length, minus.length); at++)
        pairs.push(plus[at] ?? dims, minus[at] ?? dims);
      starts.push(pairs.length / 2);
    }
  }
  return {
    starts: Uint32Array.from(starts),
    pairs: Uint32Array.from(pairs),
    scale: 1 / Math.sqrt(bands),
  };
}
