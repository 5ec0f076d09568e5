// On a network, a node without demand or load is only a junction. It takes no part in the solving, and
// so it may lie out of every site's reach. The result still tells it its nearest site.
import { identityOrder, type Run } from '@facloc/core/internal';
import { UNSERVED } from '../costs/numbering.js';
import { Clock } from '../solver/clock.js';
import { withCosts } from '../solver/solve.js';
import type { Problem } from './problem.js';
import { reportSites, type Report } from './report.js';

export function withoutJunctions(problem: Problem): Problem {
  const { space, demand, load, limits } = problem;
  if (!space.among) return problem;
  const members = identityOrder(demand.length).filter((j) => demand[j] > 0 || load[j] > 0);
  if (members.length === demand.length || members.length === 0) return problem;
  const own = (values: Float64Array): Float64Array => Float64Array.from(members, (j) => values[j]);
  return {
    ...problem,
    space: space.among(members),
    demand: own(demand),
    load: own(load),
    limits: limits && { ...limits, unservedCost: limits.unservedCost && own(limits.unservedCost) },
  };
}

/** Turns the report on `solved`, which `withoutJunctions` gave, into one on the whole problem. */
export function withJunctions(problem: Problem, solved: Problem, report: Report, run: Run): Report {
  const { numbers } = solved.space;
  if (!numbers) return report;
  const clock = new Clock({ proceed: () => true }, Infinity);
  const { assignment, distances } = withCosts(problem, run, clock, 0, (costs) =>
    reportSites(problem, costs, report.open),
  );
  distances.forEach((distance, j) => {
    if (distance > (problem.limits?.maxDistance ?? Infinity))
      [assignment[j], distances[j]] = [UNSERVED, Infinity];
  });
  numbers.forEach((node, j) => {
    assignment[node] = report.assignment[j];
    distances[node] = report.distances[j];
  });
  const shares = new Map(Array.from(report.shares, ([j, parts]) => [numbers[j], parts]));
  return { ...report, assignment, distances, shares };
}
