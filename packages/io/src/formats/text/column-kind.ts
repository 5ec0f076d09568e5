import type { Column } from '../../table.js';
import { isDecoratedNumber, isMissing, isNumber } from './cells.js';

/** A few bad cells do not make a column text: they are to be reported, not to hide the column. */
export function kindOf(data: readonly string[][], index: number): Column['kind'] {
  let numbers = 0;
  let decorated = 0;
  let words = 0;
  for (const cells of data) {
    const cell = cells[index] ?? '';
    if (isNumber(cell)) numbers++;
    else if (isDecoratedNumber(cell)) decorated++;
    else if (!isMissing(cell)) words++;
    if (numbers > data.length / 2) return 'number';
  }
  if (numbers + decorated + words === 0) return 'empty';
  return numbers > 0 && numbers + decorated >= words ? 'number' : 'text';
}

export function isSequential(data: readonly string[][], index: number): boolean {
  return data.length >= 3 && countsUp(data.length, (row) => data[row][index] ?? '');
}

export function countsUp(length: number, cellAt: (i: number) => string): boolean {
  const first = Number(cellAt(0));
  for (let i = 0; i < length; i++) {
    if (cellAt(i) === '' || Number(cellAt(i)) !== first + i) return false;
  }
  return Number.isInteger(first);
}
