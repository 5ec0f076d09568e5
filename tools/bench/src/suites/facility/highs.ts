import { toRows } from '@facloc/core';
import { locate } from '@facloc/facility';
import { usaSample } from '../../data/facility.js';
import { duration, figure, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';
import { loadHighs } from '../../peers/highs-model.js';

export async function run(): Promise<Findings> {
  const { points, openingCost } = usaSample();
  const rows = toRows(points);
  const model = {
    costs: rows.map((a) => rows.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1]))),
    openingCosts: rows.map(() => openingCost),
  };
  const solve = await loadHighs();
  const [ours, theirs] = [() => locate(points, { openingCost }).cost, () => solve(model)].map(
    (work) => {
      const runs = seeds(5).map(() => timed(work));
      const cost = runs[0].value.toLocaleString('en-US', { maximumFractionDigits: 2 });
      return { cost, first: runs[0].seconds, typical: median(runs.map(({ seconds }) => seconds)) };
    },
  );
  return {
    markdown: table(
      ['', 'cost', 'median time', 'first call'],
      [
        ['`locate`', ours.cost, duration(ours.typical), duration(ours.first)],
        ['HiGHS', theirs.cost, duration(theirs.typical), duration(theirs.first)],
        [
          'speed-up',
          '',
          `${figure(theirs.typical / ours.typical)}×`,
          `${figure(theirs.first / ours.first)}×`,
        ],
      ],
    ),
  };
}
