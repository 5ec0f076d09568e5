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

function scoreOf(
  dot: number,
  rowStep: number,
  rowNorm: number,
  step: number,
  norm: number,
): number {
  const product = Math.fround(Math.fround(Math.fround(dot) * rowStep) * step);
  return Math.fround(Math.fround(rowNorm + norm) + product);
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
    const { terms, unit } = table;
    const scaled = this.norm(row) * unit * unit;
    const step = scaled > HUGE ? 0 : Math.fround(this.step(row) * unit);
    const norm = scaled > HUGE ? 0 : Math.fround(scaled);
    const a = this.integers;
    const b = rows.integers;
    const width = 4 * this.width;
    const first = row * width + 8;
    const end = first + this.cloud.dims;
    // Written out, and for two rows at a time: nearly all of the JS backend's time goes here.
    for (let j = from; j < to; j += 2) {
      let even = 0;
      let odd = 0;
      for (let i = first, at = j * width + 8; i < end; i += 2, at += 2) {
        const x = a[i];
        const y = a[i + 1];
        even = (even + Math.imul(x, b[at]) + Math.imul(y, b[at + 1])) | 0;
        odd = (odd + Math.imul(x, b[at + width]) + Math.imul(y, b[at + width + 1])) | 0;
      }
      scores[j * stride] = scoreOf(even, terms[2 * j], terms[2 * j + 1], step, norm);
      scores[(j + 1) * stride] = scoreOf(odd, terms[2 * j + 2], terms[2 * j + 3], step, norm);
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
