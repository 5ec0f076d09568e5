// The transportation problem for given sites, by successive shortest paths. The paths run over the
// sites alone: the arc from one to another moves the client that loses least for each unit of load.
import type { Pairs } from '@facloc/core/internal';
import FlatQueue from 'flatqueue';
import type { Costs } from '../costs/costs.js';

import { ROUNDING } from './model.js';

/** A smaller share of a flow or a capacity is left by rounding. Paths through it would carry next to nothing. */
const CRUMB = 1e-14;

/** The moves from one site to another. Each is the two entries of a client, as one number. */
interface Arc {
  to: number;
  moves: FlatQueue<number>;
}

export class Transport {
  /** The load that each entry of the rows carries. A client without load has 1 at its site. */
  readonly flow: Float64Array;
  /** For each site and then the sink: the price of a unit of capacity, which is the dual value of its row. */
  readonly prices: Float64Array;
  private readonly sink: number;
  private readonly clientOf: Uint32Array;
  /** For each site: what it passes to the sink, and what it gets beyond that. */
  private readonly passed: Float64Array;
  private readonly excess: Float64Array;
  /** A site's arcs are built when a path first reaches it. Until then it only lists its entries. */
  private readonly arcs: (Arc[] | undefined)[];
  private readonly entries: number[][];
  /** The search: each node's distance, the node before it and the move from there. */
  private readonly distance: Float64Array;
  private readonly before: Int32Array;
  private readonly move: Float64Array;
  private readonly settled: Uint8Array;
  private readonly queue = new FlatQueue<number>();
  private reached: number[] = [];
  private work = 0;

  /** Every row must have an entry. The closer `guess` is to the final prices, the fewer paths it takes. */
  constructor(
    private readonly rows: Pairs,
    private readonly load: Float64Array,
    private readonly capacity: Float64Array,
    guess: Float64Array,
  ) {
    const { start, index, cost } = rows;
    const sink = (this.sink = capacity.length);
    const prices = (this.prices = new Float64Array(sink + 1));
    const excess = (this.excess = new Float64Array(sink + 1));
    prices.set(guess);
    this.flow = new Float64Array(index.length);
    this.clientOf = new Uint32Array(index.length);
    this.entries = Array.from(capacity, () => []);
    this.arcs = Array.from(capacity, () => undefined);
    for (let j = 0; j < start.length - 1; j++) {
      let best = start[j];
      for (let entry = best, least = Infinity; entry < start[j + 1]; entry++) {
        this.clientOf[entry] = j;
        const priced = cost[entry] + prices[index[entry]] * load[j];
        if (priced >= least) continue;
        least = priced;
        best = entry;
      }
      this.flow[best] = load[j] || 1;
      if (load[j] > 0) this.entries[index[best]].push(best);
      excess[index[best]] += load[j];
    }
    // A site with a price must be full.
    this.passed = capacity.map((holds, site) =>
      prices[site] > 0 ? holds : Math.min(holds, excess[site]),
    );
    for (let site = 0; site < sink; site++) excess[site] -= this.passed[site];
    this.distance = new Float64Array(sink + 1).fill(Infinity);
    this.before = new Int32Array(sink + 1);
    this.move = new Float64Array(sink + 1);
    this.settled = new Uint8Array(sink + 1);
    this.work = 8 * index.length + 100 * sink;
  }

  /** The load that has yet to find its way. */
  get overload(): number {
    return this.excess.reduce((sum, amount) => sum + Math.abs(amount), 0) / 2;
  }

  /** Empty once the flow is optimal. Else the sites whose clients have no others, and do not fit. */
  solve(costs: Costs): Set<number> {
    const { sink, excess, prices, flow, load, clientOf } = this;
    const { index } = this.rows;
    this.balance(costs);
    // The running sums have drifted by a share of all that passed, which a small site would feel.
    excess.fill(0);
    for (let entry = 0; entry < flow.length; entry++)
      if (load[clientOf[entry]] > 0) excess[index[entry]] += flow[entry];
    for (let site = 0; site < sink; site++) excess[site] -= this.passed[site];
    const stuck = this.balance(costs);
    for (let site = 0; site < sink; site++) prices[site] = Math.max(0, prices[site] - prices[sink]);
    return stuck;
  }

  /** First each site gets rid of its excess, by searches that end nearby. Then the sink fills the sites that have a price and are not full. */
  private balance(costs: Costs): Set<number> {
    const { sink, excess, capacity } = this;
    const stuck = new Set<number>();
    for (let site = 0; site < sink; site++) {
      while (!stuck.has(site) && excess[site] > (ROUNDING / 2) * capacity[site]) {
        if (this.send(site, 1, costs)) continue;
        // Beside all that these sites hold, what is left over may be only rounding.
        const holds = this.reached.reduce((sum, other) => sum + capacity[other], 0);
        if (excess[site] <= ROUNDING * holds) break;
        for (const other of this.reached) stuck.add(other);
      }
    }
    for (let going = stuck.size === 0; going;) {
      let lacking = 0;
      for (let site = 0; site < sink; site++) lacking += Number(this.lacks(site));
      going = lacking > 0 && this.send(sink, lacking, costs);
    }
    costs.workspace.charge(this.work + 2 * this.flow.length);
    this.work = 0;
    return stuck;
  }

  private lacks(site: number): boolean {
    return this.excess[site] < -CRUMB * this.capacity[site];
  }

  /** Sends flow to up to `count` of the nearest nodes that take it, and says whether there was one. */
  private send(source: number, count: number, { workspace, clock }: Costs): boolean {
    const targets = this.findPaths(source, count);
    for (const target of targets) this.augment(source, target);
    workspace.charge(this.work);
    this.work = 0;
    clock.heed(workspace.work);
    return targets.length > 0;
  }

  private arcsOf(site: number): Arc[] {
    if (this.arcs[site]) return this.arcs[site];
    const arcs = (this.arcs[site] = []);
    for (const entry of this.entries[site]) this.enter(entry);
    return arcs;
  }

  /** Lists the moves of a client that has come to a site. Those of one that has left are dropped when met. */
  private enter(from: number): void {
    const { start, index, cost } = this.rows;
    const arcs = this.arcs[index[from]];
    if (!arcs) return void this.entries[index[from]].push(from);
    const j = this.clientOf[from];
    for (let to = start[j]; to < start[j + 1]; to++) {
      if (to === from) continue;
      let at = 0;
      while (at < arcs.length && arcs[at].to !== index[to]) at++;
      if (at === arcs.length) arcs.push({ to: index[to], moves: new FlatQueue() });
      arcs[at].moves.push(from * index.length + to, (cost[to] - cost[from]) / this.load[j]);
      this.work += 40 + at;
    }
  }

  private relax(from: number, to: number, length: number, move: number): void {
    const { distance, prices } = this;
    const way = distance[from] + Math.max(0, length + prices[to] - prices[from]);
    if (way >= distance[to]) return;
    if (distance[to] === Infinity) this.reached.push(to);
    distance[to] = way;
    this.before[to] = from;
    this.move[to] = move;
    this.queue.push(to, way);
    this.work += 30;
  }

  /** Dijkstra's search. It raises the prices along the way. */
  private findPaths(source: number, count: number): number[] {
    const targets: number[] = [];
    const { sink, queue, distance, settled, flow, passed } = this;
    const span = flow.length;
    for (const node of this.reached) {
      distance[node] = Infinity;
      settled[node] = 0;
    }
    this.reached = [source];
    queue.clear();
    queue.push(source, (distance[source] = 0));
    for (let node; (node = queue.pop()) !== undefined;) {
      if (settled[node]) continue;
      settled[node] = 1;
      if (node !== source && (node === sink || this.lacks(node)) && targets.push(node) === count)
        break;
      if (node === sink) {
        for (let site = 0; site < sink; site++) if (passed[site] > 0) this.relax(sink, site, 0, -1);
        this.work += 5 * sink;
        continue;
      }
      if (source !== sink && passed[node] < this.capacity[node]) this.relax(node, sink, 0, -1);
      for (const { to, moves } of this.arcsOf(node)) {
        this.work += 12;
        if (settled[to]) continue;
        while (moves.length > 0 && flow[Math.floor(moves.ids[0] / span)] === 0) moves.pop();
        if (moves.length > 0) this.relax(node, to, moves.values[0], moves.ids[0]);
      }
    }
    const furthest = distance[targets[targets.length - 1]] ?? 0;
    for (const node of this.reached)
      if (settled[node]) this.prices[node] += Math.max(0, furthest - distance[node]);
    return targets;
  }

  private augment(source: number, target: number): void {
    const { sink, before, move, flow, passed, excess, capacity } = this;
    const span = flow.length;
    let amount = Math.min(
      source === sink ? Infinity : excess[source],
      target === sink ? Infinity : -excess[target],
    );
    for (let node = target; node !== source; node = before[node]) {
      // A client that the path moves twice in a row moves once, however little of it is in between.
      for (
        let from;
        move[node] >= 0 &&
        (from = before[node]) !== source &&
        move[from] % span === Math.floor(move[node] / span);
      ) {
        move[node] = move[from] - (move[from] % span) + (move[node] % span);
        before[node] = before[from];
      }
      const from = before[node];
      amount = Math.min(
        amount,
        node === sink
          ? capacity[from] - passed[from]
          : from === sink
            ? passed[node]
            : flow[Math.floor(move[node] / span)],
      );
    }
    // An earlier path of the same search may have used up a move.
    if (amount === 0) return;
    for (let node = target; node !== source; node = before[node]) {
      const from = before[node];
      if (node === sink)
        passed[from] =
          amount === capacity[from] - passed[from] ? capacity[from] : passed[from] + amount;
      else if (from === sink) passed[node] -= amount;
      else {
        const to = move[node] % span;
        const own = (move[node] - to) / span;
        const moved = flow[own] - amount < CRUMB * amount ? flow[own] : amount;
        flow[own] -= moved;
        if (flow[to] === 0) this.enter(to);
        flow[to] += moved;
      }
      this.work += 60;
    }
    excess[source] -= amount;
    excess[target] += amount;
  }
}
