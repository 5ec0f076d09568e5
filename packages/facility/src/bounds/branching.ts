// Branch and bound on the few sites that elimination has left. It always splits the node with the
// lowest bound, so the bound of the whole problem rises even if it is not given time to finish.
import { CLOSED, OPEN, type Random } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import type { Columns } from '../lists/columns.js';
import { sumOf } from '../problem/plan.js';
import { LocalSearch } from '../search/local-search.js';
import { roundSites } from '../search/rounding.js';
import { BRANCHING } from '../solver/budgets.js';
import { roundingMargin, type Duals } from './lagrangian.js';
import { Relaxation, type ClientScales } from './relaxation.js';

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

export class Branching {
  /** By falling bound. */
  private readonly nodes: Node[] = [];
  /** The lowest bound of any part that was given up. */
  private pruned = Infinity;
  private visited = 0;
  private readonly relaxation: Relaxation;
  private readonly search: LocalSearch;
  private readonly sums: Float64Array;

  /** The lists must reach to the caps of `scales`. `y` is by candidate. */
  constructor(
    private readonly costs: Costs,
    private readonly columns: Columns,
    start: Duals & { y: Float64Array; bound: number; typical: number },
    scales: ClientScales,
    private readonly incumbent: Incumbent,
    private readonly random: Random,
  ) {
    const { workspace, clock } = costs;
    const { lists, sites, siting } = columns;
    const duals = {
      values: workspace.copy(Float64Array, start.values),
      multiplier: start.multiplier,
    };
    this.relaxation = new Relaxation(
      workspace,
      clock,
      lists,
      siting.openingCosts,
      siting.k,
      duals,
      scales,
      start.typical,
    );
    this.search = new LocalSearch(costs, lists, siting, scales.caps, random, incumbent.cost);
    this.sums = workspace.floats(sites.length);
    const held = new Uint8Array(sites.length).fill(FREE);
    for (const column of siting.keepOpen) held[column] = OPEN;
    this.nodes.push({
      ...start,
      held,
      values: start.values.slice(),
      y: Float64Array.from(sites, (site) => start.y[site]),
    });
  }

  /** Holds for every plan among the sites of the lists. */
  get bound(): number {
    return Math.min(this.pruned, this.nodes.at(-1)?.bound ?? Infinity);
  }

  /** Whether there is nothing left to do, or no room to do it in. */
  get ended(): boolean {
    return (
      this.nodes.length === 0 ||
      this.nodes.length * (this.costs.clients + this.sums.length) > BRANCHING.values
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

  private visit(node: Node): Node[] {
    const { relaxation, incumbent, columns } = this;
    const { iterate } = relaxation;
    const held = node.held.slice();
    iterate.duals.set(node.values);
    iterate.y.set(node.y);
    relaxation.multiplier = node.multiplier;
    for (let turn = 0, last = -Infinity; ; turn++) {
      if (this.settle(held)) {
        // The one plan that is left costs at least as much as the best, once that has seen it.
        const open = columns.sites.filter((_, column) => held[column] === OPEN);
        if (open.length === (columns.siting.k ?? Math.max(1, open.length)))
          incumbent.consider(open);
        node.bound = Infinity;
        return [];
      }
      held.forEach((state, column) => relaxation.fix(column, state === FREE ? undefined : state));
      const mean = relaxation.step(BRANCHING.steps, BRANCHING.gain);
      const bound = this.boundAndHold(mean.values, held);
      node.bound = Math.max(node.bound, bound);
      if (node.bound >= incumbent.cutoff) return [];
      // The steps go on while they could reach the cutoff before long.
      const going =
        bound - last > BRANCHING.progress * (incumbent.cutoff - bound) && turn < BRANCHING.turns;
      last = bound;
      if (going || !held.includes(FREE)) continue;
      const column = this.mostFractional(mean.y, held);
      if (this.visited++ % BRANCHING.roundEvery === 0 || Math.abs(mean.y[column] - 0.5) > 0.4)
        this.round(mean);
      const start = {
        bound: node.bound,
        values: iterate.duals.slice(),
        y: iterate.y.slice(),
        multiplier: relaxation.multiplier,
      };
      return [CLOSED, OPEN].map((state) => ({ ...start, held: held.with(column, state) }));
    }
  }

  /** Holds the free sites if `k` leaves them no choice. True if none is free then. */
  private settle(held: Uint8Array): boolean {
    const { k } = this.columns.siting;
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
  private boundAndHold(duals: Float64Array, held: Uint8Array): number {
    const { sums, costs } = this;
    const { lists, siting } = this.columns;
    const { openingCosts, k } = siting;
    costs.workspace.kernels.sumColumns({ lists, duals, sums });
    costs.workspace.charge(lists.rows.length + 100 * lists.sites);
    const reduced = sums.map((sum, column) => openingCosts[column] - sum);
    // With k, the cheapest free sites open, and a change swaps with the last one in or the first one out.
    const free = reduced.filter((_, column) => held[column] === FREE).sort();
    const wanted = k === undefined ? 0 : k - held.filter((state) => state === OPEN).length;
    const [lastIn, firstOut] = k === undefined ? [0, 0] : [free[wanted - 1], free[wanted]];
    let bound = sumOf(duals);
    let magnitude = bound;
    const add = (value: number): void => {
      bound += value;
      magnitude += Math.abs(value);
    };
    reduced.forEach((value, column) => held[column] === OPEN && add(value));
    free.forEach((value, at) => (k === undefined ? value < 0 : at < wanted) && add(value));
    bound -= roundingMargin(duals.length) * (magnitude + Math.abs(firstOut));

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

  private round({ values, y }: Duals & { y: Float64Array }): void {
    const { search, columns } = this;
    roundSites(columns.lists, y, values, columns.siting.k, 0, this.random, search.status);
    const { open, cost } = search.start().descend().plan();
    if (cost < this.incumbent.cost * (1 - 1e-12) && open.length > 0)
      this.incumbent.consider(open.map((column) => columns.sites[column]));
  }
}
