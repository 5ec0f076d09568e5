// On a large network with few sites, each look at a candidate is a long search. A plan for a small
// network like it takes far less, and leaves little to mend.
import type { Run } from '@facloc/core/internal';
import type { Problem } from '../problem/problem.js';
import type { Clock } from '../solver/clock.js';
import { entryCapacity, solve, withCosts } from '../solver/solve.js';

/** Districts: at least so many, so many for each open site, and at most this share of the candidates. */
const DISTRICTS = { least: 1200, perSite: 30, share: 0.125 };
/** The districts themselves cost more than this gap. */
const GOAL = { gap: 0.004, effort: 0.3 };

/** Some candidates to start from, or undefined if this kind or size of problem has no use for it. */
export function coarseStart(problem: Problem, run: Run, clock: Clock): Uint32Array | undefined {
  const { space, openingCosts, keepOpen, k } = problem;
  for (let sites = k ?? 1; space.coarsened;) {
    const count = Math.max(DISTRICTS.least, DISTRICTS.perSite * sites);
    if (count > DISTRICTS.share * space.candidateCount) break;
    const coarse = space.coarsened(count, problem);
    if (!coarse || coarse.sites.length < sites) break;
    const own = {
      ...{ space: coarse.space, demand: coarse.demand, load: coarse.demand, k, limits: undefined },
      openingCosts: Float64Array.from(coarse.sites, (site) => openingCosts[site]),
      keepOpen: keepOpen.map((_, at) => at),
    };
    const entries = entryCapacity(own);
    const open = withCosts(own, run, clock, entries, (costs) =>
      solve(own, costs, run.seed, { ...GOAL, entries }).plan.open.map(
        (site) => coarse.sites[costs.numbering.candidateOrder[site]],
      ),
    );
    if (DISTRICTS.perSite * open.length <= 1.5 * count) return open;
    sites = open.length;
  }
  return undefined;
}
