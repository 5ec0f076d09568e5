// Solves the linear relaxation of a covering problem by the primal-dual iteration of Chambolle and
// Pock. A client contributes its whole dual to each site that covers it. No dual exceeds what leaving
// the client out costs: its weight with k, and its weight times a multiplier where a share is enough.
import { identityOrder } from '@facloc/core/internal';
import type { Branchable, Incumbent } from '../bounds/branching.js';
import { roundingMargin, type Duals } from '../bounds/lagrangian.js';
import { sumOf } from '../problem/sums.js';
import { RELAXATION } from './budgets.js';
import { greedy } from './greedy.js';
import type { Model } from './model.js';
import { coverCounts, runningTotals, spreadOver, sumOver, type Sets } from './sets.js';

/** The multiplier is that of the k constraint, or of the share. */
export type Solution = Duals & { y: Float64Array };

export class Relaxation implements Branchable {
  readonly sites: Uint32Array;
  readonly siting: Branchable['siting'];
  readonly state: Solution;

  private readonly held: Int8Array;
  /** The step of each client's dual, which is a share of its size. */
  private readonly scales: Float64Array;
  private readonly totals: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly incumbent: Incumbent & { open: Uint32Array },
    private readonly steps: number = RELAXATION.steps,
  ) {
    const { sets, weights, openingCosts, k, allowed } = model;
    this.sites = identityOrder(sets.count);
    this.siting = { openingCosts, k, keepOpen: new Uint32Array(0) };
    this.held = new Int8Array(sets.count).fill(-1);
    this.totals = new Float64Array(sets.clients + 1);
    const y = new Float64Array(sets.count);
    for (const set of incumbent.open) y[set] = 1;
    const values = startingDuals(model, incumbent.open);
    const multiplier = allowed > 0 && k === undefined ? (2 * sumOf(values)) / sumOf(weights) : 0;
    const rate = RELAXATION.rate[k === undefined ? 'cheapest' : 'maximal'];
    this.scales = values.map((value) => rate * value);
    this.state = { values, y, multiplier };
  }

  fix(site: number, y: number | undefined): void {
    this.held[site] = y ?? -1;
    if (y !== undefined) this.state.y[site] = y;
  }

  step(): Solution {
    const { model, state, scales, totals, steps, held } = this;
    const { sets, weights, openingCosts, k, allowed, meter } = model;
    const { values, y } = state;
    const core = this.core();
    const rates = this.siteRates(core);
    const moved = new Float64Array(core.length);
    const cover = new Float64Array(sets.clients + 1);
    const mean = {
      values: new Float64Array(values.length),
      y: new Float64Array(y.length),
      multiplier: 0,
    };
    let wanted = k ?? 0;
    for (let set = 0; set < y.length; set++) if (held[set] === 1) wanted -= mean.y[set] = 1;
    const fixed = coverCounts(
      sets,
      this.sites.filter((set) => held[set] === 1),
    );
    const runs = core.reduce((sum, set) => sum + sets.start[set + 1] - sets.start[set], 0);

    for (let step = 0; step < steps; step++) {
      runningTotals(values, totals);
      for (let at = 0; at < core.length; at++) {
        const set = core[at];
        moved[at] = y[set] + rates[at] * (sumOver(sets, set, totals) - openingCosts[set]);
      }
      if (k !== undefined) state.multiplier = shiftTo(wanted, moved, rates, 1, state.multiplier);
      const charge = k === undefined ? 0 : state.multiplier;
      cover.fill(0);
      for (let at = 0; at < core.length; at++) {
        const set = core[at];
        const next = Math.min(1, Math.max(0, moved[at] - rates[at] * charge));
        if (next + y[set] > 0) spreadOver(sets, set, 2 * next - y[set], cover);
        mean.y[set] += (y[set] = next) / steps;
      }
      for (let j = 0, covered = 0; j < values.length; j++) {
        covered += cover[j];
        values[j] = Math.max(0, values[j] + scales[j] * (1 - covered - fixed[j]));
      }
      if (k === undefined && allowed > 0) state.multiplier = this.priceOfWeight();
      const cap = k !== undefined ? 1 : allowed > 0 ? state.multiplier : Infinity;
      for (let j = 0; j < values.length; j++)
        mean.values[j] += (values[j] = Math.min(values[j], cap * weights[j])) / steps;
      mean.multiplier += state.multiplier / steps;
      meter.spend(3 * runs + 20 * core.length + 8 * values.length + 300);
    }
    return mean;
  }

  price({ values, multiplier }: Duals, sums: Float64Array): [total: number, refund: number] {
    const { sets, weights, k, allowed, meter } = this.model;
    const cap = k !== undefined ? 1 : allowed > 0 ? multiplier : Infinity;
    for (let j = 0; j < values.length; j++) values[j] = Math.min(values[j], cap * weights[j]);
    sumsOf(sets, values, sums);
    meter.spend(2 * sets.runs.length + 100 * sets.count + 10 * values.length);
    return [sumOf(values), k === undefined ? multiplier * allowed : 0];
  }

  round({ y }: Solution): void {
    this.incumbent.consider(greedy(this.model, y));
  }

  /** The sites that are partly open, or whose contributions come close to their cost. Only they take steps. */
  private core(): Uint32Array {
    const { sets, openingCosts, k, meter } = this.model;
    const { values, y, multiplier } = this.state;
    const totals = runningTotals(values, this.totals);
    const charge = k === undefined ? 0 : multiplier;
    meter.spend(sets.runs.length + 30 * sets.count + 30 * sets.clients);
    return this.sites.filter(
      (set) =>
        this.held[set] < 0 &&
        (y[set] > 0 ||
          sumOver(sets, set, totals) >= RELAXATION.close * (openingCosts[set] + charge)),
    );
  }

  /** A site's step is short where its clients take long ones and have many other sites that move. */
  private siteRates(core: Uint32Array): Float64Array {
    const { sets } = this.model;
    const moving = coverCounts(sets, core);
    const totals = runningTotals(moving.map((count, j) => this.scales[j] * count));
    const least = 1e-15 * totals[sets.clients];
    return Float64Array.from(core, (set) => RELAXATION.gain / (least + sumOver(sets, set, totals)));
  }

  /** The multiplier at which the duals that it holds back stand for just the weight that may stay uncovered. */
  private priceOfWeight(): number {
    const { weights, allowed, meter } = this.model;
    const shares = this.scales.map((scale, j) => weights[j] / scale);
    const excess = shares.map((share, j) => share * this.state.values[j]);
    const slopes = shares.map((share, j) => share * weights[j]);
    meter.spend(60 * weights.length);
    return Math.max(0, shiftTo(allowed, excess, slopes, Infinity, this.state.multiplier));
  }
}

/** Writes at least the sum of the values in each set. */
export function sumsOf(sets: Sets, values: Float64Array, sums: Float64Array): void {
  const totals = runningTotals(values);
  const sizes = runningTotals(values.map(Math.sign));
  // Each client of a set may have lost one rounding of the running total.
  const lost = totals[values.length] * 2 ** -52;
  for (let set = 0; set < sets.count; set++)
    sums[set] = sumOver(sets, set, totals) + lost * sumOver(sets, set, sizes);
}

/** The Lagrangian bound, from what `price` gave for all sites. `threshold` is what the k-th best of them got. */
export function lagrangianBound(
  { openingCosts, k }: Pick<Model, 'openingCosts' | 'k'>,
  [total, refund]: [number, number],
  sums: Float64Array,
  clients: number,
): { bound: number; threshold: number } {
  const best =
    k === undefined
      ? sums.map((sum, set) => Math.max(0, sum - openingCosts[set]))
      : sums.slice().sort().subarray(-k);
  const gain = sumOf(best);
  const bound = total - refund - gain - roundingMargin(clients) * (total + refund + gain);
  return { bound, threshold: k === undefined ? 0 : best[0] };
}

/** With k, half of each weight. Without, the clients of each open site share its cost. */
function startingDuals(
  { sets, weights, openingCosts, k, allowed }: Model,
  open: Uint32Array,
): Float64Array {
  if (k !== undefined) return weights.map((weight) => weight / 2);
  const sizes = allowed > 0 ? weights : weights.map(() => 1);
  const totals = runningTotals(sizes);
  const steps = new Float64Array(sets.clients + 1);
  for (const set of open)
    spreadOver(sets, set, openingCosts[set] / (sumOver(sets, set, totals) || Infinity), steps);
  const counts = coverCounts(sets, open);
  const rates = runningTotals(steps).subarray(1, -1);
  const usual = (open.reduce((sum, set) => sum + openingCosts[set], 0) || 1) / totals[sets.clients];
  return sizes.map(
    (size, j) =>
      size *
      (allowed > 0 || counts[j] === 0 ? usual : Math.max(1e-3 * usual, rates[j] / counts[j])),
  );
}

/** Newton's method needs two or three turns from the last step's answer, and bisection guards it. */
const TURNS = 30;

/** The shift at which the values, each lowered by its rate times the shift and held from 0 to `most`, add up to `wanted`. */
function shiftTo(
  wanted: number,
  values: Float64Array,
  rates: Float64Array,
  most: number,
  guess: number,
): number {
  let [low, high] = [-Infinity, Infinity];
  let shift = guess;
  for (let turn = 0; turn < TURNS && values.length > 0; turn++) {
    let sum = 0;
    let slope = 0;
    for (let at = 0; at < values.length; at++) {
      const value = values[at] - rates[at] * shift;
      if (value <= 0) continue;
      sum += Math.min(most, value);
      if (value < most) slope += rates[at];
    }
    if (Math.abs(sum - wanted) <= 1e-6 * wanted) break;
    if (sum > wanted) low = shift;
    else high = shift;
    shift += (sum - wanted) / (slope || sumOf(rates) / 4 ** turn);
    if (!(shift > low && shift < high)) shift = (low + high) / 2;
    // A site that is not wanted can stay closed, so no multiplier is negative.
    if (!(shift > 0)) {
      if (high <= 0) return 0;
      shift = 0;
    }
  }
  return shift;
}
