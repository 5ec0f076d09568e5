// The ways from a set of sites to a plan, and from a plan to a better one.
import type { Best } from './best.js';
import { ANNEALING, TREE } from './budgets.js';
import { crossPackings } from './crossover.js';

import { findFlows, type Flows, type Guess } from './flows.js';
import type { Model } from './model.js';
import { pack, type Schedule } from './packing.js';
import { Relocation } from './relocation.js';
import { mended } from './start.js';

/** Each try to mend a set of sites adds or swaps a few. */
const MENDINGS = 20;

/** A set of sites: a bound on what it costs, the least that it was seen to cost, and the sweeps of its last packing. */
interface Tried {
  open: Uint32Array;
  floor: number;
  /** Whether `floor` is certain, or rests on short rows. */
  exact: boolean;
  cost: number;
  sweeps: number;
}

export class Plans {
  readonly guess: Guess;
  /** Sites that the relaxation favours, to which those of a packing may move, and the limits of their pairs. */
  favoured: { sites: Uint32Array; limits: Float64Array } | undefined;
  private readonly tried = new Map<string, Tried>();
  private readonly relocation: Relocation;
  private work = 0;

  constructor(
    private readonly model: Model,
    private readonly best: Best,
  ) {
    this.guess = { prices: new Float64Array(model.capacity.length) };
    this.relocation = new Relocation(model, best, this.guess.prices);
  }

  /** Whether plans have had less than their share of the work. */
  get hungry(): boolean {
    return this.work < TREE.plans * this.model.costs.workspace.ownWork;
  }

  /** Evaluates a set of sites, unless it has been. Returns what is known of its least cost, which is certain with `exact`. */
  consider(open: Uint32Array, exact: boolean, floor = 0): number {
    const known = this.tried.get(open.join());
    if (known && (known.exact || !exact)) return (known.floor = Math.max(known.floor, floor));
    return this.counted(() => {
      const flows = findFlows(this.model, open, this.guess, exact);
      const cost = 'cost' in flows && flows.cost < this.best.cost ? this.finish(flows) : Infinity;
      floor = Math.max(
        floor,
        'cost' in flows ? flows.cost * (1 - 1e-11) : flows.proven ? Infinity : 0,
      );
      this.tried.set(open.join(), { open, floor, exact, cost, sweeps: ANNEALING.sweeps });
      return floor;
    });
  }

  /** Mends a set of sites until all can be served. For some turns, it then moves each site to the middle of its clients and serves them anew. */
  relocate(open: Uint32Array, turns: number): Flows | undefined {
    return this.planFrom(open, (flows) => this.relocation.settle(flows, turns));
  }

  /** The same to its end, and while `going` it also exchanges sites between regions. */
  improve(open: Uint32Array, going: () => boolean): void {
    this.planFrom(open, (flows) => this.relocation.improve(flows, going));
  }

  /** Packs again, and for twice as long, the set of sites that promises most for the work. */
  repack(): void {
    const { cost, lowerBound, cutoff, plan } = this.best;
    // A set is put off by the square of how far it was behind, beside the gap.
    const behind = (tried: Tried): number =>
      plan ? Math.min(tried.cost - cost, 0.02 * cost) + 0.3 * (cost - lowerBound) : 1;
    const delay = (tried: Tried): number => tried.sweeps * behind(tried) ** 2;
    let chosen: Tried | undefined;
    for (const tried of this.tried.values())
      if (tried.floor < cutoff && (!chosen || delay(tried) < delay(chosen))) chosen = tried;
    this.counted(() => {
      this.model.costs.workspace.charge(50 * this.tried.size + 1e6);
      const flows = chosen && findFlows(this.model, chosen.open, this.guess, false);
      if (!chosen || !flows || !('cost' in flows)) return;
      const heat = ANNEALING.hottest ** this.model.random();
      chosen.cost = Math.min(
        chosen.cost,
        this.finish(flows, { sweeps: (chosen.sweeps *= 2), heat }),
      );
    });
  }

  /** Anneals the best plan anew, up to `hottest` times as hot as usual, and keeps what that improves. */
  reheat(hottest: number): void {
    const { plan } = this.best;
    if (!plan) return this.repack();
    this.counted(() => {
      const flows = findFlows(this.model, plan.open, this.guess, false);
      const heat = ANNEALING.reheat * hottest ** this.model.random();
      if ('cost' in flows) this.finish(flows, { sweeps: ANNEALING.sweeps, heat, from: plan.site });
    });
  }

  private planFrom(open: Uint32Array, move: (flows: Flows) => Flows): Flows | undefined {
    const { model, guess, best } = this;
    return this.counted(() => {
      let first = findFlows(model, open, guess, false);
      for (let turn = 0; !('cost' in first) && turn < MENDINGS; turn++)
        first = findFlows(model, (open = mended(model, open, first)), guess, false);
      if (!('cost' in first)) return undefined;
      const flows = move(first);
      const sweeps = Math.min(
        ANNEALING.sweeps,
        this.work === 0 ? ANNEALING.firstVisits / model.clients : Infinity,
      );
      const cost = flows.cost < best.cost ? this.finish(flows, { sweeps, heat: 1 }) : Infinity;
      if (!best.plan)
        this.tried.set(flows.open.join(), {
          open: flows.open,
          floor: 0,
          exact: false,
          cost,
          sweeps: ANNEALING.sweeps,
        });
      return flows;
    });
  }

  /** Makes a plan of the flows, and returns its cost. */
  private finish(flows: Flows, schedule: Schedule = { sweeps: ANNEALING.sweeps, heat: 1 }): number {
    const { model, favoured, best } = this;
    const isOpen = new Set(flows.open);
    const sites = favoured?.sites.filter((site) => !isOpen.has(site));
    const spare = favoured &&
      sites && {
        ...favoured,
        sites,
        prices: Float64Array.from(sites, (site) => this.guess.prices[site]),
      };
    const plan =
      model.whole && (flows.shares.size > 0 || schedule.from)
        ? pack(model, flows, { ...schedule, spare })
        : flows;
    if (!plan) return Infinity;
    if (!best.plan || !model.whole) best.take(plan);
    else
      best.take(
        plan.cost < best.cost
          ? crossPackings(model, plan, best.plan)
          : crossPackings(model, best.plan, plan),
      );
    return plan.cost;
  }

  private counted<R>(job: () => R): R {
    const { workspace } = this.model.costs;
    const before = workspace.ownWork;
    const result = job();
    this.work += workspace.ownWork - before;
    return result;
  }
}
