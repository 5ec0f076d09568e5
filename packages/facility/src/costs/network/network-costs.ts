// The passes over the costs of a network. Each is made of searches that go only as far as they must.
import { LANES, NO_SITE, type Lists } from '@facloc/core/internal';
import { emptyLists, indexRows, type Entries } from '../../lists/lists.js';
import type { Clock } from '../../solver/clock.js';
import type { Workspace } from '../../solver/workspace.js';
import { Costs, type Nearest, type Trimmed } from '../costs.js';
import { inOrder } from '../point-tree.js';
import { Catchment, WORK, type Layout } from './catchment.js';
import { NearestSources } from './dijkstra.js';
import { Landmarks } from './landmarks.js';

/** A pricing stops refining its sums after this much work, and so much more for each node. */
const PRICING = { work: 2e9, perNode: 1.4e4 };
/** The tolerances that a pricing reaches one after the other, so that all sums are equally fine if it stops. */
const STAGES = [Infinity, 0.3, 0.15, 0.08, 0.04, 0.02, 0.01, 0];
/** A site that gets far too much may be off by this share of its excess. Such duals are about to change anyway. */
const EXCESS_SHARE = 0.3;
/** Sites that lie far apart come first, since each then settles its neighbours on all sides. */
const STRIDES = [256, 64, 16, 4, 1];
/** A search speaks for the sites within these shares of the reach. The wider it is, the looser. */
const SLACK = { widest: 0.25, pricing: 0.2 };
/** Sites are trimmed together while what they must give up is at least this share of the most, or a trace of it. */
const ALIKE = { share: 0.87, trace: 0.01 };
/** As in the kernels, a power is cut off here. */
const DEAREST = 2 ** 900;

export class NetworkCosts extends Costs {
  private readonly catchment: Catchment;
  private readonly clientNodes: Uint32Array;
  private readonly siteNodes: Uint32Array;
  private readonly nearestSources: Partial<Record<1 | 3, NearestSources>> = {};
  private readonly diameter: number;
  private landmarks?: Landmarks;
  private charged: number;

  constructor(
    workspace: Workspace,
    clock: Clock,
    private readonly layout: Layout & {
      visits: number;
      detour: number;
      power: { exponent: number };
    },
    demand: Float64Array,
  ) {
    const { roads, clients, sites, detour, power } = layout;
    const source = {
      demand: inOrder(workspace, demand, clients.order),
      exponent: power.exponent,
      scale: 1,
    };
    super(workspace, clock, source, { clientOrder: clients.order, candidateOrder: sites.order });
    const last = clients.order.length - 1;
    this.clientNodes = new Uint32Array(this.clients).map(
      (_, j) => clients.nodes[clients.order[Math.min(j, last)]],
    );
    this.siteNodes = sites.order.map((site) => sites.nodes[site]);
    this.catchment = new Catchment(workspace, layout, this.clientNodes);
    this.whole = roads.whole;
    this.charged = layout.visits;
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
    const search = this.layout.inwards(this.numbering.candidateOrder[site]);
    search.advance();
    for (const node of search.settled.subarray(0, search.count))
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
      const label = depth * clientNodes[j];
      site[j] = sources[label];
      for (let row = 0; row < depth; row++)
        costs[row][j] =
          distances[label + row] < Infinity ? this.cost(j, distances[label + row]) : Infinity;
    }
    return { site, costs };
  }

  /** Each search gives the sum of its own site, and bounds those of its neighbours: see `Landmarks`. */
  contributions(
    duals: Float64Array,
    ids: Uint32Array,
    thresholds: Float64Array,
    tolerance: number,
    sums: Float64Array,
  ): void {
    const { workspace, catchment } = this;
    const { forward, backward, size } = this.layout.roads;
    const { demand, exponent, scale } = this.source;
    const curve = (distance: number): [number, number] => {
      const cost = this.unitCost(distance);
      return [cost, exponent === 1 ? scale : (exponent * cost) / distance || 0];
    };
    const tariff = { duals, demand, curve: exponent === 1 && scale === 1 ? undefined : curve };
    const end = workspace.work + PRICING.work + PRICING.perNode * size;
    const landmarks = (this.landmarks ??= new Landmarks(this.clients, sums.length));
    landmarks.reset();
    this.limit(duals);
    // How far each sum may be above the truth: 0 if it is exact, or if the site is not priced.
    const errors = new Float64Array(sums.length);
    const stale = new Uint8Array(sums.length);
    for (const site of ids) sums[site] = errors[site] = Infinity;
    const lower = (site: number, sum: number, error: number): void => {
      if (errors[site] === 0 || !(sum < sums[site])) return;
      sums[site] = sum;
      errors[site] = error + Number.MIN_VALUE;
    };
    const isFine = (site: number, allowed: number): boolean => {
      const excess = sums[site] - thresholds[site];
      return (
        errors[site] < Infinity &&
        (allowed === Infinity ||
          excess <= 0 ||
          errors[site] <=
            allowed * thresholds[site] + (allowed && tolerance && EXCESS_SHARE * excess))
      );
    };
    const settle = (site: number, stage: number, allowed: number): void => {
      if (isFine(site, allowed)) return;
      const bound = stale[site] ? landmarks.bound(site) : undefined;
      stale[site] = 0;
      if (bound) lower(site, bound[0], bound[1]);
      if (isFine(site, allowed) || (stage < Infinity && workspace.work > end)) return;
      const slack = this.gather(site, stage > SLACK.widest ? SLACK.widest : SLACK.pricing);
      const neighbors = catchment.neighbors(slack);
      const [own, slope] = landmarks.add(catchment.clients, neighbors, slack, tariff);
      for (let at = 0; at < neighbors.length; at++) {
        const gain = slope * neighbors.itemDistances[at];
        lower(neighbors.items[at], own + gain, 2 * gain);
        stale[neighbors.items[at]] = 1;
      }
      [sums[site], errors[site]] = [own, 0];
    };
    for (const stage of STAGES) {
      // Against a one-way street, a site may be much worse than its neighbours.
      const allowed = stage > tolerance ? stage : forward === backward ? tolerance : 0;
      const late = stage < Infinity && workspace.work > end;
      for (const stride of STRIDES)
        for (let at = Math.floor(stride / 2); at < ids.length; at += stride)
          settle(ids[at], stage, late ? 0 : allowed);
      if (late || stage <= tolerance) break;
    }
    this.heed();
  }

  /** One search serves all sites whose shares are much alike, and gives them the least of those. */
  trim(duals: Float64Array, ids: Uint32Array, shares: Float64Array): Trimmed {
    const { workspace, catchment, clientNodes } = this;
    const trimmed = workspace.copy(Float64Array, duals);
    const blamed = workspace.take(Uint32Array, this.clients);
    const order = ids.slice().sort((a, b) => shares[a] - shares[b] || a - b);
    this.limit(duals);
    for (let next = 0; next < order.length;) {
      const share = shares[order[next]];
      const least =
        1 - share < ALIKE.trace * (1 - shares[order[0]]) ? 0 : ALIKE.share * (1 - share);
      this.heed();
      const first = next;
      do next++;
      while (1 - shares[order[next]] >= least);
      catchment.findAny(order.subarray(first, next));
      const { items, itemDistances, length } = catchment.clients;
      for (let at = 0; at < length; at++) {
        const j = items[at];
        const cost = this.cost(j, itemDistances[at]);
        const allowed = cost + share * (duals[j] - cost);
        if (!(allowed < trimmed[j] && cost < trimmed[j])) continue;
        trimmed[j] = allowed;
        blamed[j] = catchment.flood.origins[clientNodes[j]];
      }
    }
    return { trimmed, blamed };
  }

  list(ids: Uint32Array, limits: Float64Array, room: Entries, rowScale = 0): Lists | undefined {
    const { workspace, catchment } = this;
    const lists = emptyLists(workspace, this.clients / LANES, ids.length, room, rowScale);
    this.limit(limits);
    const filled = workspace.scoped(() => {
      const column = workspace.floats(this.clients, Infinity);
      const marks = workspace.words(Math.ceil(lists.groups / 32));
      let entry = 0;
      for (let at = 0; at < ids.length; at++) {
        this.gather(ids[at], 0);
        let [low, high] = [marks.length, -1];
        const { items, itemDistances, length } = catchment.clients;
        for (let found = 0; found < length; found++) {
          const j = items[found];
          const cost = this.cost(j, itemDistances[found]);
          if (!(cost < limits[j])) continue;
          column[j] = cost;
          const group = Math.floor(j / LANES);
          marks[group >> 5] |= 1 << group;
          low = Math.min(low, group >> 5);
          high = Math.max(high, group >> 5);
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
        workspace.charge(15 * length);
      }
      return entry;
    });
    return filled === undefined ? undefined : indexRows(workspace, lists, filled);
  }

  private cost(client: number, distance: number): number {
    return this.demand[client] * this.unitCost(distance);
  }

  private unitCost(distance: number): number {
    const { exponent, scale } = this.source;
    return exponent === 1 ? distance * scale : Math.min(DEAREST, (distance * scale) ** exponent);
  }

  /** From here on, searches find the pairs that cost less than these limits. */
  private limit(limits: Float64Array): void {
    const { demand, exponent, scale } = this.source;
    this.catchment.limit((j) => {
      const unit = limits[j] / demand[j] || 0;
      return unit > 1e270
        ? Infinity
        : (exponent === 1 || unit === 0 ? unit : Math.max(unit, 1e-290) ** (1 / exponent)) / scale;
    });
  }

  /** Finds the catchment of a site, wider by this share of the reach there. Returns by how much. */
  private gather(site: number, share: number): number {
    const node = this.siteNodes[site];
    const slack = share * Math.min(this.diameter, this.catchment.reach[node]);
    this.heed();
    this.catchment.find(site, slack);
    return slack;
  }

  /** Charges the searches of the space since the last time, and looks at the clock. */
  private heed(): void {
    const { layout, workspace } = this;
    workspace.charge(WORK.visit * (layout.visits - this.charged) + (this.landmarks?.work ?? 0));
    if (this.landmarks) this.landmarks.work = 0;
    this.charged = layout.visits;
    this.clock.heed(workspace.work);
  }
}
