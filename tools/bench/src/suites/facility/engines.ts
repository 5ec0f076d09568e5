import type { LocateOptions } from '@facloc/facility';
import type { SitingInput } from '../../data/siting.js';
import { duration, figure, span, table } from '../../harness/format.js';
import { median, seeds } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { describeCase, runLocate } from '../../scores/locate-runs.js';

/** The last value is the number of calls in each process on WASM. */
const CASES: [SitingInput, LocateOptions, number][] = [
  ['cities', { openingCost: 1e7 }, 3],
  ['cities', { openingCost: 1e8 }, 3],
  ['cities', { openingCost: 1e10 }, 3],
  ['1,000,000 clustered', { openingCost: 100 }, 1],
];

export function run(): Findings {
  const rows = CASES.flatMap(([input, options, calls]) => {
    announce(describeCase(input, options));
    const engines: LocateOptions[] = [{}, { threads: 2 }];
    if (input === 'cities') engines.push({ backend: 'js' });
    const trials = seeds(3).map((seed) => {
      const runs = engines.map((engine) => {
        const settings = Array<LocateOptions>(engine.backend ? 1 : calls);
        return runLocate(input, settings.fill({ ...options, ...engine, seed })).value;
      });
      if (new Set(runs.flat().map(({ digest }) => digest)).size > 1)
        throw new Error(`the results differ for seed ${seed}`);
      return runs;
    });
    return [...new Set([0, calls - 1])].map((call) => {
      const times = trials.map((runs) => runs.map((all) => all[call]?.seconds));
      const ratios = (slow: number, fast: number): string =>
        span(
          times.map((time) => time[slow] / time[fast]),
          (ratio) => `${figure(ratio)}×`,
        );
      const typical = (engine: number): string =>
        duration(median(times.map((time) => time[engine])));
      return [
        describeCase(input, options),
        call + 1,
        typical(0),
        typical(1),
        ratios(0, 1),
        ...(engines.length > 2 && call === 0 ? [typical(2), ratios(2, 0)] : ['', '']),
      ];
    });
  });
  return {
    markdown: table(
      ['', 'call', 'WASM', 'two threads', 'gain of the second', 'JS', 'gain of WASM'],
      rows,
    ),
  };
}
