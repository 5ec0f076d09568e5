// The clients that reach one site within their own limits: a search that is cut off wherever no
// client beyond has any reach left.
import { Dijkstra } from './dijkstra.js';
import type { Roads, Stops } from './graph.js';

/** The most distances that are kept: 128 MiB. */
const MOST_STORED = 2 ** 24;
/** Settling a node takes as long as reading this many stored distances. */
const READS_PER_VISIT = 20;
/** Stands for no limit, so that lengths can still be added to it. */
const FAR = 1e290;

/** Clients and sites are in the solver's numbering, which is that of their stops. */
export class Catchment {
  /** What `find` found. A client that is beyond its limit may be among them, at too great a distance. */
  readonly clients: Uint32Array;
  readonly distances: Float64Array;
  length = 0;
  readonly search: Dijkstra;
  /** For each node, the most that any client has left of its limit there. */
  readonly reach: Float64Array;
  /** The work on the clients that were found, in reads of a stored distance. */
  reads = 0;
  private readonly limits: Float64Array;
  private readonly columns = new Map<number, Float64Array>();
  /** For each node, the nodes that its searches have settled. */
  private readonly spent: Float32Array;

  constructor(
    private readonly roads: Roads,
    private readonly stops: Stops,
    private readonly outwards: Dijkstra,
  ) {
    const count = stops.order.length;
    this.clients = new Uint32Array(count);
    this.distances = new Float64Array(count);
    this.limits = new Float64Array(count).fill(-1);
    this.search = new Dijkstra(roads.backward);
    this.reach = new Float64Array(roads.size);
    this.spent = new Float32Array(roads.size);
  }

  /** Sets how far each client may travel. */
  limit(distanceOf: (client: number) => number): void {
    const { limits, reach } = this;
    const { start } = this.stops;
    let changed = false;
    for (let j = 0; j < limits.length; j++) {
      const limit = Math.min(FAR, distanceOf(j) * (1 + 1e-9)) || 0;
      changed ||= limit !== limits[j];
      limits[j] = limit;
    }
    if (!changed) return;
    const search = this.outwards.reset(reach.fill(0));
    for (let node = 0; node < reach.length; node++) {
      let most = 0;
      for (let j = start[node]; j < start[node + 1]; j++) most = Math.max(most, limits[j]);
      if (most > 0) search.from(node, -most);
    }
    search.advance();
    for (let at = 0; at < search.count; at++)
      reach[search.settled[at]] = -search.distances[search.settled[at]];
  }

  /** Finds the clients within their limits, plus `slack`, of a node. `search` then holds the nodes on their way, or none. */
  find(node: number, slack = 0): void {
    const { clients, distances, limits, search } = this;
    const column = this.columns.get(node);
    let length = 0;
    if (column) {
      search.reset();
      for (let j = 0; j < column.length; j++) {
        if (column[j] > limits[j] + slack) continue;
        clients[length] = j;
        distances[length++] = column[j];
      }
      this.reads += column.length + 3 * length;
    } else {
      const { start } = this.stops;
      const before = search.visits;
      const count = search.flood(node, this.roads.bends, this.reach, slack);
      for (let at = 0; at < count; at++) {
        const own = search.settled[at];
        for (let j = start[own]; j < start[own + 1]; j++) {
          clients[length] = j;
          distances[length++] = search.distances[own];
        }
      }
      this.reads += 4 * length;
      if (READS_PER_VISIT * (search.visits - before) > 2 * clients.length) this.rent(node, count);
    }
    this.length = length;
  }

  /** Once the searches from a node have cost as much as one to all clients, that one is made and kept. */
  private rent(node: number, visits: number): void {
    const { columns, search } = this;
    const { nodes, order } = this.stops;
    this.spent[node] += visits;
    if (this.spent[node] < this.roads.size || (columns.size + 1) * order.length > MOST_STORED)
      return;
    search.reset().from(node);
    columns.set(
      node,
      new Float64Array(order.length).map((_, j) => search.distanceOf(nodes[order[j]])),
    );
    search.reset();
  }
}
