// Measuring lines, and telling the unit of a column of lengths.
import type { Metric } from '@facloc/core';
import { chordToArc, toSphere } from '@facloc/core/internal';
import { bare } from '../columns/bare-name.js';
import type { LengthUnit } from './roads.js';
import { METRES } from './units.js';

const UNITS: readonly [unit: LengthUnit, name: RegExp][] = [
  ['km', /^(km|kilomet(er|re)s?)$/],
  ['m', /^(m|met(er|re)s?)$/],
  ['mi', /^(mi|miles?)$/],
  ['ft', /^(ft|feet)$/],
];
/** Allows for another figure of the Earth and for the bends between two nodes, but not for yards. */
const TOLERANCE = 0.05;
/** Enough rows for a steady median. */
const SAMPLE = 1000;

/** The length of each segment of a line: in metres on the globe, else in the unit of the coordinates. */
export function segmentLengths(line: Float64Array, metric: Metric): number[] {
  const { data, dims } =
    metric === 'geo' ? toSphere({ data: line, dims: 2 }) : { data: line, dims: 2 };
  const lengths: number[] = [];
  for (let at = dims; at < data.length; at += dims) {
    let sum = 0;
    for (let d = at; d < at + dims; d++) sum += (data[d] - data[d - dims]) ** 2;
    lengths.push(metric === 'geo' ? 1000 * chordToArc(Math.sqrt(sum)) : Math.sqrt(sum));
  }
  return lengths;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** For a name such as `length_m` or `miles`. */
export function unitInName(name: string | undefined): LengthUnit | undefined {
  const rest = bare(name).replace(/^(length|len|distance|dist)(in)?/, '');
  return UNITS.find(([, pattern]) => pattern.test(rest))?.[0];
}

/** The unit in which the `lengths` agree with the rows' `linesOf`, taken as degrees. */
export function unitByMeasure(
  lengths: readonly number[],
  linesOf: (row: number) => Float64Array[],
): LengthUnit | undefined {
  const ratios: number[] = [];
  for (let row = 0; row < lengths.length; row += Math.ceil(lengths.length / SAMPLE)) {
    const ratio = sum(linesOf(row).flatMap((line) => segmentLengths(line, 'geo'))) / lengths[row];
    if (ratio > 0 && ratio < Infinity) ratios.push(ratio);
  }
  const median = ratios.sort((a, b) => a - b)[ratios.length >> 1];
  return UNITS.find(([unit]) => Math.abs(median / (METRES.get(unit) ?? NaN) - 1) <= TOLERANCE)?.[0];
}
