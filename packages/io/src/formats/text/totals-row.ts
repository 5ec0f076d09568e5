import type { Batch } from '../../table.js';

const LABEL = /^((grand |sub-?)?totals?|totale|totaal|sum|summe|somme|suma|gesamt|合计|合計):?$/i;

/** The cell that calls this row a total, if any does. */
export function totalsLabel(cells: readonly string[]): string | undefined {
  return cells.find((cell) => LABEL.test(cell));
}

/** Running sums, to tell a spreadsheet's row of totals from a place that is called Total. */
export class ColumnSums {
  readonly #sums: Float64Array;

  constructor(fields: number) {
    this.#sums = new Float64Array(fields);
  }

  add(batch: Batch): void {
    const sums = this.#sums;
    const { data, dims } = batch.points;
    for (let d = 0; d < dims; d++) sums[d] += sumOf(data, d, dims);
    batch.numbers.forEach((column, i) => (sums[dims + i] += sumOf(column, 0, 1)));
  }

  /** Whether the last row of the last batch holds, in some column, the rounded sum of all others. */
  endWithTotal({ points: { data, dims }, numbers }: Batch): boolean {
    const last = [...data.subarray(-dims), ...numbers.map((column) => column[column.length - 1])];
    return last.some(
      (value, field) =>
        value !== 0 && Math.abs(this.#sums[field] - 2 * value) <= 0.005 * Math.abs(value),
    );
  }
}

function sumOf(values: Float64Array, first: number, stride: number): number {
  let sum = 0;
  for (let at = first; at < values.length; at += stride) sum += values[at];
  return sum;
}
