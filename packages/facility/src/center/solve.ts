// From a checked problem to the k sites with the least worst distance, and a bound on that.
import { createRandom, type Run } from '@facloc/core/internal';
import { cheapestSites } from '../bounds/plain-bound.js';
import { fromInput } from '../costs/numbering.js';
import { clientName, nearestCandidate } from '../costs/space.js';
import { CENTER, PACE } from '../covering/budgets.js';
import { meterOf } from '../covering/model.js';
import { Budget } from '../covering/pace.js';
import type { Problem } from '../problem/problem.js';
import { reportSites } from '../problem/report.js';
import type { Outcome } from '../capacity/solve.js';
import type { Clock } from '../solver/clock.js';
import { withCosts } from '../solver/solve.js';
import { Plans } from './plans.js';
import { CenterSolver } from './solver.js';
import { Witnesses } from './witnesses.js';

export function solveCenter(
  problem: Problem & { k: number },
  run: Run,
  clock: Clock,
  gap: number,
): Outcome {
  const { space, demand, k } = problem;
  return withCosts({ ...problem, demand: demand.map(() => 1) }, run, clock, 0, (costs) => {
    const { clientOrder, candidateOrder } = costs.numbering;
    const counts = Uint8Array.from(clientOrder, (j) => Number(demand[j] > 0));
    const plans = new Plans(costs, counts);
    const keepOpen = fromInput(costs.numbering, problem.keepOpen);
    const [floor, kept] = clock.finish(
      () =>
        [
          space.selfServed
            ? { site: costs.candidates, radius: 0, distances: [] }
            : plans.evaluate(costs.candidates),
          plans.evaluate(keepOpen),
        ] as const,
    );
    // This names the client that has no candidate.
    if (floor.radius === Infinity)
      nearestCandidate(space, clientOrder[floor.distances.findIndex((d) => d === Infinity)]);
    const start = clock.finish(() => plans.fill(kept, k, floor.site));

    const meter = meterOf(costs);
    const witnesses = new Witnesses(space, costs, kept.distances, meter);
    const budget = new Budget(
      costs,
      PACE.share.center * Math.min(PACE.largeSets, 1 + space.candidateCount / PACE.manySites),
    );
    const free = k - keepOpen.length;
    const solver: CenterSolver = new CenterSolver(
      {
        ...{ plans, witnesses, keepOpen, free, meter, gap, candidates: space.candidateCount },
        random: createRandom(run.seed, 'center'),
        budget: () => budget.at(1 - solver.lowerBound / solver.best.radius),
        announce(phase) {
          const { best, lowerBound } = solver;
          clock.progress = {
            phase,
            cost: best.radius < Infinity ? best.radius : undefined,
            lowerBound,
          };
          clock.check();
        },
      },
      start,
      free === 0 ? start.radius : floor.radius,
    );
    const ending = clock.attempt(() => {
      const few = (space.clientCount * space.candidateCount) / k < CENTER.allPairs;
      counts.forEach(
        (own, j) => few && own && !solver.reached && witnesses.add(j, start.radius, 1),
      );
      for (
        let [net, turn] = [start, 0];
        !few && !solver.reached && turn < CENTER.nets.length;
        turn++
      ) {
        net = plans.fill(net, CENTER.nets[turn] * k, floor.site);
        for (const j of plans.beyond(net, 0)) witnesses.add(j, start.radius, 1);
      }
      return solver.solve()
        ? 'gap'
        : witnesses.pairs > CENTER.pairs
          ? 'effort-limit'
          : budget.ending();
    });

    const best = clock.finish(() => plans.fill(solver.best, k, floor.site));
    if (best.radius === Infinity) {
      throw new RangeError(
        `${solver.reached ? 'there is' : 'found'} no way to reach every client with k = ${k}${clock.stop && !solver.reached ? ' before being stopped' : ''}: ` +
          `${clientName(space, clientOrder[best.distances.indexOf(Infinity)])} is left over; raise k`,
      );
    }
    const open = cheapestSites(
      problem,
      best.open.map((site) => candidateOrder[site]),
    );
    const lowerBound = solver.lowerBound * (1 - (space.rounding ?? 0));
    return {
      plan: reportSites(problem, costs, open),
      lowerBound,
      ending: solver.reached ? 'gap' : ending,
    };
  });
}
