// Clients and candidates at the nodes of a network. A distance is summed from the site outwards.
import type { Clock } from '../../solver/clock.js';
import type { Workspace } from '../../solver/workspace.js';
import type { Costs } from '../costs.js';
import type { Power } from '../power.js';
import { siteSetAmongColumns } from '../site-set.js';
import { strideFor, type Balls, type PairVisitor, type SiteSet, type Space } from '../space.js';
import { Dijkstra } from './dijkstra.js';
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
  readonly needs = { dims: 0, bytes: 0 };
  readonly rounding: number;
  readonly among?: Space['among'];
  /** The search from the site that was last asked about, and the one from a client. */
  readonly inwards: Dijkstra;
  readonly outwards: Dijkstra;
  private lastSite = -1;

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
    this.rounding = roads.whole ? 0 : ROUNDING;
    this.inwards = new Dijkstra(roads.backward);
    this.outwards = new Dijkstra(roads.forward);
    if (!nodes) this.among = (some) => new NetworkSpace(roads, some, candidates, power, some);
  }

  distance(client: number, candidate: number): number {
    if (candidate !== this.lastSite) this.inwards.reset().from(this.sites.nodes[candidate]);
    this.lastSite = candidate;
    return this.inwards.distanceOf(this.clients.nodes[client]);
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

  costs(workspace: Workspace, clock: Clock, demand: Float64Array): Costs {
    return new NetworkCosts(workspace, clock, this, demand);
  }

  balls(demand: Float64Array): Balls {
    const { start, order } = this.clients;
    const search = new Dijkstra(this.roads.backward);
    const radius = (site: number, openingCost: number): number => {
      search.reset().from(this.sites.nodes[site]);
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
