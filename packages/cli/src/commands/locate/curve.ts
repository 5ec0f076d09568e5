// The cost for each number of sites, as a table and a plot.
import type { costCurve } from '@facloc/facility';
import { deliver } from '../../output/deliver.js';
import type { Report } from '../../output/report.js';
import { percentAtLeast } from '../../output/terminal.js';
import type { Problem } from '../../siting/problem.js';
import { headline, problemFields } from '../../siting/report.js';
import type { LocateFlags } from './flags.js';
import { unitOfCost } from './report.js';

export function deliverCurve(
  problem: Problem,
  curve: ReturnType<typeof costCurve>,
  flags: LocateFlags,
): Promise<void> {
  const { names, nodes } = problem.candidates;
  const unit = unitOfCost(problem, flags);
  const rows = curve.map(({ k, cost, lowerBound, gap, stop }, i) => ({
    label: k,
    coordinates: [],
    properties: { cost, saving: i === 0 ? null : curve[i - 1].cost - cost, lowerBound, gap, stop },
  }));
  const widest = curve.reduce((most, { gap }) => Math.max(most, gap), 0);
  const report: Report = {
    input: problem.input,
    noun: 'k',
    summary: [
      headline(problem, `${curve[0].k} to ${curve[curve.length - 1].k} sites`, `costs in ${unit}`),
      `the widest proven gap is ${percentAtLeast(widest)}`,
    ],
    places: rows,
    sizeProperty: 'cost',
    series: true,
    result: {
      curve: curve.map(({ k, open }, i) => ({
        ...{ k, ...rows[i].properties, open: [...open] },
        names: (names ?? nodes) && Array.from(open, (site) => (names ?? nodes)?.[site]),
      })),
      ...problemFields(problem),
    },
  };
  return deliver(flags, async (stage) => {
    if (flags.plot !== undefined) {
      const { curveSvg } = await import('../../plot/curve.js');
      await stage(flags.plot, curveSvg(report.summary, curve, `cost (${unit})`));
    }
    return report;
  });
}
