// Branch and bound on the few sites that elimination has left. It always splits the node with the
// lowest bound, so the bound of the whole problem rises even if it is not given time to finish.
import { CLOSED, OPEN } from '@facloc/core/internal';
import type { Siting } from '../problem/plan.js';
import { BRANCHING } from '../solver/budgets.js';
import { roundingMargin, type Duals } from './lagrangian.js';

const FREE = 2;

/** The plans in which some sites are held open or closed, and where their relaxation starts. */
interface Node extends Duals {
  bound: number;
  held: Uint8Array;
  y: Float64Array;
}

/** What the branching needs to know of the best plan. */
export interface Incumbent {
  readonly cost: number;
  /** A bound from which on plans are not worth looking for. */
  readonly cutoff: number;
  consider(open: Uint32Array): void;
}

/** A linear relaxation over some sites, which it numbers from 0. */
export interface Branchable {
  /** The candidate of each of them. */
  readonly sites: Uint32Array;
  readonly siting: Omit<Siting, 'penalty'>;
  /** Where its iteration stands. */
  readonly state: Duals & { y: Float64Array };
  /** Holds a site at 0 or 1, or frees it again. */
  fix(site: number, y: number | undefined): void;
  /** Takes some steps, and returns their mean. */
  step(): Duals & { y: Float64Array };
  /** Writes the contributions to each site. Returns the sum of the duals, and what must be taken off that. */
  price(duals: Duals, sums: Float64Array): [total: number, refund: number];
  /** Offers the incumbent a plan near this solution. */
  round(mean: Duals & { y: Float64Array }): void;
}

export class Branching {
  /** By falling bound. */
  private readonly nodes: Node[] = [];
  /** The lowest bound of any part that was given up. */
  private pruned = Infinity;
  private visited = 0;
  private readonly sums: Float64Array;

  /** It starts where the relaxation stands, with a `bound` that is known. */
  constructor(
    private readonly relaxation: Branchable,
    bound: number,
    private readonly incumbent: Incumbent,
  ) {
    const { sites, siting } = relaxation;
    this.sums = new Float64Array(sites.length);
    const held = new Uint8Array(sites.length).fill(FREE);
    for (const column of siting.keepOpen) held[column] = OPEN;
    this.nodes.push({ ...this.snapshot(), bound, held });
  }

  /** Holds for every plan among the sites of the relaxation. */
  get bound(): number {
    return Math.min(this.pruned, this.nodes.at(-1)?.bound ?? Infinity);
  }

  /** Whether there is nothing left to do, or no room to do it in. */
  get ended(): boolean {
    return (
      this.nodes.length === 0 ||
      this.nodes.length * (this.relaxation.state.values.length + this.sums.length) >
        BRANCHING.values
    );
  }

  /** Bounds the node with the lowest bound anew, and splits it unless that settles it. */
  advance(): void {
    const { nodes } = this;
    const node = nodes[nodes.length - 1];
    const children = node.bound < this.incumbent.cutoff ? this.visit(node) : [];
    nodes.pop();
    if (children.length === 0) this.pruned = Math.min(this.pruned, node.bound);
    let at = nodes.length;
    while (at > 0 && nodes[at - 1].bound < node.bound) at--;
    nodes.splice(at, 0, ...children);
  }

  private snapshot(): Duals & { y: Float64Array } {
    const { values, y, multiplier } = this.relaxation.state;
    return { values: values.slice(), y: y.slice(), multiplier };
  }

  private visit(node: Node): Node[] {
    const { relaxation, incumbent } = this;
    const { state, sites, siting } = relaxation;
    const held = node.held.slice();
    state.values.set(node.values);
    state.y.set(node.y);
    state.multiplier = node.multiplier;
    for (let turn = 0, last = -Infinity; ; turn++) {
      if (this.settle(held)) {
        // The one plan that is left costs at least as much as the best, once that has seen it.
        const open = sites.filter((_, column) => held[column] === OPEN);
        if (open.length === (siting.k ?? Math.max(1, open.length))) incumbent.consider(open);
        node.bound = Infinity;
        return [];
      }
      held.forEach((own, column) => relaxation.fix(column, own === FREE ? undefined : own));
      const mean = relaxation.step();
      const bound = this.boundAndHold(mean, held);
      node.bound = Math.max(node.bound, bound);
      if (node.bound >= incumbent.cutoff) return [];
      // The steps go on while they could reach the cutoff before long.
      const going =
        bound - last > BRANCHING.progress * (incumbent.cutoff - bound) && turn < BRANCHING.turns;
      last = bound;
      if (going || !held.includes(FREE)) continue;
      const column = this.mostFractional(mean.y, held);
      if (this.visited++ % BRANCHING.roundEvery === 0 || Math.abs(mean.y[column] - 0.5) > 0.4)
        relaxation.round(mean);
      const start = { ...this.snapshot(), bound: node.bound };
      return [CLOSED, OPEN].map((own) => ({ ...start, held: held.with(column, own) }));
    }
  }

  /** Holds the free sites if `k` leaves them no choice. True if none is free then. */
  private settle(held: Uint8Array): boolean {
    const { k } = this.relaxation.siting;
    const counts = [0, 0, 0];
    for (const state of held) counts[state]++;
    if (counts[FREE] === 0) return true;
    if (k === undefined || (counts[OPEN] < k && counts[OPEN] + counts[FREE] > k)) return false;
    held.forEach(
      (state, column) => state === FREE && (held[column] = counts[OPEN] < k ? OPEN : CLOSED),
    );
    return true;
  }

  /** The Lagrangian bound. It also holds each site whose reduced cost rules out one of its states. */
  private boundAndHold(duals: Duals, held: Uint8Array): number {
    const { sums, relaxation } = this;
    const { openingCosts, k } = relaxation.siting;
    const [total, refund] = relaxation.price(duals, sums);
    const reduced = sums.map((sum, column) => openingCosts[column] - sum);
    // With k, the cheapest free sites open, and a change swaps with the last one in or the first one out.
    const free = reduced.filter((_, column) => held[column] === FREE).sort();
    const wanted = k === undefined ? 0 : k - held.filter((state) => state === OPEN).length;
    const [lastIn, firstOut] = k === undefined ? [0, 0] : [free[wanted - 1], free[wanted]];
    let bound = total - refund;
    let magnitude = total + refund;
    const add = (value: number): void => {
      bound += value;
      magnitude += Math.abs(value);
    };
    reduced.forEach((value, column) => held[column] === OPEN && add(value));
    free.forEach((value, at) => (k === undefined ? value < 0 : at < wanted) && add(value));
    bound -= roundingMargin(duals.values.length) * (magnitude + Math.abs(firstOut));

    const { cutoff } = this.incumbent;
    for (let column = 0; column < held.length && bound < cutoff; column++) {
      const [ifOpen, ifClosed] = [
        bound + reduced[column] - lastIn,
        bound + firstOut - reduced[column],
      ];
      if (held[column] !== FREE || Math.max(ifOpen, ifClosed) < cutoff) continue;
      if (ifOpen >= cutoff && reduced[column] > lastIn) held[column] = CLOSED;
      else if (ifClosed >= cutoff && reduced[column] < firstOut) held[column] = OPEN;
      else continue;
      this.pruned = Math.min(this.pruned, held[column] === CLOSED ? ifOpen : ifClosed);
    }
    return bound;
  }

  /** Leans to sites with much at stake, since holding those moves the bound most. */
  private mostFractional(y: Float64Array, held: Uint8Array): number {
    const score = (column: number): number =>
      held[column] === FREE ? y[column] * (1 - y[column]) * this.sums[column] : -1;
    let best = 0;
    for (let column = 1; column < held.length; column++)
      if (score(column) > score(best)) best = column;
    return best;
  }
}
