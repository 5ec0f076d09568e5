// The one library call, with its errors put in terms of the files.
import { costMatrix, locate, type LocateResult } from '@facloc/facility';
import { showPhase } from '../../output/progress.js';
import { count } from '../../output/terminal.js';
import type { LocateFlags } from './flags.js';
import { candidateValues, placeOfRow, type Problem } from './problem.js';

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
  const options = {
    ...{ k, keepOpen, exponent, method, timeLimit, gap, seed, backend, threads },
    openingCost: candidateValues(candidates, '--opening-cost-column') ?? flags.openingCost,
    demand: clients.numbers.get('--weight'),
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
    const client = error instanceof RangeError && /\bclient (\d+)/.exec(error.message);
    if (!client) throw error;
    const problem = client.input.replace(client[0], 'this client');
    throw new Error(`${placeOfRow(clients, Number(client[1]))}: ${problem}`, { cause: error });
  }
}
