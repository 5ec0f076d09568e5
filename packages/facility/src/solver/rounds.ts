// Sets the steps, the margins and the effort of each round from how the last ones went.
import type { Pricer, Pricing } from '../bounds/lagrangian.js';
import { CORE, ROUND, sitesFor } from './budgets.js';
import type { Context, Level } from './level.js';

/** What the first half of a round found. */
export interface Bounding {
  pricing: Pricing;
  /** Whether it priced every living site on the real clients, so that its bound is a true one. */
  complete: boolean;
  /** The work of the pricing, in all and for each pair of a client and a site. */
  work: number;
  workPerPair: number;
}

export class Rounds {
  /** The rounds so far on this level, and its best bound, which may hold only for a sample of sites. */
  count = 0;
  private bound = -Infinity;
  private lastBound = -Infinity;
  /** What the last round closed of the level's gap, and whether its bound hardly rose. */
  closed = 0;
  settled = false;
  private total = 0;
  private gain: number = ROUND.gain.first;
  private roundingPays = true;
  private relaxing = 0;
  private gapBefore = 1;

  constructor(
    private readonly context: Context,
    private readonly pricer: Pricer,
  ) {}

  beginLevel(): void {
    this.count = 0;
    this.bound = this.lastBound = -Infinity;
  }

  gapOf(level: Level): number {
    return Math.min(1, Math.max(0, 1 - this.bound / level.plan.cost));
  }

  /** Moves the duals, prices them, and renews the core. */
  raiseBound(level: Level): Bounding {
    const { candidates } = this.context;
    const { costs, plan } = level;
    const { workspace } = costs;
    const begun = workspace.ownWork;
    const core = level.relax(this.steps(level), this.margin(level), this.gain);
    this.relaxing = workspace.ownWork - begun;

    this.gapBefore = this.gapOf(level);
    const sampled = Math.min(
      CORE.sampled.perCell * costs.clients,
      CORE.sampled.perSite * plan.open.length,
    );
    const sites = !level.exact
      ? candidates.sample(sampled, this.total)
      : this.count === 0
        ? candidates.alive
        : candidates.pool;
    const complete = level.exact && sites === candidates.alive;
    // Beyond 1%, a coarser pricing would nominate the wrong sites.
    const tolerance = ROUND.tolerance.round * Math.min(0.01, Math.max(level.error, this.gapBefore));
    const pricing = this.pricer.price(costs, level.mean, sites, tolerance, complete);
    const work = workspace.ownWork - begun - this.relaxing;
    candidates.renew(pricing, core, sitesFor(CORE.added, plan.open.length));

    const { swing, shrink, least } = ROUND.gain;
    if (pricing.bound < this.lastBound - swing * (plan.cost - this.lastBound))
      this.gain = Math.max(least, this.gain * shrink);
    this.settled = pricing.bound - this.bound < ROUND.settled * (plan.cost - this.bound);
    this.lastBound = pricing.bound;
    this.bound = Math.max(this.bound, pricing.bound);
    return { pricing, complete, work, workPerPair: work / (costs.clients * sites.length) };
  }

  /** Searches for a better plan, unless the level is well within `target` already. */
  lowerCost(level: Level, target: number, workLeft: number): void {
    const { plan } = level;
    if (plan.unserved > 0) level.serveEveryone(level.costs.workspace.ownWork / 2);
    else if (this.gapOf(level) > target / 2) {
      const { rising, settled } = ROUND.perturbing;
      const saved = level.improve({
        sites: sitesFor(CORE.searched, plan.open.length),
        // While the relaxation still moves, each plain rounding is a new one.
        noise: this.count < 3 ? 0 : this.context.random(),
        round: level.exact || this.roundingPays,
        work: Math.max(
          rising * this.relaxing,
          this.settled ? Math.min(settled * this.relaxing, workLeft) : 0,
        ),
      });
      this.roundingPays = saved > ROUND.roundingPays * (plan.cost - this.bound);
    }
    this.closed = this.gapBefore - this.gapOf(level);
    this.count++;
    this.total++;
  }

  private steps({ stepWork }: Level): number {
    const { first, more, most, work } = ROUND.steps;
    return Math.min(
      most,
      Math.max(first + more * this.count, this.count > 0 ? work / stepWork : 0),
    );
  }

  private margin(level: Level): number {
    const { wide, newLevel, narrow, capped } = ROUND.margin;
    if (this.total < 2 || level.capped > capped) return wide;
    return this.count === 0 ? newLevel : narrow;
  }
}
