// The one library call of a command: its options from the flags, and its errors in terms of the files.
import type { LocateOptions } from '@facloc/facility';
import { showPhase } from '../output/progress.js';
import { count } from '../output/terminal.js';
import { explain } from './explain.js';
import type { SitingFlags } from './flags.js';
import { candidateValues, capacities, type Problem } from './problem.js';

type Shared =
  | 'candidates'
  | 'demand'
  | 'keepOpen'
  | 'timeLimit'
  | 'gap'
  | 'seed'
  | 'backend'
  | 'threads'
  | 'onProgress';

/** What every model takes. `counts` are the numbers of sites that -k asks for. */
export function sharedOptions(
  { clients, candidates, space }: Problem,
  { timeLimit, gap, seed, backend, threads }: SitingFlags,
  counts: number | readonly number[] = [],
): Pick<LocateOptions, Shared> & Pick<Problem['space'], 'metric'> {
  const kept = candidateValues(candidates, '--keep-open');
  const keepOpen = kept && [...kept.keys()].filter((candidate) => kept[candidate] === 1);
  for (const k of [counts].flat()) {
    const given = `-k is ${[counts].flat().join('-')}`;
    if (k > candidates.size) {
      throw new Error(`${given}, but the input has only ${count(candidates.size, 'candidate')}`);
    }
    if (keepOpen && k < keepOpen.length) {
      throw new Error(`${given}, but --keep-open marks ${count(keepOpen.length, 'site')}`);
    }
  }
  return {
    ...{ candidates: space.candidates, metric: space.metric, demand: clients.weights, keepOpen },
    ...{ timeLimit, gap, seed, backend, threads, onProgress: showPhase },
  };
}

/** What a site costs and what it can take. */
export function siteOptions(
  { clients, candidates }: Problem,
  flags: SitingFlags,
): Pick<LocateOptions, 'openingCost' | 'capacity' | 'load' | 'split'> {
  return {
    openingCost: candidateValues(candidates, '--opening-cost-column') ?? flags.openingCost,
    capacity: capacities(candidates, flags),
    load: clients.loads,
    split: flags.split,
  };
}

export function explaining<T>(problem: Problem, flags: SitingFlags, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Error(explain(error.message, problem, flags), { cause: error });
  }
}
