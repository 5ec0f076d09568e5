import { codeLength, type Cloud, type CodeKernels, type Table } from '../kernels/codes.js';
import { squaredDistance } from './distance.js';

export const STEPS = 32767;
export const HUGE = 1e30;
const TINY_SQUARE = 1e-290;
const ROUNDER = 6755399441055744;

/** Writes point `i` to `room`, and returns that. */
export function pointAt(cloud: Cloud, i: number, room: Float64Array): Float64Array {
  const { values, dims } = cloud;
  const factor = cloud.scaled ? cloud.factors[i] : 1;
  for (let d = 0; d < dims; d++) room[d] = values[i * dims + d] * factor;
  return room;
}

/** An array of codes, with a view of their integers. */
export class Codes {
  private readonly integers: Int16Array;
  private readonly width: number;

  constructor(
    private readonly cloud: Cloud,
    private readonly codes: Float64Array = new Float64Array(codeLength(cloud.dims)),
  ) {
    this.integers = new Int16Array(codes.buffer, codes.byteOffset, 4 * codes.length);
    this.width = codeLength(cloud.dims);
  }

  step(row: number): number {
    return this.codes[row * this.width];
  }

  norm(row: number): number {
    return this.codes[row * this.width + 1];
  }

  /** Makes `row` the code of the point that starts at `points[at]`. */
  encode(row: number, points: Float64Array, at = 0): void {
    const { integers, width, codes } = this;
    const { origin, dims } = this.cloud;
    const square = squaredDistance(points, at, origin, 0, dims);
    const scale = square < TINY_SQUARE ? 0 : STEPS / Math.sqrt(square);
    let norm = 0;
    for (let d = 0, out = 4 * row * width + 8; d < 4 * width - 8; d++) {
      const steps = d < dims ? (points[at + d] - origin[d]) * scale + ROUNDER - ROUNDER : 0;
      integers[out + d] = steps;
      norm += steps * steps;
    }
    const step = (codes[row * width] = Math.sqrt(square) * (1 / STEPS));
    codes[row * width + 1] = norm * step * step;
  }

  dot(row: number, other: Codes, otherRow: number): number {
    const a = this.integers;
    const b = other.integers;
    let i = 4 * row * this.width + 8;
    let j = 4 * otherRow * this.width + 8;
    let sum = 0;
    for (const end = i + this.cloud.dims; i < end; i += 4, j += 4) {
      const low = (Math.imul(a[i], b[j]) + Math.imul(a[i + 1], b[j + 1])) | 0;
      sum = (sum + low + Math.imul(a[i + 2], b[j + 2]) + Math.imul(a[i + 3], b[j + 3])) | 0;
    }
    return sum;
  }

  /** One lane of a tile: scores `row` against the rows `from` to `to - 1`, into every `stride`-th place. */
  score(
    row: number,
    table: Table,
    rows: Codes,
    from: number,
    to: number,
    scores: Float32Array,
    stride = 1,
  ): void {
    const { fround } = Math;
    const { terms, unit } = table;
    const scaled = this.norm(row) * unit * unit;
    const step = scaled > HUGE ? 0 : fround(this.step(row) * unit);
    const norm = scaled > HUGE ? 0 : fround(scaled);
    for (let j = from; j < to; j++) {
      const product = fround(fround(fround(this.dot(row, rows, j)) * terms[2 * j]) * step);
      scores[j * stride] = fround(terms[2 * j + 1] + norm) + product;
    }
  }
}

export const codeKernels: CodeKernels = {
  encodePoints({ cloud, rows, listed, size, blockSize, codes }, block) {
    const room = new Float64Array(cloud.dims);
    const out = new Codes(cloud, codes);
    for (let at = block * blockSize; at < Math.min(size, (block + 1) * blockSize); at++)
      out.encode(at, pointAt(cloud, listed ? rows[at] : at, room));
  },
};
