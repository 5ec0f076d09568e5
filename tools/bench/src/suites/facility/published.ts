import { locate } from '@facloc/facility';
import { pmedInstances, tsplibInstances, uflInstances } from '../../data/facility.js';
import { duration, percent, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';

export function run(): Findings {
  const instances = [...uflInstances(), ...pmedInstances(), ...tsplibInstances()];
  const rows = [...new Set(instances.map(({ family }) => family))].map((family) => {
    announce(family);
    const runs = instances
      .filter((instance) => instance.family === family)
      .flatMap(({ load, known, precision }) => {
        const { clients, options } = load();
        return seeds(/^(orlib|ufllib)/.test(family) ? 10 : 3).map((seed) => {
          const { value, seconds } = timed(() => locate(clients, { ...options, seed }));
          const matched = value.cost <= known * (1 + 1e-9) + precision;
          const shortfall = Math.max(0, 1 - (known + precision) / value.lowerBound);
          const excess = matched ? 0 : value.cost / known - 1;
          return { seconds, matched, excess, shortfall, gap: value.gap };
        });
      });
    const worst = (field: 'excess' | 'shortfall' | 'gap' | 'seconds'): number =>
      Math.max(...runs.map((result) => result[field]));
    return [
      family,
      `${runs.filter(({ matched }) => matched).length} of ${runs.length}`,
      percent(worst('excess'), 3),
      percent(worst('shortfall'), 3),
      percent(worst('gap')),
      duration(median(runs.map(({ seconds }) => seconds))),
      duration(worst('seconds')),
    ];
  });
  return {
    markdown: table(
      [
        '',
        'runs at or below the published cost',
        'worst excess',
        'published below our bound by',
        'widest proven gap',
        'median time',
        'longest',
      ],
      rows,
    ),
  };
}
