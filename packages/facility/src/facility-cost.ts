import { readRunOptions } from '@facloc/core/internal';
import { costWithLimits } from './capacity/solve.js';
import { withoutJunctions } from './problem/junctions.js';
import { LOCATE_OPTIONS, type LocateOptions } from './problem/options.js';
import { readIndices, readProblem, type Clients } from './problem/problem.js';
import { reportSites } from './problem/report.js';
import { Clock } from './solver/clock.js';
import { withCosts } from './solver/solve.js';

/**
 * The exact cost of opening the candidates with the indices `open`, and any in `keepOpen`, and of
 * serving each client from the nearest. It is Infinity if a cost matrix forbids all of them to some
 * client. Takes the options of `locate`.
 *
 * Under `capacity` it is the cheapest way to serve the clients from these sites, or Infinity if there
 * is none. That is exact with `split` or equal loads. Otherwise it is the cheapest packing that a
 * search finds, and the call throws if that finds none.
 */
export function facilityCost(
  clients: Clients,
  open: ArrayLike<number>,
  options: LocateOptions,
): number {
  const run = readRunOptions(options, LOCATE_OPTIONS);
  const problem = withoutJunctions(readProblem(clients, options));
  const sites = new Set([
    ...readIndices('open', open, problem.space.candidateCount),
    ...problem.keepOpen,
  ]);
  if (sites.size === 0) throw new RangeError('open must list at least one candidate, got none');
  const clock = new Clock({ proceed: () => true }, Infinity);
  const keepOpen = Uint32Array.from(sites);
  if (problem.limits)
    return costWithLimits({ ...problem, keepOpen, k: sites.size }, problem.limits, run, clock);
  return withCosts(problem, run, clock, 0, (costs) => reportSites(problem, costs, keepOpen).cost);
}
