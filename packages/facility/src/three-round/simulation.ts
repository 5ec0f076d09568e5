import type { Problem } from '../problem/problem.js';
import { drawPhaseBits, phaseCount, phaseRadius } from './phases.js';

/**
 * The sites that the protocol's nodes would open, found without sending all their messages. It is
 * quickest if `order` lists the nodes with neighbours together.
 */
export function simulateThreeRounds(problem: Problem, seed: string, order: Uint32Array): number[] {
  checkUniform(problem);
  const { space, openingCosts } = problem;
  const { clientCount: nodes, power } = space;
  const byPhase = Array.from({ length: phaseCount(nodes, power.exponent) }, (): number[] => []);
  for (const id of order)
    byPhase[drawPhaseBits(seed, id, nodes, power.exponent).indexOf(true)].push(id);

  const earlier = space.emptySiteSet();
  return byPhase.flatMap((members, phase) => {
    const radius = phaseRadius(phase, nodes, openingCosts[0], power.exponent);
    const open = members.filter((id) => !earlier.hasWithin(id, radius));
    members.forEach(earlier.add);
    return open;
  });
}

function checkUniform({ space, openingCosts, demand, keepOpen }: Problem): void {
  const needs = (what: string): Error =>
    new RangeError(`method 'three-round' needs ${what}; use 'local-search'`);
  if (!space.selfServed)
    throw needs('a metric in which every client is a candidate, so no candidates or costMatrix');
  if (openingCosts.some((cost) => cost !== openingCosts[0]))
    throw needs('one openingCost for all sites');
  if (demand.some((value) => value !== 1)) throw needs('a demand of 1 for every client');
  if (keepOpen.length > 0) throw needs('a free choice of sites, so no keepOpen');
}
