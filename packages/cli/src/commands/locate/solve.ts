// The one library call, with its errors put in terms of the files.
import { costMatrix, locate, type LocateResult } from '@facloc/facility';
import { distanceFor } from '../../flags/distance.js';
import { showPhase } from '../../output/progress.js';
import { count } from '../../output/terminal.js';
import { explain } from './explain.js';
import type { LocateFlags } from './flags.js';
import { candidateValues, capacities, type Problem } from './problem.js';

export function solve({ clients, candidates }: Problem, flags: LocateFlags): LocateResult {
  const { k, exponent, method, timeLimit, gap, seed, backend, threads } = flags;
  const kept = candidateValues(candidates, '--keep-open');
  const keepOpen = kept && [...kept.keys()].filter((candidate) => kept[candidate] === 1);
  if (k !== undefined && k > candidates.size) {
    throw new Error(`-k is ${k}, but the input has only ${count(candidates.size, 'candidate')}`);
  }
  if (k !== undefined && keepOpen && k < keepOpen.length) {
    throw new Error(`-k is ${k}, but --keep-open marks ${count(keepOpen.length, 'site')}`);
  }
  const { split, unservedCost, maxDistance: reach } = flags;
  const metric = flags.matrix ? 'matrix' : clients.metric;
  const options = {
    ...{
      k,
      keepOpen,
      exponent,
      method,
      timeLimit,
      gap,
      seed,
      backend,
      threads,
      split,
      unservedCost,
    },
    openingCost: candidateValues(candidates, '--opening-cost-column') ?? flags.openingCost,
    demand: clients.numbers.get('--weight'),
    capacity: capacities(candidates, flags),
    load: clients.numbers.get('--load'),
    maxDistance: reach && distanceFor(metric, '--max-distance', reach),
    onProgress: showPhase,
  };
  try {
    if (flags.matrix) return locate(costMatrix(clients.points), options);
    return locate(clients.points, {
      ...options,
      metric: clients.metric,
      candidates: candidates.dataset === clients ? undefined : candidates.points,
    });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Error(explain(error.message, clients, flags), { cause: error });
  }
}
