import { readRunOptions } from '@facloc/core/internal';
import { LOCATE_OPTIONS, type LocateOptions } from './problem/options.js';
import { readIndices, readProblem, type Clients } from './problem/problem.js';
import { reportSites } from './problem/report.js';
import { Clock } from './solver/clock.js';
import { withCosts } from './solver/solve.js';

/**
 * The exact cost of opening the candidates with the indices `open`, and any in `keepOpen`, and of
 * serving each client from the nearest. It is Infinity if a cost matrix forbids all of them to some
 * client. Takes the options of `locate`.
 */
export function facilityCost(
  clients: Clients,
  open: ArrayLike<number>,
  options: LocateOptions,
): number {
  const run = readRunOptions(options, LOCATE_OPTIONS);
  const problem = readProblem(clients, options);
  const sites = new Set([
    ...readIndices('open', open, problem.space.candidateCount),
    ...problem.keepOpen,
  ]);
  if (sites.size === 0) throw new RangeError('open must list at least one candidate, got none');
  const clock = new Clock({ ...run, proceed: () => true }, Infinity);
  return withCosts(
    problem,
    run,
    clock,
    0,
    (costs) => reportSites(problem, costs, Uint32Array.from(sites)).cost,
  );
}
