// Turns a selected cell into a number, or says why its row is invalid, in the same words for every format.
import { isNumber, parseNumber } from '../formats/text/cells.js';
import type { NumberStyle } from '../formats/text/decimal-mark.js';
import { excerpt } from '../input-error.js';
import type { NumberColumn } from '../table.js';

/** The number to use for a `cell` that was read as `value`, or the reason why there is none. */
export function parseCell(
  { min, max, meaning, hint, otherwise }: Required<NumberColumn>,
  value: number,
  cell: string,
  style: NumberStyle,
): number | string {
  const parsed = value >= min && value <= max ? value : otherwise(cell);
  if (parsed !== undefined) return parsed;
  if (!Number.isNaN(value)) {
    return `${meaning} must be from ${min} to ${max}, got ${excerpt(cell)}${hint && ` (${hint})`}`;
  }
  if (cell === '') return 'the cell is empty';
  if (!isNumber(cell)) return `${excerpt(cell)} is not a number`;
  const mark = style === ',' ? 'comma' : 'point';
  return `${excerpt(cell)} is not a number with a decimal ${mark}, which this column uses`;
}

/** The problem with a cell whose value hangs on the decimal mark. */
export function ambiguity(cell: string): string {
  const withPoint = parseNumber(cell, '.');
  if (Number.isNaN(withPoint))
    return `${excerpt(cell)} has a decimal comma, but no row near the top does`;
  return `${excerpt(cell)} may be ${withPoint} or ${parseNumber(cell, ',')}, depending on the decimal mark`;
}
