import type { Float64Points } from '@facloc/core';
import jpeg from 'jpeg-js';
import { readData } from './location.js';

/** Columns, numbered from 1, of a comma-separated file without a header. */
function readColumns(file: string, columns: number[]): Float64Points {
  const lines = readData(file).toString('latin1').trim().split('\n');
  const data = new Float64Array(lines.length * columns.length);
  lines.forEach((line, i) => {
    const cells = line.split(',');
    columns.forEach((column, d) => (data[i * columns.length + d] = Number(cells[column - 1])));
  });
  return { data, dims: columns.length };
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

export const INTRUSION_FILE = 'clustering/kddcup.newtestdata_10_percent_unlabeled.gz';
export const INTRUSION_COLUMNS = [1, 5, 6, ...range(8, 11), ...range(13, 20), ...range(23, 41)];

export function spambase(): Float64Points {
  return readColumns('clustering/spambase.data', range(1, 57));
}

export function intrusion(): Float64Points {
  return readColumns(INTRUSION_FILE, INTRUSION_COLUMNS);
}

export function covertype(): Float64Points {
  return readColumns('clustering/covertype-small.data.csv.gz', range(1, 54));
}

export function pendigits(): Float64Points {
  return readColumns('clustering/pendigits.tes', range(1, 16));
}

export function mnist(): Float64Points {
  const pixels = readData('highdim/t10k-images-idx3-ubyte.gz').subarray(16);
  return { data: new Float64Array(pixels), dims: 784 };
}

export function firstRows({ data, dims }: Float64Points, count: number): Float64Points {
  return { data: data.slice(0, count * dims), dims };
}

export function photo(): Float64Points {
  const file = readData('image/ashim-dsilva.jpg');
  const { data } = jpeg.decode(file, { useTArray: true, formatAsRGBA: false });
  return { data: new Float64Array(data), dims: 3 };
}
