// The clients that reach some sites within their own limits: a search that is cut off wherever no
// client beyond has any reach left.
import type { Flood, Pairs } from '@facloc/core/internal';
import type { Workspace } from '../../solver/workspace.js';
import type { Dijkstra } from './dijkstra.js';
import type { Graph, Roads, Stops } from './graph.js';

/** The most distances that are kept: 128 MiB. */
const MOST_STORED = 2 ** 24;
/** The work of reading a stored distance, and of settling a node with a heap. */
export const WORK = { read: 2, visit: 80 };
/** Stands for no limit, so that lengths can still be added to it. */
const FAR = 1e290;

export interface Layout {
  roads: Roads;
  clients: Stops;
  sites: Stops;
  /** The search from a site, with a heap. */
  inwards(site: number): Dijkstra;
}

/** Clients or sites that a search has met, and how far each is. */
export interface Found {
  items: Uint32Array;
  itemDistances: Float64Array;
  length: number;
}

/** The bytes of the workspace that a `Catchment` takes. */
export function catchmentBytes({ size, forward }: Roads, stops: number): number {
  return 64 * size + 24 * forward.heads.length + 12 * stops + 4096;
}

/** Clients and sites are in the solver's numbering, which is that of their stops. */
export class Catchment {
  /** What the last search found. A client that is beyond its limit may be among them, at too great a distance. */
  readonly clients: Found;
  readonly flood: Flood;
  /** For each node, the most that any client has left of its limit there. */
  readonly reach: Float64Array;
  private count = 0;
  private readonly sites: Found;
  private readonly arcs: Record<'forward' | 'backward', Pairs>;
  private readonly bends: Uint32Array;
  private readonly firsts: Record<'clients' | 'sites', Uint32Array>;
  private readonly limits: Float64Array;
  private readonly columns = new Map<number, Float64Array>();
  /** For each node, the work of the searches from it. */
  private readonly spent: Float32Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly layout: Layout,
    /** The node of each client. The last one also stands for those that fill up its leaf. */
    private readonly clientNodes: Uint32Array,
  ) {
    const { roads, clients, sites } = layout;
    const words = (source: ArrayLike<number>): Uint32Array => workspace.copy(Uint32Array, source);
    const pairs = ({ start, heads, lengths }: Graph): Pairs => ({
      start: words(start),
      index: words(heads),
      cost: workspace.copy(Float64Array, lengths),
    });
    const backward = pairs(roads.backward);
    this.arcs = {
      backward,
      forward: roads.forward === roads.backward ? backward : pairs(roads.forward),
    };
    this.bends = words(roads.bends);
    this.firsts = {
      clients: words(
        clients.start.map((first) => (first < clients.order.length ? first : clientNodes.length)),
      ),
      sites: words(sites.start),
    };
    const [nodes, origins, near, far, waiting] = Array.from({ length: 5 }, () =>
      workspace.words(roads.size),
    );
    this.flood = {
      nodes,
      origins,
      near,
      far,
      waiting,
      distances: workspace.floats(roads.size, Infinity),
    };
    this.reach = workspace.floats(roads.size);
    [this.clients, this.sites] = [clientNodes, sites.order].map(({ length }) => ({
      items: workspace.words(length),
      itemDistances: workspace.floats(length),
      length: 0,
    }));
    this.limits = new Float64Array(clientNodes.length).fill(-1);
    this.spent = new Float32Array(roads.size);
  }

  /** Sets how far each client may travel. */
  limit(distanceOf: (client: number) => number): void {
    const { limits, reach, flood } = this;
    const start = this.firsts.clients;
    let changed = false;
    for (let j = 0; j < limits.length; j++) {
      const limit = Math.min(FAR, distanceOf(j) * (1 + 1e-9));
      changed ||= limit !== limits[j];
      limits[j] = limit;
    }
    this.workspace.charge(10 * limits.length);
    if (!changed) return;
    this.clear();
    for (let node = 0; node < reach.length; node++) {
      let most = 0;
      for (let j = start[node]; j < start[node + 1]; j++) most = Math.max(most, limits[j]);
      if (most > 0) this.startAt(node, node, -most);
    }
    reach.fill(0);
    this.spread(this.arcs.forward, 0);
    for (let at = 0; at < this.count; at++)
      reach[flood.nodes[at]] = -flood.distances[flood.nodes[at]];
  }

  /** Finds the clients within their limits, plus `slack`, of a site. */
  find(site: number, slack: number): void {
    const { clients, limits, workspace, layout } = this;
    const node = layout.sites.nodes[layout.sites.order[site]];
    const column = this.columns.get(node);
    if (column) {
      this.clear();
      let length = 0;
      for (let j = 0; j < column.length; j++) {
        if (column[j] > limits[j] + slack) continue;
        clients.items[length] = j;
        clients.itemDistances[length++] = column[j];
      }
      workspace.charge(WORK.read * column.length + 6 * (clients.length = length));
      return;
    }
    const before = workspace.work;
    this.findAny(Uint32Array.of(site), slack);
    const work = workspace.work - before;
    // Once the searches from a node have cost as much as one to all clients, that one is made and kept.
    if (
      work < 4 * WORK.read * limits.length ||
      (this.columns.size + 1) * limits.length > MOST_STORED
    )
      return;
    if ((this.spent[node] += work) < WORK.visit * layout.roads.size) return;
    const search = layout.inwards(layout.sites.order[site]);

    this.columns.set(
      node,
      limits.map((_, j) => search.distanceOf(this.clientNodes[j])),
    );
  }

  /** The same for the nearest of some sites, which the flood's `origins` name. */
  findAny(sites: Uint32Array, slack = 0): void {
    const { nodes, order } = this.layout.sites;
    this.clear();
    for (const site of sites) this.startAt(nodes[order[site]], site, 0);
    this.spread(this.arcs.backward, slack);
    this.list(this.clients, this.firsts.clients, Infinity);
  }

  /** The sites from which that of the last search is at most `slack` away. There are none if its distances were stored. */
  neighbors(slack: number): Found {
    return this.list(this.sites, this.firsts.sites, slack);
  }

  private clear(): void {
    this.workspace.kernels.drainFlood({ flood: this.flood, count: this.count });
    this.count = 0;
  }

  /** Of several starts at one node, the first counts. */
  private startAt(node: number, origin: number, distance: number): void {
    const { distances, nodes, origins } = this.flood;
    if (distances[node] < Infinity) return;
    nodes[this.count++] = node;
    distances[node] = distance;
    origins[node] = origin;
  }

  private spread(pairs: Pairs, slack: number): void {
    const { workspace, bends, flood, count, reach } = this;
    this.count = workspace.kernels.spreadFlood({
      pairs,
      bends,
      flood,
      count,
      reach,
      slack,
      scratch: workspace.scratch,
    });
    workspace.charge(1000);
  }

  private list(found: Found, firsts: Uint32Array, limit: number): Found {
    const { flood, count } = this;
    const { items, itemDistances } = found;
    found.length = this.workspace.kernels.listFlooded({
      flood,
      count,
      firsts,
      limit,
      items,
      itemDistances,
    });
    return found;
  }
}
