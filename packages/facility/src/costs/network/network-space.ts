// Clients and candidates at the nodes of a network. A distance is summed from the site outwards.
import { NO_SITE, identityOrder } from '@facloc/core/internal';
import { drawClients } from '../../construct/draws.js';
import type { Clock } from '../../solver/clock.js';
import type { Workspace } from '../../solver/workspace.js';
import type { Costs } from '../costs.js';
import type { Power } from '../power.js';
import { siteSetAmongColumns } from '../site-set.js';
import {
  strideFor,
  type Balls,
  type Coarse,
  type CoarseSiting,
  type PairVisitor,
  type SiteSet,
  type Space,
} from '../space.js';
import { catchmentBytes } from './catchment.js';
import { Dijkstra } from './dijkstra.js';
import { districtsOf } from './districts.js';
import { stopsOf, type Roads, type Stops } from './graph.js';
import { NetworkCosts } from './network-costs.js';

/** Summed from its other end, a path of some thousand edges differs by less than this share. */
const ROUNDING = 1e-12;

export class NetworkSpace implements Space {
  readonly clients: Stops;
  readonly sites: Stops;
  readonly clientCount: number;
  readonly candidateCount: number;
  readonly selfServed: boolean;
  readonly needs: Space['needs'];
  readonly rounding: number;
  readonly among?: Space['among'];
  readonly outwards: Dijkstra;
  /** The search from the site that was last asked about. */
  private readonly fromSite: Dijkstra;
  private lastSite = -1;
  private longest?: number;

  /** Without `nodes` every node is a client, and without `candidates` every client is one. */
  constructor(
    readonly roads: Roads,
    nodes: Uint32Array | undefined,
    candidates: Uint32Array | undefined,
    readonly power: Power,
    readonly numbers?: Uint32Array,
  ) {
    const { ranks, size } = roads;
    const stops = (at: Uint32Array | undefined): Stops =>
      stopsOf(at?.map((node) => ranks[node]) ?? ranks, size);
    this.selfServed = !candidates && !numbers;
    this.clients = stops(nodes);
    this.sites = this.selfServed ? this.clients : stops(candidates);
    this.clientCount = this.clients.nodes.length;
    this.candidateCount = this.sites.nodes.length;
    this.needs = { dims: 0, bytes: catchmentBytes(roads, this.clientCount + this.candidateCount) };
    this.rounding = roads.whole ? 0 : ROUNDING;
    this.fromSite = new Dijkstra(roads.backward);
    this.outwards = new Dijkstra(roads.forward);
    if (!nodes) this.among = (some) => new NetworkSpace(roads, some, candidates, power, some);
  }

  /** No trip is longer than the detour through the first candidate. It is Infinity if some pair has none. */
  get detour(): number {
    const furthest = (search: Dijkstra, { nodes }: Stops): number =>
      nodes.reduce((most, node) => Math.max(most, search.distanceOf(node)), 0);
    return (this.longest ??=
      furthest(this.inwards(0), this.clients) +
      furthest(this.outwards.reset().from(this.sites.nodes[0]), this.sites));
  }

  /** The nodes that its searches have settled. */
  get visits(): number {
    return this.fromSite.visits + this.outwards.visits;
  }

  /** The search from a site. It goes on from where it was, if that site was also the last. */
  inwards(site: number): Dijkstra {
    if (site !== this.lastSite)
      this.fromSite.reset().from(this.sites.nodes[(this.lastSite = site)]);
    return this.fromSite;
  }

  distance(client: number, candidate: number): number {
    return this.inwards(candidate).distanceOf(this.clients.nodes[client]);
  }

  distances(assignment: Uint32Array): Float64Array {
    const distances = new Float64Array(assignment.length).fill(Infinity);
    for (const client of stopsOf(assignment, this.candidateCount).order)
      distances[client] = this.distance(client, assignment[client]);
    return distances;
  }

  around(client: number, radius: number, visit: PairVisitor, nearest = false): void {
    const { start, order } = this.sites;
    const search = this.outwards.reset().from(this.clients.nodes[client]);
    for (let at = 0; at < search.count || search.advance(radius, nearest ? 1 : Infinity); at++) {
      const node = search.settled[at];
      for (let stop = start[node]; stop < start[node + 1]; stop++)
        visit(order[stop], search.distances[node]);
      if (nearest && start[node] < start[node + 1]) return;
    }
  }

  /** Half of the hubs are spread over the roads, and half over the demand. Each district keeps its cheapest candidate. */
  coarsened(count: number, { demand, openingCosts, keepOpen }: CoarseSiting): Coarse | undefined {
    const { roads, clients, sites } = this;
    if (this.detour === Infinity) return undefined;
    const hubs = new Set([sites.nodes[0]]);
    for (let at = 0; at < roads.size; at += (2 * roads.size) / count) hubs.add(Math.floor(at));
    const inOrder = Float64Array.from(clients.order, (j) => demand[j]);
    drawClients(
      inOrder,
      count / 2,
      () => 0.5,
      (at) => hubs.add(clients.nodes[clients.order[at]]),
    );
    const { district, distances, roads: small } = districtsOf(roads, Uint32Array.from(hubs));

    const merged = new Float64Array(hubs.size);
    demand.forEach((own, j) => (merged[district[clients.nodes[j]]] += own));
    const members = identityOrder(hubs.size).filter((hub) => merged[hub] > 0);
    const best = new Map<number, number>();
    const kept = new Set(keepOpen);
    sites.nodes.forEach((node, site) => {
      const other = best.get(district[node]) ?? site;
      const dearer =
        openingCosts[site] - openingCosts[other] || distances[node] - distances[sites.nodes[other]];
      if (district[node] !== NO_SITE && !kept.has(site) && dearer <= 0)
        best.set(district[node], site);
    });
    const chosen = Uint32Array.from([...keepOpen, ...best.values()]);
    const nodes = chosen.map((site) => district[sites.nodes[site]]);
    if (members.length === 0 || nodes.includes(NO_SITE)) return undefined;
    const space = new NetworkSpace(small, members, nodes, this.power);
    return space.detour < Infinity
      ? { space, demand: Float64Array.from(members, (hub) => merged[hub]), sites: chosen }
      : undefined;
  }

  costs(workspace: Workspace, clock: Clock, demand: Float64Array): Costs {
    return new NetworkCosts(workspace, clock, this, demand);
  }

  balls(demand: Float64Array): Balls {
    const { start, order } = this.clients;
    const radius = (site: number, openingCost: number): number => {
      this.lastSite = -1;
      const search = this.inwards(site);
      let [paid, within] = [openingCost, 0];
      while (search.advance(this.power.distance(paid / within), 1)) {
        const node = search.settled[search.count - 1];
        for (let stop = start[node]; stop < start[node + 1]; stop++) {
          within += demand[order[stop]];
          paid += demand[order[stop]] * this.power.cost(search.distances[node]);
        }
      }
      return paid / within;
    };
    return { order: this.sites.order, stride: strideFor(this.roads.size), radius };
  }

  /** One-way streets make no metric, so they count as a cost matrix here. */
  emptySiteSet(): SiteSet {
    const { forward, backward, size } = this.roads;
    if (forward !== backward) return siteSetAmongColumns(this);
    const { nodes } = this.sites;
    const nearest = new Float64Array(size).fill(Infinity);
    const search = new Dijkstra(backward);
    return {
      add(site) {
        search.reset(nearest).from(nodes[site]).advance();
        for (const node of search.settled.subarray(0, search.count))
          nearest[node] = search.distances[node];
      },
      hasWithin: (site, distance) => nearest[nodes[site]] <= Math.min(distance, Number.MAX_VALUE),
    };
  }
}
