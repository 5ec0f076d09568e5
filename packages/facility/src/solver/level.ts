// The work on one version of the clients, aggregated or not. A round takes steps of the relaxation
// on the core, and then searches among the sites that those favour.
import type { Random } from '@facloc/core/internal';
import { branchableLists } from '../bounds/branchable-lists.js';
import { Branching, type Incumbent } from '../bounds/branching.js';
import {
  clientScales,
  startingDuals,
  surroundingsOf,
  type Surroundings,
} from '../bounds/dual-scales.js';
import type { Duals } from '../bounds/lagrangian.js';
import { Relaxation } from '../bounds/relaxation.js';
import type { Costs, Nearest } from '../costs/costs.js';
import { listSites, type Columns } from '../lists/columns.js';
import type { Candidates } from '../lists/core.js';
import { entriesOf, type Entries } from '../lists/lists.js';
import { copyInto, planFrom, type Plan, type Siting } from '../problem/plan.js';
import { sumAt } from '../problem/sums.js';
import { LocalSearch } from '../search/local-search.js';
import { roundSites } from '../search/rounding.js';
import { BRANCHING, ROUND } from './budgets.js';

/** What all levels of one problem share. */
export interface Context {
  siting: Siting;
  exponent: number;
  candidates: Candidates;
  room: Entries;
  random: Random;
}

/** Where thresholds are near 0, steps are scaled to this share of the cost for each open site. */
const LEAST_THRESHOLD = 0.02;
/** Even where plan and relaxation agree, a change is forced now and then. */
const LEAST_APPEAL = 0.01;

/** Thrown if even the open sites alone do not fit the lists. */
export class OutOfRoom extends Error {}

export class Level {
  /** The best plan for these clients. */
  private around: Surroundings;
  /** Where the iteration stands, and the mean of its last steps, which gives the better bound. */
  readonly duals: Duals;
  readonly mean: Duals;
  /** The size of the last lists of the relaxation. */
  entries = 0;
  private readonly nearest: Nearest;
  /** For each client, the most that it paid in a plan that a search took for better, and was not. */
  private readonly setbacks: Float64Array;
  private coreLimit = Infinity;
  /** The rounds since the iteration started. */
  age = 0;
  /** The share of the clients whose duals ended the last round at their caps. */
  capped = 0;

  /** The plan's cost when the iteration started. */
  private anchor: number;

  /** `aggregationError` is undefined for the real clients. */
  constructor(
    readonly costs: Costs,
    private readonly context: Context,
    open: Uint32Array,
    private readonly aggregationError: number | undefined,
  ) {
    const { workspace, clients } = costs;
    this.nearest = {
      site: workspace.take(Uint32Array, clients),
      costs: [0, 1, 2].map(() => workspace.take(Float64Array, clients)),
    };
    this.duals = { values: workspace.floats(clients), multiplier: 0 };
    this.mean = { values: workspace.floats(clients), multiplier: 0 };
    this.setbacks = workspace.floats(clients);
    this.around = this.survey(open, Infinity) as Surroundings;
    this.anchor = this.plan.cost;
  }

  get exact(): boolean {
    return this.aggregationError === undefined;
  }

  /** The error of the aggregation, as a share of the cost. */
  get error(): number {
    return this.aggregationError ? this.aggregationError / this.plan.cost : 0;
  }

  /** Whether the duals stem from a far dearer plan. They would take long to come down. */
  get outdated(): boolean {
    return this.plan.cost < this.anchor / 2;
  }

  /** About the work of one step on the last lists. */
  get stepWork(): number {
    return 3 * this.entries + 5000;
  }

  get plan(): Plan {
    return this.around.plan;
  }

  /** The size of a site's threshold. */
  get typical(): number {
    const { open, cost } = this.plan;
    const threshold =
      sumAt(this.context.siting.openingCosts, open) / open.length + this.duals.multiplier;
    return Math.max(threshold, (LEAST_THRESHOLD * cost) / open.length);
  }

  /** Starts the iteration from the plan. */
  restart(): void {
    const { siting, exponent, candidates } = this.context;
    this.duals.multiplier = startingDuals(siting, this.around, exponent, this.duals.values);
    this.age = 0;
    this.anchor = this.plan.cost;
    candidates.y.fill(0);
    for (const site of this.plan.open) candidates.y[site] = 1;
  }

  /** Takes the sites for the plan, unless they are worse. */
  consider(open: Uint32Array): void {
    const { plan } = this;
    if (open.length === plan.open.length && open.every((site, at) => site === plan.open[at]))
      return;
    this.around = this.survey(open, plan.cost) ?? this.around;
  }

  /** Takes `steps` steps, with room for each dual to rise by `margin` of its scale. Returns the core. */
  relax(steps: number, margin: number, gain: number): Uint32Array {
    const { costs, duals, mean, typical } = this;
    const { candidates } = this.context;
    return costs.workspace.scoped(() => {
      const scales = clientScales(costs, this.around, duals.values, typical, margin);
      const { lists, sites, siting } = this.fit(this.coreLimit, false, scales.caps, 1 / typical);
      const relaxation = new Relaxation(
        costs.workspace,
        costs.clock,
        lists,
        siting.openingCosts,
        siting.k,
        duals,
        scales,
        typical,
      );
      const { y } = relaxation.iterate;
      for (let column = 0; column < sites.length; column++) y[column] = candidates.y[sites[column]];
      for (const column of siting.keepOpen) relaxation.fix(column, 1);
      relaxation.step(Math.ceil(steps * ROUND.warmUp), gain);
      const averaged = relaxation.step(Math.ceil(steps * (1 - ROUND.warmUp)), gain);
      duals.multiplier = relaxation.multiplier;
      let capped = 0;
      for (let j = 0; j < costs.clients; j++)
        if (duals.values[j] === scales.caps[j] && duals.values[j] > 0) capped++;
      this.capped = capped / costs.clients;
      const memory = this.age++ > 0 ? ROUND.memory : 0;
      mean.multiplier = memory * mean.multiplier + (1 - memory) * averaged.multiplier;
      for (let j = 0; j < costs.clients; j++)
        mean.values[j] = memory * mean.values[j] + (1 - memory) * averaged.values[j];
      for (let column = 0; column < sites.length; column++) {
        candidates.y[sites[column]] = y[column];
        candidates.meanY[sites[column]] = averaged.y[column];
      }
      this.entries = entriesOf(lists);
      return sites;
    });
  }

  /** Descends from the plan, on the whole core. */
  descend(): void {
    this.search(Infinity, false, () => undefined);
  }

  /**
   * Searches among about so many `sites`. With `round` it also rounds the relaxation, several
   * times if blurred by `noise`, crosses that with the plan, and returns what this saved. It then perturbs for `work`.
   */
  improve({
    sites: count,
    noise,
    round,
    work,
  }: {
    sites: number;
    noise: number;
    round: boolean;
    work: number;
  }): number {
    const { candidates, random } = this.context;
    const wide = this.exact && (noise > 0 || candidates.fewBeside(this.plan.open));
    let saved = 0;
    this.search(count, wide, (search, { lists, sites, siting }) => {
      const y = new Float64Array(sites.length);
      for (let column = 0; column < y.length; column++) y[column] = candidates.meanY[sites[column]];
      const { workspace } = this.costs;
      const begun = workspace.work;
      for (let blur = noise; round; blur = random()) {
        workspace.scoped(() => {
          const own = search.save();
          roundSites(lists, y, this.mean.values, siting.k, blur, random, search.status);
          saved += own.cost - search.start().descend().cross(own).plan().cost;
        });
        round = noise > 0 && workspace.work - begun < ROUND.roundings * work;
      }
      // Changes are forced mostly where the relaxation disagrees with the plan.
      for (let column = 0; column < y.length; column++)
        y[column] = Math.min(
          1,
          Math.abs(y[column] - Math.sign(search.status[column])) + LEAST_APPEAL,
        );
      if (noise === 0) search.perturb(y, work);
      else search.wander(y, work, this.typical, this.mean.multiplier);
    });
    return saved;
  }

  /** Branch and bound on the living sites, in the caller's scope. Undefined if their lists are too large. */
  branching(best: Incumbent & { lowerBound: number }): Branching | undefined {
    const { costs, around, typical, mean } = this;
    const { candidates, siting, room, random } = this.context;
    const { first, third, ceiling } = around;
    const scales = clientScales(costs, around, mean.values, typical, ROUND.margin.wide);
    const { caps } = scales;
    const allPairs = costs.clients * candidates.alive.length <= BRANCHING.allPairs;
    // With sites held closed, the duals must be free to rise well beyond the plan's sites.
    for (let j = 0; j < caps.length; j++) {
      const free = allPairs && third[j] + costs.demand[j] > 0;
      caps[j] = free ? ceiling : Math.min(ceiling, Math.max(caps[j], 2 * third[j] - first[j]));
    }
    const columns = listSites(costs, siting, candidates.alive, caps, room, 1 / typical);
    if (!columns || entriesOf(columns.lists) > BRANCHING.entries) return undefined;
    const start = { ...mean, y: candidates.y, typical };
    const relaxation = branchableLists(costs, columns, start, scales, best, random);
    return new Branching(relaxation, best.lowerBound, best);
  }

  /** Looks for a plan that serves everyone, for about `work`. */
  serveEveryone(work: number): void {
    const { costs, plan } = this;
    this.consider(
      costs.workspace.scoped(() => {
        const penalties = costs.workspace.floats(costs.clients, this.around.ceiling);
        const { lists, sites, siting, columnsOf } = this.fit(Infinity, true, penalties);
        const search = new LocalSearch(
          costs,
          lists,
          siting,
          penalties,
          this.context.random,
          plan.cost,
        );
        return search
          .start(columnsOf(plan.open))
          .serveEveryone(work)
          .openSites()
          .map((column) => sites[column]);
      }),
    );
  }

  private search(
    count: number,
    wide: boolean,
    more: (search: LocalSearch, columns: Columns) => void,
  ): void {
    const { costs, plan } = this;
    const { workspace } = costs;
    const { first, third, ceiling } = this.around;
    const open = workspace.scoped(() => {
      const limits = workspace.take(Float64Array, costs.clients);
      const penalties = workspace.take(Float64Array, costs.clients);
      for (let j = 0; j < limits.length; j++) {
        // A little more, so that ties are listed. Off the list, a cautious guess keeps the search on it.
        limits[j] = Math.min(
          ceiling,
          Math.max(third[j], this.mean.values[j]) * (1 + 1e-9) + Number.MIN_VALUE * costs.demand[j],
        );
        const guess =
          2 * limits[j] -
          first[j] +
          (third[j] === first[j] && costs.demand[j] > 0 ? this.around.meanCost : 0);
        penalties[j] = Math.min(ceiling, Math.max(guess, this.setbacks[j]));
      }
      const columns = this.fit(count, wide, limits);
      const search = new LocalSearch(
        costs,
        columns.lists,
        columns.siting,
        penalties,
        this.context.random,
        plan.cost,
      );
      more(search.start(columns.columnsOf(plan.open)).descend(), columns);
      return search.openSites().map((column) => columns.sites[column]);
    });
    if (open.length > 0) this.consider(open);
  }

  /** Lists the best `count` sites of the core, or as many as fit. */
  private fit(count: number, wide: boolean, limits: Float64Array, rowScale?: number): Columns {
    const { costs, plan } = this;
    const { siting, candidates, room } = this.context;
    for (;;) {
      const sites = candidates.best(plan.open, Math.min(count, this.coreLimit), wide);
      const columns = listSites(costs, siting, sites, limits, room, rowScale);
      if (columns) {
        // Lists shrink as the duals settle, so more may fit next time.
        if (count >= this.coreLimit) this.coreLimit *= 1.1;
        return columns;
      }
      if (sites.length <= plan.open.length) throw new OutOfRoom();
      this.coreLimit = 0.8 * Math.min(sites.length, this.coreLimit);
    }
  }

  /** Undefined if the sites cost more than `limit`. */
  private survey(open: Uint32Array, limit: number): Surroundings | undefined {
    const { costs } = this;
    const { siting } = this.context;
    return costs.workspace.scoped(() => {
      const nearest = costs.nearest(open, 3);
      const plan = planFrom(siting, open, nearest);
      if (plan.cost > limit) {
        for (let j = 0; j < costs.clients; j++)
          this.setbacks[j] = Math.max(this.setbacks[j], plan.paid[j]);
        return undefined;
      }
      const { site, costs: rows } = this.nearest;
      for (const row of [1, 2]) rows[row].set(nearest.costs[row]);
      return surroundingsOf(costs, siting, copyInto({ site, paid: rows[0] }, plan), rows);
    });
  }
}
