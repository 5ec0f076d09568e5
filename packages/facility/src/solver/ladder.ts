// The levels of one problem, from the coarsest aggregation of its clients to the clients themselves.
// Each starts from the sites and the duals of the one before.
import type { Duals } from '../bounds/lagrangian.js';
import type { Aggregation, Aggregator, Costs } from '../costs/costs.js';
import type { Plan } from '../problem/plan.js';
import { LEVELS } from './budgets.js';
import { Level, type Context } from './level.js';

export class Ladder {
  private readonly aggregate: Aggregator | undefined;
  private size: Parameters<Aggregator>[0];
  private cells: Aggregation | undefined;
  /** The duals of the last level for each unit of the real clients' demand. */
  private readonly unitDuals: Float64Array;
  /** Their multiplier, unless they are of no use. */
  private multiplier: number | undefined;

  constructor(
    private readonly costs: Costs,
    private readonly context: Context,
    start: Plan,
  ) {
    const cellsFor = (perSite: number): number =>
      Math.max(perSite * start.open.length, LEVELS.leastCells);
    const { least, most } = LEVELS.cellsPerSite;
    this.size = {
      least: cellsFor(least),
      most: cellsFor(most),
      error: LEVELS.firstError * start.cost,
    };
    this.unitDuals = costs.workspace.floats(costs.clients);
    this.aggregate =
      this.size.least < this.limit ? costs.aggregator?.(this.guessDuals(start)) : undefined;
  }

  private get limit(): number {
    return LEVELS.largestShare * this.costs.clients;
  }

  /** The next level, or with `exact` the last. Its arrays lie in the caller's scope of the workspace. */
  next(open: Uint32Array, exact: boolean): Level {
    const { costs, unitDuals } = this;
    const cells = (this.cells = exact ? undefined : this.aggregate?.(this.size, this.limit));
    if (cells) {
      const { least, most } = LEVELS.growth;
      const { clients } = cells.costs;
      this.size = {
        least: least * clients,
        most: most * clients,
        error: cells.error / LEVELS.errorStep,
      };
    }
    const level = new Level(cells?.costs ?? costs, this.context, open, cells?.error);
    if (this.multiplier === undefined) {
      level.descend();
      level.restart();
    } else {
      level.duals.multiplier = this.multiplier;
      const { values } = level.duals;
      for (let j = 0; j < unitDuals.length; j++)
        values[cells ? cells.representatives[j] : j] += unitDuals[j] * costs.demand[j];
    }
    return level;
  }

  /** Keeps the duals of an aggregation for the next level. */
  leave(level: Level): void {
    this.lift(level, this.cells as Aggregation);
    this.multiplier = level.error > LEVELS.crudeError ? undefined : level.mean.multiplier;
  }

  /** The mean duals of the current level, as duals of the real clients. */
  realDuals(level: Level): Duals {
    const { costs, cells, unitDuals } = this;
    if (!cells) return level.mean;
    this.lift(level, cells);
    const values = costs.workspace.take(Float64Array, costs.clients);
    for (let j = 0; j < values.length; j++) values[j] = unitDuals[j] * costs.demand[j];
    return { values, multiplier: level.mean.multiplier };
  }

  private lift(
    { mean: { values }, costs: { demand } }: Level,
    { representatives }: Aggregation,
  ): void {
    const { unitDuals } = this;
    for (let j = 0; j < unitDuals.length; j++)
      unitDuals[j] = values[representatives[j]] / demand[representatives[j]] || 0;
  }

  /** What each unit of demand is expected to pay at most: the mean of its site's clients, and a half. */
  private guessDuals({ site, paid }: Plan): Float64Array {
    const { unitDuals } = this;
    const { demand, workspace, candidates } = this.costs;
    workspace.scoped(() => {
      const sums = workspace.floats(2 * candidates.length);
      for (let j = 0; j < site.length; j++) {
        sums[2 * site[j]] += paid[j];
        sums[2 * site[j] + 1] += demand[j];
      }
      for (let j = 0; j < site.length; j++)
        unitDuals[j] =
          Math.max(paid[j] / demand[j], (1.5 * sums[2 * site[j]]) / sums[2 * site[j] + 1]) || 0;
    });
    return unitDuals;
  }
}
