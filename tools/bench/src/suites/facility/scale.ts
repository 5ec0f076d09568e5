import type { LocateOptions } from '@facloc/facility';
import type { SitingInput } from '../../data/siting.js';
import { duration, figure, percent, span, table, whole } from '../../harness/format.js';
import { seeds } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { releasedPackage } from '../../peers/release.js';
import { describeCase, runLocate, type LocateRun } from '../../scores/locate-runs.js';

const SEEDS = 3;

/** The last value is the number of seeds for the release, which is slow in some rows. */
type Case = [SitingInput, LocateOptions, number];

const CASES: Case[] = [
  ...[1e7, 1e8, 1e10].map((openingCost): Case => ['cities', { openingCost }, SEEDS]),
  ...[1, 2, 5, 20, 100, 1000, 10_000].map((k): Case => ['cities', { k }, 1]),
  ['100,000 clustered', { openingCost: 100 }, 1],
  ['1,000,000 clustered', { openingCost: 100 }, SEEDS],
  ['1,000,000 clustered', { openingCost: 5000 }, 1],
  ['Covertype, 20,000 × 54', { k: 20 }, SEEDS],
  ['uniform, 20,000 × 16', { k: 20 }, 1],
];

export function run(): Findings {
  const release = releasedPackage('facility');
  const rows = CASES.map(([input, options, releaseSeeds]) => {
    announce(describeCase(input, options));
    const ours: LocateRun[] = [];
    const theirs: LocateRun[] = [];
    let peak = 0;
    for (const seed of seeds(SEEDS)) {
      const { value, megabytes } = runLocate(input, [{ ...options, seed }]);
      ours.push(...value);
      peak = Math.max(peak, megabytes);
      if (seed < releaseSeeds)
        theirs.push(...runLocate(input, [{ ...options, seed }], release).value);
    }
    const cells = (runs: LocateRun[]): string[] => [
      span(
        runs.map(({ gap }) => gap),
        percent,
      ),
      span(
        runs.map(({ seconds }) => seconds),
        duration,
      ),
    ];
    const ratios = ours.map(({ seconds }, seed) => theirs[seed % releaseSeeds].seconds / seconds);
    return [
      describeCase(input, options),
      whole(ours[0].sites),
      ...cells(ours),
      `${whole(peak)} MB`,
      ...cells(theirs),
      span(ratios, (ratio) => `${figure(ratio)}×`),
    ];
  });
  return {
    markdown: table(
      [
        '',
        'sites',
        'proven gap',
        'time',
        'peak memory',
        'gap of the release',
        'its time',
        'speed-up',
      ],
      rows,
    ),
  };
}
