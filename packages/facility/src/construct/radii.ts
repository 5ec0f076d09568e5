// The Mettu-Plaxton radius of every candidate (equations 2.1 and 3.1 of the thesis), as a unit
// cost: what each unit of demand around a site would have to pay in all for the site to be paid for.
import type { Problem } from '../problem/problem.js';

/**
 * Exact for up to `exactClients` clients, and for the small balls of any input. `proceed` hears how
 * many candidates are done. If it declines, the rest get the median radius so far.
 */
export function findRadii(
  { space, openingCosts, demand }: Problem,
  exactClients: number,
  proceed: (done: number) => boolean,
): Float64Array {
  const radii = new Float64Array(space.candidateCount).fill(Infinity);
  const hasDemand = demand.some((value) => value > 0);
  const balls = space.balls(
    demand,
    Math.max(exactClients / 10, exactClients ** 2 / space.clientCount),
  );
  for (let at = 0; at < radii.length; at++) {
    const site = balls.order[at];
    if (at % balls.stride === balls.stride - 1 && !proceed(at)) return fillWithMedian(radii);
    if (openingCosts[site] === 0) radii[site] = 0;
    else if (hasDemand) radii[site] = balls.radius(site, openingCosts[site]);
  }
  return radii;
}

function fillWithMedian(radii: Float64Array): Float64Array {
  const known = radii.filter((radius) => radius < Infinity).sort();
  return radii.map((radius) => (radius < Infinity ? radius : (known[known.length >> 1] ?? radius)));
}
