// Algorithm 2.3.1 of the thesis: in order of rising radius, open each candidate that has no open
// site within twice its radius.
import { identityOrder } from '@facloc/core/internal';
import type { Problem } from '../problem/problem.js';

/** `radii` are unit costs: to the power of the exponent. Sites to keep open come first. */
export function mettuPlaxton(problem: Problem, radii: Float64Array): number[] {
  const { space, openingCosts } = problem;
  const sites = space.emptySiteSet();
  const open = Array.from(problem.keepOpen);
  open.forEach(sites.add);
  const kept = new Set(open);
  // Without demand all radii are infinite, and the cheapest site should win.
  const order = identityOrder(radii.length).sort(
    (a, b) => radii[a] - radii[b] || openingCosts[a] - openingCosts[b] || a - b,
  );
  for (const site of order) {
    if (kept.has(site) || sites.hasWithin(site, 2 * space.power.distance(radii[site]))) continue;
    sites.add(site);
    open.push(site);
  }
  return open;
}
