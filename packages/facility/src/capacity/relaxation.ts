// The Lagrangian relaxation under capacities. With a dual value for each client, every site fills
// its knapsack with the clients that contribute most. The bound is the sum of the duals, plus the
// opening costs less the knapsacks of the best choice of sites.
// The volume algorithm raises it.
import { CLOSED, OPEN, type Knapsacks, type Pairs, type Sizes } from '@facloc/core/internal';
import { roundingMargin } from '../bounds/lagrangian.js';
import { VOLUME } from './budgets.js';
import { FREE, SiteChoice, knapsacksFor } from './choice.js';
import type { Model } from './model.js';
import { blend, moveDuals, squaredLength, type Iterate } from './volume.js';

export class Relaxation {
  /** For each column: `CLOSED`, `OPEN` or `FREE`. */
  held: Uint8Array;
  /** By column. */
  readonly y: Float64Array;
  readonly choice: SiteChoice;
  readonly knapsacks: Knapsacks;
  /** The bound at the best duals. */
  bound = -Infinity;
  /** The steps since all columns were looked at, and how many may pass. */
  private stale = 0;
  private patience: number = VOLUME.active.steps;
  /** The best duals that have been evaluated on all columns. */
  private readonly checked: { duals: Float64Array; bound: number };
  private readonly sizes: Sizes;
  private readonly trial: Float64Array;
  private readonly gradient: Float64Array;
  private readonly scales: Float64Array;
  private readonly ids: Uint32Array;

  /** `pairs` has a line for each of `sites`, with every pair below its client's cap. `whole` asks for 0-1 knapsacks. */
  constructor(
    private readonly model: Model,
    readonly sites: Uint32Array,
    readonly pairs: Pairs,
    readonly caps: Float64Array,
    readonly iterate: Iterate,
    private readonly whole: boolean,
  ) {
    const { workspace } = model.costs;
    const kept = new Set(model.keepOpen);
    const capacity = workspace.copy(
      Float64Array,
      Array.from(sites, (site) => model.capacity[site]),
    );
    this.held = Uint8Array.from(sites, (site) => (kept.has(site) ? OPEN : FREE));
    this.y = new Float64Array(sites.length);
    this.sizes = { load: model.load, capacity };
    this.knapsacks = knapsacksFor(workspace, pairs);
    this.choice = new SiteChoice(
      model,
      capacity,
      Float64Array.from(sites, (site) => model.openingCosts[site]),
    );
    this.trial = workspace.floats(model.clients);
    this.checked = { duals: new Float64Array(model.clients), bound: -Infinity };
    this.gradient = new Float64Array(model.clients);
    this.scales = new Float64Array(model.clients);
    this.ids = workspace.words(sites.length);
  }

  /** Takes steps towards a bound of `target`, unless it passes `enough` first. Afterwards the knapsacks and the choice are those of the best duals. */
  run(steps: number, target: number, enough = Infinity): number {
    const { iterate, trial, gradient, scales, caps, y, choice } = this;
    const { duals } = iterate;
    const { workspace, clock } = this.model.costs;
    const clients = duals.length;
    let best = this.evaluateBest();
    if (best >= enough || steps === 0) return best;
    const total = this.rescale();
    let count = this.activeColumns();
    this.checked.bound = -Infinity;
    this.keepOrUndo(best);
    for (let step = 0, failures = 0; step < steps && best < enough; step++) {
      clock.heed(workspace.work);
      if (++this.stale > this.patience && count < y.length) {
        const seeming = best;
        best = this.evaluateBest();
        count = this.activeColumns();
        const misled = seeming - best > VOLUME.active.drift * total;
        this.patience = misled ? VOLUME.active.steps : 2 * this.patience;
        this.stale = 0;
        best = this.keepOrUndo(best);
      }
      const norm = squaredLength(iterate, scales, caps);
      const size = Math.max(Math.abs(best), VOLUME.floor * total);
      const aim = Math.max(
        Math.min(target - best, VOLUME.aim.most * size),
        VOLUME.aim.least * size,
      );
      const length = norm > 0 ? (iterate.stride * aim) / norm : 0;
      moveDuals(iterate, scales, caps, length, trial);
      const bound = this.evaluate(count);
      this.findGradient();

      const { weight, agrees } = blend(iterate, scales, caps, trial, gradient);
      for (let column = 0; column < y.length; column++) y[column] *= 1 - weight;
      for (const column of choice.chosen) y[column] += weight;
      if (bound > best) {
        best = bound;
        duals.set(trial);
        failures = 0;
        if (agrees)
          iterate.stride = Math.min(VOLUME.stride.most, iterate.stride * VOLUME.stride.growth);
      } else if (++failures % VOLUME.stride.patience === 0)
        iterate.stride = Math.max(VOLUME.stride.least, iterate.stride * VOLUME.stride.shrink);
      workspace.charge(14 * clients + y.length + 1000);
    }
    best = this.evaluateBest();
    return this.keepOrUndo(best) > best ? this.evaluateBest() : best;
  }

  /** Starts from duals of any scale, by trying multiples of them. Subgradients are slow to find such a common factor. */
  start(): void {
    const { trial, caps, held } = this;
    const { duals } = this.iterate;
    let best = this.evaluateBest();
    for (let turn = 0, failures = 0, step = -0.3; turn < 20 && failures < 5; turn++) {
      for (let j = 0; j < duals.length; j++) trial[j] = Math.min(caps[j], duals[j] * (1 + step));
      const bound = this.evaluate(held.length);
      if (bound > best) duals.set(trial);
      else step /= ++failures % 2 ? -1 : 3;
      best = Math.max(best, bound);
    }
    this.evaluateBest();
    this.findGradient();
    this.iterate.direction.set(this.gradient);
    this.y.fill(0);
    for (const column of this.choice.chosen) this.y[column] = 1;
  }

  /** The sites that are partly open, and the `count` of the least reduced cost. */
  favoured(count: number): Uint32Array {
    const limit = this.choice.reducedCostAt(count);
    return this.sites.filter(
      (_, column) => this.y[column] > VOLUME.trace || this.choice.reduced[column] <= limit,
    );
  }

  /** Visits the clients in a column's knapsack. */
  eachPick(column: number, visit: (client: number, share: number) => void): void {
    const { picks, pickCounts, lastShares } = this.knapsacks;
    const first = this.pairs.start[column];
    const end = first + pickCounts[column];
    for (let at = first; at < end; at++)
      visit(this.pairs.index[picks[at]], at + 1 < end ? 1 : lastShares[column]);
  }

  /** The columns that the steps leave out may come to matter. If they show that the `bound` has fallen, it goes back and takes shorter steps. */
  private keepOrUndo(bound: number): number {
    const { checked, iterate } = this;
    if (bound >= checked.bound) {
      checked.duals.set(iterate.duals);
      return (checked.bound = bound);
    }
    iterate.duals.set(checked.duals);
    iterate.stride *= VOLUME.stride.shrink;
    return checked.bound;
  }

  private evaluateBest(): number {
    const { held, ids, caps, trial } = this;
    const { duals } = this.iterate;
    for (let j = 0; j < duals.length; j++) trial[j] = duals[j] = Math.min(duals[j], caps[j]);
    let count = 0;
    for (let column = 0; column < held.length; column++)
      if (held[column] !== CLOSED) ids[count++] = column;
    return (this.bound = this.evaluate(count));
  }

  /** The bound at the trial duals, on the first `count` of `ids`. */
  private evaluate(count: number): number {
    const { pairs, sizes, knapsacks, ids, trial } = this;
    const { workspace } = this.model.costs;
    const blocks =
      Math.min(
        16,
        Math.ceil((pairs.index.length * count) / this.sites.length / VOLUME.blockEntries),
      ) || 1;
    workspace.eachBlock('packSites', blocks, {
      ...{ pairs, sizes, knapsacks, ids, count, duals: trial, scratch: workspace.scratch },
      ...{ size: Math.ceil(count / blocks), whole: Number(this.whole) },
    });
    let sum = 0;
    for (let j = 0; j < trial.length; j++) sum += trial[j];
    const { value, magnitude } = this.choice.choose(
      ids.subarray(0, count),
      this.held,
      knapsacks.values,
    );
    return sum + value - roundingMargin(16 * trial.length) * (sum + magnitude);
  }

  private findGradient(): void {
    const { gradient } = this;
    const { start, index } = this.pairs;
    const { picks, pickCounts, lastShares } = this.knapsacks;
    gradient.fill(1);
    for (const column of this.choice.chosen) {
      const end = start[column] + pickCounts[column];
      for (let at = start[column]; at < end; at++)
        gradient[index[picks[at]]] -= at + 1 < end ? 1 : lastShares[column];
    }
  }

  /** A dual moves in proportion to its size. One of 0 must be able to start. */
  private rescale(): number {
    const { duals } = this.iterate;
    const mean = duals.reduce((sum, dual) => sum + dual) / duals.length;
    for (let j = 0; j < duals.length; j++) this.scales[j] = duals[j] + VOLUME.floor * mean;
    return mean * duals.length;
  }

  /** Moves the columns that have a chance of being chosen to the front of `ids`, and counts them. */
  private activeColumns(): number {
    const { held, ids, y, choice } = this;
    const chosen = new Set(choice.chosen);
    const limit = choice.reducedCostAt(
      VOLUME.active.perSite * choice.chosen.filter((column) => held[column] === FREE).length +
        VOLUME.active.least,
    );
    let count = 0;
    for (let column = 0; column < held.length; column++)
      if (
        chosen.has(column) ||
        (held[column] === FREE && (y[column] > VOLUME.trace || choice.reduced[column] <= limit))
      )
        ids[count++] = column;
    return count;
  }
}
