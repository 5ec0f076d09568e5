import type { LocateOptions } from '@facloc/facility';
import { SITING_INPUTS, type SitingInput } from '../../data/siting.js';
import { duration, figure, percent, span, table, whole } from '../../harness/format.js';
import { median, seeds } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { describeCase, runLocate } from '../../scores/locate-runs.js';

/** Each site holds this much more than the mean load. */
const ROOM = 1.1;

/** The input, the options without limits, the limits, and the number of seeds. By default the limit is a capacity. */
const CASES: [SitingInput, LocateOptions, LocateOptions | undefined, number][] = [
  ['postal codes', { k: 200 }, undefined, 5],
  ['postal codes, tenfold', { k: 200 }, undefined, 1],
  ['postal codes', { k: 5 }, undefined, 1],
  ['postal codes', { k: 1000 }, undefined, 1],
  ['postal codes', { openingCost: 10_000 }, { capacity: 200 }, 1],
  ['postal codes', { k: 400 }, { maxDistance: 200 }, 1],
  ['postal codes', { k: 200 }, { unservedCost: 100 }, 1],
];

export function run(): Findings {
  const rows = CASES.map(([input, free, given, count]) => {
    const { data, dims } = SITING_INPUTS[input]().points;
    const options = {
      ...free,
      ...(given ?? { capacity: (ROOM * data.length) / dims / (free.k ?? 1) }),
    };
    announce(describeCase(input, options));
    const runs = seeds(count).map((seed) => {
      const [without] = runLocate(input, [{ ...free, seed }]).value;
      const { value, megabytes } = runLocate(input, [{ ...options, seed }]);
      return { ...value[0], megabytes, without: without.seconds };
    });
    const without = median(runs.map((result) => result.without));
    return [
      describeCase(input, options),
      span(
        runs.map(({ gap }) => gap),
        percent,
      ),
      span(
        runs.map(({ seconds }) => seconds),
        duration,
      ),
      `${whole(Math.max(...runs.map(({ megabytes }) => megabytes)))} MB`,
      duration(without),
      span(
        runs.map(({ seconds }) => seconds / without),
        (ratio) => `${figure(ratio)}×`,
      ),
    ];
  });
  return {
    markdown: table(
      ['', 'proven gap', 'time', 'peak memory', 'time without limits', 'ratio'],
      rows,
    ),
  };
}
