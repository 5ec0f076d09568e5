// The passes over the costs of a network. Each is made of searches that go only as far as they must.
import { LANES, NO_SITE, type Lists } from '@facloc/core/internal';
import { emptyLists, indexRows, type Entries } from '../../lists/lists.js';
import type { Clock } from '../../solver/clock.js';
import type { Workspace } from '../../solver/workspace.js';
import { Costs, type Nearest, type Trimmed } from '../costs.js';
import { inOrder } from '../point-tree.js';
import { Catchment } from './catchment.js';
import { NearestSources, type Dijkstra } from './dijkstra.js';
import type { Roads, Stops } from './graph.js';

/** The work of settling a node, and of reading a stored distance. */
const WORK = { visit: 60, read: 2 };
/** A pricing stops refining its sums after this much work, and so much more for each node. */
const PRICING = { work: 2e9, perNode: 8e3 };
/** The tolerances that a pricing reaches one after the other, so that all sums are equally fine if it stops. */
const STAGES = [Infinity, 0.3, 0.15, 0.08, 0.04, 0.02, 0.01, 0];
/** A site that gets far too much may be off by this share of its excess. Such duals are about to change anyway. */
const EXCESS_SHARE = 0.3;
/** Sites that lie far apart come first, since each then settles its neighbours on all sides. */
const STRIDES = [256, 64, 16, 4, 1];
/** A search speaks for the sites within these shares of the reach. The wider it is, the looser. */
const SLACK = { widest: 0.25, pricing: 0.1, trimming: 0.05 };
/** As in the kernels, a power is cut off here. */
const DEAREST = 2 ** 900;

export interface Layout {
  roads: Roads;
  clients: Stops;
  sites: Stops;
  inwards: Dijkstra;
  outwards: Dijkstra;
  power: { exponent: number };
}

export class NetworkCosts extends Costs {
  private readonly catchment: Catchment;
  private readonly clientNodes: Uint32Array;
  private readonly siteNodes: Uint32Array;
  private readonly nearestSources: Partial<Record<1 | 3, NearestSources>> = {};
  private readonly diameter: number;
  private charged = 0;

  constructor(
    workspace: Workspace,
    clock: Clock,
    private readonly layout: Layout,
    demand: Float64Array,
  ) {
    const { roads, clients, sites, outwards, power } = layout;
    const source = {
      demand: inOrder(workspace, demand, clients.order),
      exponent: power.exponent,
      scale: 1,
    };
    super(workspace, clock, source, { clientOrder: clients.order, candidateOrder: sites.order });
    this.clientNodes = clients.order.map((client) => clients.nodes[client]);
    this.siteNodes = sites.order.map((site) => sites.nodes[site]);
    this.catchment = new Catchment(roads, clients, outwards);
    this.whole = roads.whole;
    // If one site can be reached by all clients and reaches all sites, no trip is longer than that detour.
    const furthest = (search: Dijkstra, nodes: Uint32Array): number => {
      search.reset().from(this.siteNodes[0]);
      return nodes.reduce((most, node) => Math.max(most, search.distanceOf(node)), 0);
    };
    const detour =
      furthest(this.catchment.search, this.clientNodes) + furthest(outwards, this.siteNodes);
    this.forbids = detour === Infinity;
    this.diameter =
      (this.forbids ? roads.forward.lengths.reduce((a, b) => a + b, 0) : detour) * (1 + 1e-9);
  }

  protected longest(): number {
    return this.diameter;
  }

  override originals(): Uint32Array | undefined {
    const originals = this.siteNodes.map((node) => this.layout.sites.start[node]);
    return originals.some((original, site) => original < site) ? originals : undefined;
  }

  override eachServed(site: number, visit: (client: number) => void): void {
    const { start } = this.layout.clients;
    const { search } = this.catchment;
    for (const node of search.settled.subarray(
      0,
      search.reset().from(this.siteNodes[site]).advance(),
    ))
      for (let j = start[node]; j < start[node + 1]; j++) visit(j);
  }

  nearest(ids: Uint32Array, depth: 1 | 3): Nearest {
    const { workspace, clients, clientNodes, siteNodes } = this;
    const { backward, size } = this.layout.roads;
    this.heed();
    this.nearestSources[depth] ??= new NearestSources(backward, depth, siteNodes.length);
    const { distances, sources } = this.nearestSources[depth].search(ids, siteNodes);
    workspace.charge(1.5 * WORK.visit * depth * size);
    const site = workspace.words(clients, NO_SITE);
    const costs = Array.from({ length: depth }, () => workspace.take(Float64Array, clients));
    for (let j = 0; j < clients; j++) {
      // The last client also fills up its leaf.
      const label = depth * clientNodes[Math.min(j, clientNodes.length - 1)];
      site[j] = sources[label];
      for (let row = 0; row < depth; row++)
        costs[row][j] =
          distances[label + row] < Infinity ? this.cost(j, distances[label + row]) : Infinity;
    }
    return { site, costs };
  }

  /**
   * A site that is δ away from another is at most δ nearer to any client. So one search gives the sum
   * of its own site, and bounds those of its neighbours by a chord, since that bound is convex in δ.
   */
  contributions(
    duals: Float64Array,
    ids: Uint32Array,
    thresholds: Float64Array,
    tolerance: number,
    sums: Float64Array,
  ): void {
    const { workspace } = this;
    const { forward, backward, size } = this.layout.roads;
    const end = workspace.work + PRICING.work + PRICING.perNode * size;
    this.limit(duals);
    workspace.scoped(() => {
      // How far each sum may be above the truth, or -1 for a site that is not priced.
      const errors = workspace.floats(sums.length, -1);
      for (const site of ids) sums[site] = errors[site] = Infinity;
      const isFine = (site: number, allowed: number): boolean => {
        const excess = sums[site] - thresholds[site];
        return excess <= 0 || errors[site] <= allowed * thresholds[site] + (allowed && tolerance && EXCESS_SHARE * excess);
      };
      for (const stage of STAGES) {
        // Against a one-way street, a site may be much worse than its neighbour.
        const allowed = stage > tolerance ? stage : forward === backward ? tolerance : 0;
        for (const stride of STRIDES) {
          for (let at = Math.floor(stride / 2); at < ids.length; at += stride) {
            const site = ids[at];
            if (errors[site] < Infinity && (stage === Infinity || isFine(site, allowed))) continue;
            if (stage < Infinity && workspace.work > end) return;
            const slack = this.gather(site, stage > SLACK.widest ? SLACK.widest : SLACK.pricing);
            const [own, slope] = this.sum(duals, slack);
            this.eachNeighbor(slack, (other, distance) => {
              if (errors[other] <= 0 || own + slope * distance >= sums[other]) return;
              sums[other] = own + slope * distance;
              errors[other] = slope * distance + Number.MIN_VALUE;
            });
            [sums[site], errors[site]] = [own, 0];
          }
        }
        if (stage <= tolerance) return;
      }
    });
  }

  /** The site with the least share stands for its neighbours, as if it were as near as any of them. */
  trim(duals: Float64Array, ids: Uint32Array, shares: Float64Array): Trimmed {
    const { workspace, catchment } = this;
    const trimmed = workspace.copy(Float64Array, duals);
    const blamed = workspace.take(Uint32Array, this.clients);
    const waiting = new Uint8Array(shares.length);
    for (const site of ids) waiting[site] = 1;
    this.limit(duals);
    for (const site of ids.slice().sort((a, b) => shares[a] - shares[b] || a - b)) {
      if (!waiting[site]) continue;
      const width = Math.min(SLACK.widest, Math.max(SLACK.trimming, (1 - shares[site]) / 2));
      let nearer = 0;
      this.eachNeighbor(this.gather(site, width), (other, distance) => {
        if (waiting[other]) nearer = Math.max(nearer, distance);
        waiting[other] = 0;
      });
      for (let at = 0; at < catchment.length; at++) {
        const j = catchment.clients[at];
        const cost = this.cost(j, Math.max(0, catchment.distances[at] - nearer));
        const allowed = cost + shares[site] * (duals[j] - cost);
        if (!(allowed < trimmed[j] && cost < trimmed[j])) continue;
        trimmed[j] = allowed;
        blamed[j] = site;
      }
    }
    return { trimmed, blamed };
  }

  list(ids: Uint32Array, limits: Float64Array, room: Entries, rowScale = 0): Lists | undefined {
    const { workspace, catchment, clientNodes } = this;
    const lists = emptyLists(workspace, this.clients / LANES, ids.length, room, rowScale);
    const last = clientNodes.length - 1;
    this.limit(limits);
    const filled = workspace.scoped(() => {
      const column = workspace.floats(this.clients, Infinity);
      const marks = workspace.words(Math.ceil(lists.groups / 32));
      let entry = 0;
      for (let at = 0; at < ids.length; at++) {
        this.gather(ids[at], 0);
        let [low, high] = [marks.length, -1];
        for (let found = 0; found < catchment.length; found++) {
          const client = catchment.clients[found];
          for (let j = client; j === client || (client === last && j < column.length); j++) {
            const cost = this.cost(j, catchment.distances[found]);
            if (!(cost < limits[j])) continue;
            column[j] = cost;
            const group = Math.floor(j / LANES);
            marks[group >> 5] |= 1 << group;
            low = Math.min(low, group >> 5);
            high = Math.max(high, group >> 5);
          }
        }
        lists.columnStart[at] = entry;
        for (let word = low; word <= high; word++) {
          for (; marks[word] !== 0; marks[word] &= marks[word] - 1) {
            if (entry === room.entryGroup.length) return undefined;
            const group = 32 * word + 31 - Math.clz32(marks[word] & -marks[word]);
            for (let lane = 0; lane < LANES; lane++) {
              lists.costs[LANES * entry + lane] = column[LANES * group + lane];
              column[LANES * group + lane] = Infinity;
            }
            lists.entryGroup[entry++] = group;
          }
        }
        lists.columnEnd[at] = entry;
      }
      return entry;
    });
    return filled === undefined ? undefined : indexRows(workspace, lists, filled);
  }

  private cost(client: number, distance: number): number {
    const { demand, exponent, scale } = this.source;
    return (
      demand[client] *
      (exponent === 1 ? distance * scale : Math.min(DEAREST, (distance * scale) ** exponent))
    );
  }

  /** From here on, searches find the pairs that cost less than these limits. */
  private limit(limits: Float64Array): void {
    const { demand, exponent, scale } = this.source;
    const last = this.clientNodes.length - 1;
    const reachOf = (j: number): number => {
      const unit = limits[j] / demand[j] || 0;
      return unit > 1e270
        ? Infinity
        : (exponent === 1 || unit === 0 ? unit : Math.max(unit, 1e-290) ** (1 / exponent)) / scale;
    };
    this.catchment.limit((j) =>
      j === last && j + 1 < demand.length ? Math.max(reachOf(j), reachOf(j + 1)) : reachOf(j),
    );
    this.workspace.charge(10 * last);
  }

  /** Finds the catchment of a site, wider by this share of the reach there. Returns by how much. */
  private gather(site: number, share: number): number {
    const node = this.siteNodes[site];
    const slack = share * Math.min(this.diameter, this.catchment.reach[node]);
    this.heed();
    this.catchment.find(node, slack);
    return slack;
  }

  /** The contributions of the catchment, and at least what they gain for each unit of distance up to `slack`. */
  private sum(duals: Float64Array, slack: number): [own: number, slope: number] {
    const { clients, distances, length } = this.catchment;
    const { demand, exponent, scale } = this.source;
    let own = 0;
    let gain = 0;
    for (let at = 0; at < length; at++) {
      const j = clients[at];
      const cost = this.cost(j, distances[at]);
      const rate = exponent === 1 ? demand[j] * scale : (exponent * cost) / distances[at] || 0;
      const contribution = Math.max(0, duals[j] - cost);
      own += contribution;
      gain += Math.max(0, duals[j] - cost + slack * rate) - contribution;
    }
    return [own, (gain * (1 + 1e-9) + 1e-12 * own) / slack || 0];
  }

  /** Visits the sites from which the last search's site is at most `slack` away. */
  private eachNeighbor(slack: number, visit: (site: number, distance: number) => void): void {
    const { settled, distances, count } = this.catchment.search;
    const { start } = this.layout.sites;
    for (let at = 0; at < count; at++) {
      const node = settled[at];
      if (distances[node] > slack) continue;
      for (let site = start[node]; site < start[node + 1]; site++) visit(site, distances[node]);
    }
  }

  /** Charges the searches since the last time, those of the space too, and looks at the clock. */
  private heed(): void {
    const { catchment, layout, workspace } = this;
    const visits = catchment.search.visits + layout.inwards.visits + layout.outwards.visits;
    const total = WORK.visit * visits + WORK.read * catchment.reads;
    workspace.charge(total - this.charged + 200);
    this.charged = total;
    this.clock.heed(workspace.work);
  }
}
