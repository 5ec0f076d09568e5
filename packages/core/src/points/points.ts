import { MAX_MAGNITUDE, describe, isArrayLike } from '../options/validate.js';

/** Any typed array of ordinary numbers. */
export type NumericTypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray;

/** Points in one flat array, row by row: point `i` is `data[i * dims]` to `data[i * dims + dims - 1]`. */
export interface Points {
  data: NumericTypedArray;
  dims: number;
}

/** Points as results hold them, in double precision. */
export interface Float64Points extends Points {
  data: Float64Array;
}

/**
 * Accepted wherever points are: the flat form, or an array of rows. The flat `data` may also be a
 * plain array, or the object that JSON makes of a typed array.
 */
export type PointsLike =
  Points | { data: readonly number[]; dims: number } | readonly ArrayLike<number>[];

export const MAX_DIMS = 65_536;

export function countOf(points: Points): number {
  return points.dims === 0 ? 0 : points.data.length / points.dims;
}

/** Copies points into an array of plain rows. */
export function toRows(points: PointsLike): number[][] {
  const flat = flatten(points, 'points');
  const { data, dims } = flat;
  return Array.from({ length: countOf(flat) }, (_, i) =>
    Array.from(data.subarray(i * dims, (i + 1) * dims)),
  );
}

/**
 * Checks the shape of the input, but not its values, and gives it the flat form. A typed array
 * is not copied. An empty array of rows has 0 dims.
 */
export function flatten(input: PointsLike, name: string): Points {
  if (Array.isArray(input)) return flattenRows(input, name);
  const { data: given, dims } = (input ?? {}) as { data?: unknown; dims?: unknown };
  if (!isNumericTypedArray(given) && !isPlain(given)) {
    const got = given === undefined ? describe(input) : `data that is ${describe(given)}`;
    throw new TypeError(
      `${name} must be an array of rows, or { data, dims } with an array of numbers, got ${got}`,
    );
  }
  checkDims(dims, name);
  const data = isNumericTypedArray(given) ? given : copyPlain(given, dims, name);
  if (data.length % dims !== 0) {
    throw new RangeError(
      `${name} has ${data.length} values, which is not a multiple of dims (${dims}): ` +
        `row ${Math.floor(data.length / dims)} is short`,
    );
  }
  return { data, dims };
}

/** Throws at the first coordinate that is not finite or is too large to square. */
export function checkCoordinates({ data, dims }: Points, name: string): void {
  // By name, since `instanceof` fails for an array from another frame or test sandbox.
  if (!data[Symbol.toStringTag].startsWith('Float')) return;
  for (let i = soundPrefix(data); i < data.length; i++) {
    if (Math.abs(data[i]) <= MAX_MAGNITUDE) continue;
    const rule = Number.isFinite(data[i]) ? `within ±${MAX_MAGNITUDE}` : 'a finite number';
    throw new RangeError(
      `${name} row ${Math.floor(i / dims)}, column ${i % dims} must be ${rule}, got ${data[i]}`,
    );
  }
}

/** Throws unless the points, if there are any, have the `dims` of `owner`. */
export function checkSameDims(points: Points, name: string, dims: number, owner: string): void {
  if (points.data.length > 0 && points.dims !== dims)
    throw new RangeError(`${name} must have ${dims} dims to match ${owner}, got ${points.dims}`);
}

/** How many leading values are surely valid. One test for eight values keeps up with memory. */
function soundPrefix(data: NumericTypedArray): number {
  const { abs } = Math;
  const limit = MAX_MAGNITUDE;
  const end = data.length - 7;
  let i = 0;
  for (; i < end; i += 8) {
    const low = abs(data[i]) + abs(data[i + 1]) + (abs(data[i + 2]) + abs(data[i + 3]));
    const high = abs(data[i + 4]) + abs(data[i + 5]) + (abs(data[i + 6]) + abs(data[i + 7]));
    if (!(low + high <= limit)) break;
  }
  return i;
}

/** Whether float32 holds every value exactly, as far as that is cheap to know. */
export function fitsFloat32(data: NumericTypedArray): boolean {
  if (data.BYTES_PER_ELEMENT !== 4) return data.BYTES_PER_ELEMENT < 4;
  if (data[Symbol.toStringTag] === 'Float32Array') return true;
  for (let i = 0; i < data.length; i++) if (Math.fround(data[i]) !== data[i]) return false;
  return true;
}

/** Copies the points only if they are of another type. */
export function toFloat64({ data, dims }: Points): Float64Points {
  return { data: data instanceof Float64Array ? data : new Float64Array(data), dims };
}

/** The given rows of `points`, in the given order. */
export function selectRows({ data, dims }: Points, rows: ArrayLike<number>): Float64Points {
  const selected = new Float64Array(rows.length * dims);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    for (let d = 0; d < dims; d++) selected[i * dims + d] = data[from + d];
  }
  return { data: selected, dims };
}

function isNumericTypedArray(value: unknown): value is NumericTypedArray {
  return ArrayBuffer.isView(value) && /^(?!Big|DataView)/.test(value.constructor.name);
}

function isPlain(value: unknown): value is Record<number, unknown> {
  return Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
}

/** An object with any other keys than 0, 1, 2 and so on lacks one of those, and fails there. */
function copyPlain(values: Record<number, unknown>, dims: number, name: string): Float64Array {
  const data = new Float64Array((Array.isArray(values) ? values : Object.keys(values)).length);
  for (let i = 0; i < data.length; i++) {
    const value = values[i];
    if (typeof value !== 'number') throw notANumber(name, Math.floor(i / dims), i % dims, value);
    data[i] = value;
  }
  return data;
}

function notANumber(name: string, row: number, column: number, value: unknown): TypeError {
  return new TypeError(
    `${name} row ${row}, column ${column} must be a number, got ${describe(value)}`,
  );
}

function checkDims(dims: unknown, name: string): asserts dims is number {
  if (typeof dims !== 'number' || !Number.isInteger(dims) || dims < 1 || dims > MAX_DIMS) {
    throw new RangeError(`${name} must have from 1 to ${MAX_DIMS} dims, got ${describe(dims)}`);
  }
}

function flattenRows(rows: readonly ArrayLike<number>[], name: string): Points {
  if (rows.length === 0) return { data: new Float64Array(0), dims: 0 };
  const dims = rowAt(rows, 0, name).length;
  checkDims(dims, name);
  const data = new Float64Array(rows.length * dims);
  for (let i = 0; i < rows.length; i++) {
    const row = rowAt(rows, i, name);
    if (row.length !== dims) {
      throw new RangeError(`${name} row ${i} has ${row.length} values, but row 0 has ${dims}`);
    }
    for (let d = 0; d < dims; d++) {
      const value: unknown = row[d];
      if (typeof value !== 'number') throw notANumber(name, i, d, value);
      data[i * dims + d] = value;
    }
  }
  return { data, dims };
}

function rowAt(rows: readonly ArrayLike<number>[], i: number, name: string): ArrayLike<number> {
  const row = rows[i];
  if (!isArrayLike(row)) {
    throw new TypeError(`${name} row ${i} must be an array of numbers, got ${describe(row)}`);
  }
  return row;
}
