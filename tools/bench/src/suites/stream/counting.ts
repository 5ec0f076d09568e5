import { DistinctCounter } from '@facloc/stream';
import { percent, table, whole } from '../../harness/format.js';
import { seeds } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

const COUNTS = [0, 1, 1000, 10_000, 100_000, 1_000_000, 10_000_000];

export function run(): Findings {
  const data = new Float64Array(1.5 * COUNTS[COUNTS.length - 1]).map((_, i) => i);
  const range = (from: number, to: number): { data: Float64Array; dims: number } => ({
    data: data.subarray(from, to),
    dims: 1,
  });
  const runs = seeds(20).map((seed) => {
    const counter = new DistinctCounter({ dims: 1, seed });
    return COUNTS.map((count, step) => {
      const spare = Math.floor(1.5 * count);
      return counter
        .insert(range(COUNTS[step - 1] ?? 0, spare))
        .delete(range(count, spare))
        .estimate();
    });
  });
  const rows = COUNTS.map((count, step) => {
    const estimates = runs.map((all) => all[step]);
    const worst =
      Math.max(...estimates.map((estimate) => Math.abs(estimate.count - count))) / (count || 1);
    return [
      whole(count),
      percent(worst),
      `${estimates.filter(({ low, high }) => low <= count && count <= high).length} of ${runs.length}`,
    ];
  });
  return { markdown: table(['distinct points', 'worst error', 'in [low, high]'], rows) };
}
