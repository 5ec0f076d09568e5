// The outer loop of `kCenter`. Each radius is a set cover of the witnesses: a search for one lowers
// the radius from above, and a proof that there is none raises the bound from below.
import type { Random } from '@facloc/core/internal';
import { Bounds } from '../covering/bounds.js';
import { CENTER } from '../covering/budgets.js';
import { greedy } from '../covering/greedy.js';
import { Best, type Meter, type Model } from '../covering/model.js';
import type { Pace } from '../covering/pace.js';
import { Weighting } from '../covering/weighting.js';
import type { Plan, Plans } from './plans.js';
import type { Instance, Witnesses } from './witnesses.js';

export interface Setting extends Pace {
  plans: Plans;
  witnesses: Witnesses;
  candidates: number;
  keepOpen: Uint32Array;
  /** The sites that may open besides those. */
  free: number;
  /** The gap at which to stop. */
  gap: number;
  meter: Meter;
  random: Random;
}

/** A radius must be smaller by this share to count as smaller, whatever the kernels' rounding. */
const NOISE = 1e-9;

export class CenterSolver {
  /** The free sites at which the last search ended. */
  private current: number[];
  private weight = 1;
  /** The share of the radius by which the next search aims lower. */
  private stride: number = CENTER.stride.first;
  /** The least radius at which the relaxation gave no proof, and how many witnesses it had. */
  private unproven = { radius: Infinity, witnesses: 0 };
  private bounding = 0;

  constructor(
    private readonly setting: Setting,
    public best: Plan,
    public lowerBound: number,
  ) {
    this.current = this.freeSites();
  }

  get reached(): boolean {
    return this.lowerBound > this.justBelow || this.lowerBound >= this.best.radius;
  }

  /** Says whether the gap is proven. */
  solve(): boolean {
    const { meter, witnesses, free, budget, announce } = this.setting;
    const begun = meter.work;
    for (let work = CENTER.perSite * (free + CENTER.extraSites); !this.reached;) {
      const left = budget() - meter.work;
      if (left <= 0 || witnesses.pairs > CENTER.pairs) break;
      announce('searching');
      const { radius } = this.best;
      const aim = Math.min(
        this.justBelow,
        Math.max((radius + this.lowerBound) / 2, radius * (1 - this.stride)),
      );
      const found = this.search(aim, Math.min(work, left));
      if (!found) {
        if (this.stride > 0) this.current = this.freeSites();
        else this.branch(CENTER.branching * Math.min(work, left));
        this.stride = this.stride > CENTER.stride.least ? this.stride / 2 : 0;
        work *= CENTER.growth;
      }
      while (
        this.bounding <
          CENTER.bounding *
            (meter.work - begun) *
            Number(!found || left < CENTER.late * budget()) &&
        this.bisect()
      );
    }
    return this.reached;
  }

  /** The greatest radius that is still worth a search. */
  private get justBelow(): number {
    return Math.min(Number.MAX_VALUE, this.best.radius * (1 - Math.max(NOISE, this.setting.gap)));
  }

  private freeSites(): number[] {
    const kept = new Set(this.setting.keepOpen);
    return [...this.best.open].filter((site) => !kept.has(site));
  }

  /** Says whether it found a better plan within the radius. Each set of witnesses gets `work`, or a share if it extends the last. */
  private search(radius: number, work: number): boolean {
    const { witnesses, meter, free, budget } = this.setting;
    const before = this.best;
    let last: Instance | undefined;
    while (meter.work < budget() && witnesses.pairs <= CENTER.pairs) {
      const instance = this.instanceAt(radius, last);
      if (!instance) return false;
      const { sites, members } = instance;
      const model = this.modelOf(instance);
      members.forEach(({ weight }, j) => (model.weights[j] = weight));
      const open = new Set(this.current);
      const search = new Weighting(
        model,
        [...sites.keys()].filter((set) => open.has(sites[set])),
      );
      const covers = search.search(free, meter.work + (last ? CENTER.repair * work : work));
      members.forEach((member, j) => (member.weight = model.weights[j]));
      this.weight = Math.ceil(model.weights.reduce((a, b) => a + b, 0) / members.length) || 1;
      this.current = search.open.map((set) => sites[set]);
      if (!covers && !last) return false;
      if (covers && this.adopt(radius) === 0) break;
      last = covers && this.setting.candidates >= CENTER.manySites ? instance : undefined;
    }
    return this.best !== before;
  }

  /** Evaluates the current sites, and returns how many clients beyond the radius became witnesses. */
  private adopt(radius: number): number {
    const { plans, witnesses, keepOpen } = this.setting;
    const plan = plans.evaluate(Uint32Array.from([...keepOpen, ...this.current]));
    if (plan.radius < this.best.radius) this.best = plan;
    return plans.beyond(plan, radius).filter((j) => witnesses.add(j, this.best.radius, this.weight))
      .length;
  }

  /** One step of a bisection for the greatest radius that the relaxation rules out. False if there is no step left. */
  private bisect(): boolean {
    const { witnesses, meter, announce, budget } = this.setting;
    if (witnesses.size > CENTER.renewal * this.unproven.witnesses)
      this.unproven = { radius: Infinity, witnesses: witnesses.size };
    const top = Math.min(this.unproven.radius, this.best.radius);
    const low = this.lowerBound;
    if (
      this.reached ||
      top === Infinity ||
      top - low <= CENTER.resolution * (this.best.radius - low)
    )
      return false;
    const before = meter.work;
    announce('bounding');
    const radius = Math.min(
      this.justBelow,
      low + (low < top / 2 ? CENTER.farSplit : 0.5) * (top - low),
    );
    this.refute(radius, (bounds) =>
      bounds.relax(before + CENTER.boundingStep * CENTER.bounding * budget(), CENTER.progress),
    );
    if (this.lowerBound <= radius) this.unproven.radius = radius;
    this.bounding += meter.work - before;
    return true;
  }

  /** Tries to settle whether any better plan covers the witnesses. */
  private branch(work: number): void {
    const { meter, announce } = this.setting;
    if (this.unproven.radius < (1 - CENTER.branchingGap) * this.best.radius) return;
    announce('branching');
    const until = meter.work + work;
    this.refute(this.justBelow, (bounds) => {
      bounds.relax(until, CENTER.branchingProgress);
      bounds.branch(until);
    });
  }

  /** Raises the bound past the radius if `prove` shows that the free sites are too few. */
  private refute(radius: number, prove: (bounds: Bounds) => void): void {
    const { free } = this.setting;
    const instance = this.instanceAt(radius);
    if (!instance) return;
    const model = this.modelOf(instance);
    const best = new Best(model, (cost) => (cost > free ? cost : 0));
    best.consider(greedy(model));
    // Only whether they are enough matters, so any greater number counts as one more.
    best.cost = Math.min(best.cost, free + 1);
    if (!best.reached) prove(new Bounds(model, best));
    if (best.lowerBound > free) this.exclude(radius);
    if (best.cost > free) return;
    this.current = Array.from(best.open, (set) => instance.sites[set]);
    this.adopt(radius);
  }

  private instanceAt(radius: number, last?: Instance): Instance | undefined {
    const instance = this.setting.witnesses.at(radius, this.current, last);
    if (!instance) this.exclude(radius);
    return instance;
  }

  private exclude(radius: number): void {
    const next = Math.min(this.best.radius, this.setting.witnesses.next(radius));
    this.lowerBound = Math.max(this.lowerBound, next);
  }

  private modelOf({ sets }: Instance): Model {
    const { meter, random } = this.setting;
    const ones = (length: number): Float64Array => new Float64Array(length).fill(1);
    return {
      sets,
      weights: ones(sets.clients),
      openingCosts: ones(sets.count),
      k: undefined,
      allowed: 0,
      meter,
      random,
    };
  }
}
