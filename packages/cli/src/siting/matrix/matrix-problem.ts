// Costs from a table, which has a row for each client (wide) or for each pair.
import type { Table } from '@facloc/io';
import type { Measure } from '../../flags/distance.js';
import type { ColumnChoice } from '../../input/column-choice.js';
import { withSource } from '../../input/source.js';
import type { SitingFlags } from '../flags.js';
import type { Problem } from '../problem.js';
import { choosePairColumns, listsPairs } from './pair-columns.js';
import { readPairProblem } from './pair-problem.js';
import { chooseMatrixColumns } from './wide-columns.js';
import { readWideProblem } from './wide-problem.js';

export function loadMatrixProblem(file: string, flags: SitingFlags): Promise<Problem> {
  const choose = (table: Table): ColumnChoice =>
    (listsPairs(table, flags) ? choosePairColumns : chooseMatrixColumns)(table, flags);
  const measure: Measure = {
    unit: flags.unit,
    noun: 'matrix entry',
    advice:
      'for latitude and longitude; give a bare number in the unit of the matrix, or name that with --unit',
  };
  return withSource([file], flags, { choose }, async (source) => {
    const read = listsPairs(source.first, flags) ? readPairProblem : readWideProblem;
    const { columns, ...problem } = await read(source, flags);
    const { size, dataset } = problem.clients;
    const skipped = source.skipped + (dataset && dataset.source !== source ? dataset.skipped : 0);
    return { ...problem, measure, input: { columns, size, skipped, metric: 'matrix' } };
  });
}
