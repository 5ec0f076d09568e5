// A linear table in which far points stand out, wherever the others lie. A point's hash sends it to
// one layer, each half as likely as the one before, and there to one bucket. A bucket holds the
// number of its points and the sum of their coordinates.
//
// The sums are exact, so that a delete leaves no trace and order does not matter. A point is cut into
// three digits of 26 bits, from its largest coordinate down, and each place has a plane of its own
// in which whole numbers add without carries. That holds for 2^27 points in a bucket.
import type { Metric, Points } from '@facloc/core';
import {
  countOf,
  damaged,
  layerOf,
  readOnly,
  readOnlyWords,
  toWorkingSpace,
  uint32s,
  type Field,
  type PayloadReader,
  type Run,
} from '@facloc/core/internal';
import { LAYERS } from '@facloc/stream/internal';

export const BUCKETS = 512;
const BASE = 2 ** 26;
const DIGITS = 3;
/** The places of digits, as powers of `BASE`. Below the lowest, a square would underflow. */
const PLACES = { lowest: -24, highest: 13 };
/** The plane that holds the counts. */
const COUNTS = PLACES.lowest - 1;
const SLICE_VALUES = 1 << 17;

export class BucketSums {
  /** By place, and then by layer × `BUCKETS` + bucket. Rows of zeros may be absent. */
  private readonly planes = new Map<number, Map<number, Float64Array>>();

  /** Points have `dims` coordinates in the working space. With a sample's salts, the layers are its own. */
  constructor(
    readonly dims: number,
    private readonly metric: Metric,
    private readonly salts: Uint32Array,
    private readonly run: Run,
  ) {}

  record(points: Points, ids: Float64Array, sign: 1 | -1): void {
    const { dims } = points;
    const rows = Math.ceil(SLICE_VALUES / dims);
    for (let from = 0; from < countOf(points); from += rows) {
      const size = Math.min(rows, countOf(points) - from);
      const layout = {
        data: readOnly(points.data.subarray(from * dims, (from + size) * dims)),
        names: readOnly(ids.subarray(from, from + size)),
        salts: readOnlyWords(this.salts),
        hashes: uint32s(2 * size),
      };
      this.run.backend.run(layout, '', ({ data, names, salts, hashes }, { kernels }) => {
        kernels.hashItems({ points: data, ids: names, count: size, dims, salts, hashes });
        const working = toWorkingSpace({ data, dims }, this.metric).data;
        for (let i = 0; i < size; i++) {
          const layer = layerOf(hashes[2 * i + 1], LAYERS);
          this.addPoint(layer * BUCKETS + (hashes[2 * i] % BUCKETS), working, i * this.dims, sign);
        }
      });
    }
  }

  add(other: BucketSums): void {
    for (const [place, plane] of other.planes) {
      for (const [cell, row] of plane) {
        const own = this.row(place, cell);
        row.forEach((value, d) => (own[d] += value));
      }
    }
  }

  /** The buckets of a layer that hold points. */
  layer(layer: number): { count: number; mean: Float64Array }[] {
    const places = [...this.planes.keys()]
      .filter((place) => place !== COUNTS)
      .sort((a, b) => a - b);
    return Array.from({ length: BUCKETS }, (_, bucket) => layer * BUCKETS + bucket).flatMap(
      (cell) => {
        const count = this.planes.get(COUNTS)?.get(cell)?.[0] ?? 0;
        if (count <= 0) return [];
        const sums = new Float64Array(this.dims);
        for (const place of places)
          this.planes
            .get(place)
            ?.get(cell)
            ?.forEach((value, d) => (sums[d] += value * BASE ** place));
        return { count, mean: sums.map((total) => total / count) };
      },
    );
  }

  /** The number of rows that are not all zeros, and then the place, the cell and the values of each. */
  fields(): Field[] {
    const rows = [...this.planes]
      .flatMap(([place, plane]) => [...plane].map(([cell, row]) => ({ place, cell, row })))
      .filter(({ row }) => row.some((value) => value !== 0))
      .sort((a, b) => a.place - b.place || a.cell - b.cell);
    return [rows.length, ...rows.flatMap(({ place, cell, row }) => [place, cell, row])];
  }

  /** Fills an empty table from what `fields` gave. */
  read(reader: PayloadReader): void {
    const most = Number.MAX_SAFE_INTEGER;
    for (let left = reader.integer('the number of sums', 0); left > 0; left--) {
      const place = reader.integer('a place', COUNTS, PLACES.highest);
      const row = this.row(place, reader.integer('a bucket', 0, LAYERS * BUCKETS - 1));
      row.set(reader.numbers('a sum', row.length, -most, most));
      if (!row.every(Number.isInteger)) throw damaged('a sum is not whole');
    }
  }

  private addPoint(cell: number, data: Points['data'], at: number, sign: number): void {
    const { dims } = this;
    let largest = 0;
    for (let d = 0; d < dims; d++) largest = Math.max(largest, Math.abs(data[at + d]));
    // By comparisons, since a logarithm may round differently in another engine.
    let place = 0;
    let unit = 1;
    for (; largest >= unit * BASE; place++) unit *= BASE;
    for (; largest < unit && place > PLACES.lowest + DIGITS - 1; place--) unit /= BASE;

    this.row(COUNTS, cell)[0] += sign;
    const high = this.row(place, cell);
    const middle = this.row(place - 1, cell);
    const low = this.row(place - 2, cell);
    for (let d = 0; d < dims; d++) {
      const x = (sign * data[at + d]) / unit;
      const first = Math.trunc(x);
      const rest = (x - first) * BASE;
      const second = Math.trunc(rest);
      high[d] += first;
      middle[d] += second;
      low[d] += Math.trunc((rest - second) * BASE);
    }
  }

  private row(place: number, cell: number): Float64Array {
    let plane = this.planes.get(place);
    if (!plane) this.planes.set(place, (plane = new Map<number, Float64Array>()));
    let row = plane.get(cell);
    if (!row) plane.set(cell, (row = new Float64Array(place === COUNTS ? 1 : this.dims)));
    return row;
  }
}
