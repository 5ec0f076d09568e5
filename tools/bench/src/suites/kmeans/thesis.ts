import { covertype, intrusion, photo, spambase } from '../../data/clustering.js';
import { normalClusters } from '../../data/generated.js';
import { excess, percent, scientific, table } from '../../harness/format.js';
import type { Findings } from '../../harness/suite.js';
import { TABLE_A4, sortedBy, streamQuality } from '../../scores/thesis-costs.js';

export function run(): Findings {
  const real = { Spambase: spambase(), Intrusion: intrusion() };
  const published = (['Spambase', 'Intrusion', 'Normdata'] as const).flatMap((name) =>
    Object.entries(TABLE_A4[name]).map(([k, thesis]) => {
      const { cost, estimateError } =
        name === 'Normdata'
          ? streamQuality(normalClusters(100_000, 15, Number(k), 1, 1), Number(k), 1000)
          : streamQuality(real[name], Number(k));
      return [
        name,
        k,
        scientific(cost),
        scientific(thesis, 2),
        excess(cost, thesis),
        percent(estimateError),
      ];
    }),
  );
  const orders = [
    { name: 'Intrusion', points: real.Intrusion, k: 30, column: 1 },
    { name: 'Covertype subset', points: covertype(), k: 50, column: 5 },
    { name: 'Photo', points: photo(), k: 40, column: 0 },
  ].map(({ name, points, k, column }) => {
    const [given, sorted] = [points, sortedBy(points, column)].map((input) =>
      streamQuality(input, k),
    );
    return [
      name,
      k,
      scientific(given.cost),
      scientific(sorted.cost),
      excess(sorted.cost, given.cost),
      percent(Math.max(given.estimateError, sorted.estimateError)),
    ];
  });
  return {
    markdown: [
      table(
        ['', 'k', 'mean cost', 'thesis', 'difference', 'worst error of the estimate'],
        published,
      ),
      table(
        ['', 'k', 'in file order', 'sorted', 'difference', 'worst error of the estimate'],
        orders,
      ),
    ].join('\n\n'),
  };
}
