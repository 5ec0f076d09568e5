// Data such as pixels or log records often repeats itself many times over. Clustering each distinct
// point once, with the weight of all its copies, solves the same problem on far fewer.
import type { Points } from '@facloc/core';
import {
  cellCount,
  countOf,
  fitsFloat32,
  scratch,
  selectRows,
  uint32s,
  type Backend,
} from '@facloc/core/internal';

export interface DistinctPoints {
  points: Points;
  weights: Float64Array;
  /** For each input point, its row in `points`. */
  rows: Uint32Array;
}

const MIN_COUNT = 20_000;
/** Up to this many dims a try costs little, and repeats may be too spread out for a probe to see. */
const CHEAP_DIMS = 4;
/** In more dims, this many evenly spaced points are tried first. */
const PROBES = 1000;
/** The try ends as soon as more than this share of the points has proved distinct. */
const MAX_SHARE = { unprobed: 1 / 4, probe: 0.9, probed: 1 / 2 };
/** The most words for the distinct points and their table, of which each takes up to 5: 1 GiB. */
const MAX_WORDS = 2 ** 28;
/** Coordinates that go to the backend at a time: few enough to stay in cache. */
const SLICE_VALUES = 1 << 15;

/** Undefined if it would not pay. */
export function distinctPoints(
  input: Points,
  inputWeights: Float64Array | undefined,
  backend: Backend,
): DistinctPoints | undefined {
  const count = countOf(input);
  const probed = input.dims > CHEAP_DIMS;
  if (count < MIN_COUNT) return undefined;
  if (probed) {
    const probes = Array.from({ length: PROBES }, (_, at) => Math.floor((at * count) / PROBES));
    if (!numberPoints(selectRows(input, probes), MAX_SHARE.probe, backend)) return undefined;
  }
  const found = numberPoints(input, MAX_SHARE[probed ? 'probed' : 'unprobed'], backend);
  if (!found) return undefined;
  const { rows } = found;
  const weights = new Float64Array(countOf(found.points));
  for (let i = 0; i < count; i++) weights[rows[i]] += inputWeights ? inputWeights[i] : 1;
  return { ...found, weights };
}

/** Undefined if more than `share` of the points are distinct. */
function numberPoints(
  input: Points,
  share: number,
  backend: Backend,
): Omit<DistinctPoints, 'weights'> | undefined {
  const { data, dims } = input;
  const count = countOf(input);
  const Values = fitsFloat32(data) ? Float32Array : Float64Array;
  const width = (dims * Values.BYTES_PER_ELEMENT) / 4;
  const room = Math.floor(Math.min(count * share, MAX_WORDS / (width + 5)));
  const sliceSize = Math.ceil(SLICE_VALUES / dims);
  const layout = {
    rows: scratch(uint32s(sliceSize * width)),
    ids: scratch(uint32s(sliceSize)),
    known: scratch(uint32s(room * width)),
    hashes: scratch(uint32s(room)),
    cells: scratch(uint32s(cellCount(room))),
  };
  const valuesIn = (words: Uint32Array, rows: number): Float32Array | Float64Array =>
    new Values(words.buffer as ArrayBuffer, words.byteOffset, rows * dims);
  return backend.run(layout, '', (arrays, { kernels }) => {
    const slice = valuesIn(arrays.rows, sliceSize);
    const rows = new Uint32Array(count);
    let size = 0;
    for (let from = 0; from < count; from += sliceSize) {
      const taken = Math.min(sliceSize, count - from);
      slice.set(data.subarray(from * dims, (from + taken) * dims));
      size = kernels.numberRows({ ...arrays, count: taken, width, size, room });
      if (size > room) return undefined;
      rows.set(arrays.ids.subarray(0, taken), from);
    }
    return { points: { data: valuesIn(arrays.known, size).slice(), dims }, rows };
  });
}
