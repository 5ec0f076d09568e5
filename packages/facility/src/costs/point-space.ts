// Input that is points, in the plane, in space or on the globe, or directions.
import type { Float64Points, Points, VectorMetric } from '@facloc/core';
import {
  EARTH_RADIUS,
  KdTree,
  LEAF,
  TINY_SQUARE,
  arcToChord,
  chordToArc,
  countOf,
  identityOrder,
  squaredDistance,
  toFloat64,
  type Sites,
  type Source,
} from '@facloc/core/internal';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import { BallSearch } from './ball-search.js';
import type { Costs } from './costs.js';
import type { Numbering } from './numbering.js';
import { PointCosts } from './point-costs.js';
import { longestAmong, pointSource, spatialOrder, type Cloud } from './point-tree.js';
import type { Power } from './power.js';
import { siteSetAmongPoints } from './site-set.js';
import type { Balls, Geometry, PairVisitor, SiteSet, Space } from './space.js';
import { StoredCosts, slotCount } from './stored-costs.js';

/**
 * Distances are stored from this many dims on, where computing one again takes longer than writing
 * it to fresh memory: from fewer if they all fit, and from more if only some do.
 */
const STORED_DIMS = { all: 64, some: 128 };

export class PointSpace implements Geometry {
  readonly clients: Float64Points;
  readonly candidates: Float64Points;
  readonly clientCount: number;
  readonly candidateCount: number;
  readonly dims: number;
  readonly selfServed: boolean;
  readonly needs: Space['needs'];
  private readonly geo: boolean;
  private readonly stored: boolean;
  private clientIndex?: KdTree;
  private candidateIndex?: KdTree;

  constructor(
    clients: Points,
    candidates: Points | undefined,
    metric: VectorMetric,
    readonly power: Power,
  ) {
    this.clients = toFloat64(clients);
    this.candidates = candidates ? toFloat64(candidates) : this.clients;
    const n = (this.clientCount = countOf(this.clients));
    const m = (this.candidateCount = countOf(this.candidates));
    const dims = (this.dims = this.clients.dims);
    this.selfServed = !candidates;
    this.geo = metric === 'geo';
    const slots = slotCount(n, m);
    this.stored = dims >= (slots === m ? STORED_DIMS.all : STORED_DIMS.some);
    // A tree's boxes take half as much as its points. Aggregated clients have points and a tree too.
    const rows =
      (this.stored ? 2.5 : 5) * (n + 2 * LEAF) + (candidates ? 1.5 : 0.5) * (m + 2 * LEAF);
    this.needs = {
      dims,
      bytes: 8 * (rows * dims + (this.stored ? (n + LEAF) * slots * (1 + 1 / LEAF) : 0)),
    };
  }

  distance(client: number, candidate: number): number {
    const { clients, candidates, dims } = this;
    const square = squaredDistance(
      clients.data,
      client * dims,
      candidates.data,
      candidate * dims,
      dims,
    );
    if (square > TINY_SQUARE || this.power.cosine || (this.selfServed && client === candidate))
      return this.distanceAt(square);
    let distance = 0;
    for (let d = 0; d < dims; d++)
      distance = Math.hypot(
        distance,
        clients.data[client * dims + d] - candidates.data[candidate * dims + d],
      );
    return distance;
  }

  around(client: number, radius: number, visit: PairVisitor): void {
    const reach = this.squareAt(radius) * (1 + 1e-12) + TINY_SQUARE;
    this.candidateTree.within(this.clients.data, client * this.dims, reach, (site) => {
      const distance = this.distance(client, site);
      if (distance <= radius) visit(site, distance);
    });
  }

  costs(workspace: Workspace, clock: Clock, demand: Float64Array): Costs {
    const { dims, clientCount, candidateCount } = this;
    const clients = { points: workspace.copy(Float64Array, this.clients.data), dims };
    const cloud = this.selfServed
      ? clients
      : { points: workspace.copy(Float64Array, this.candidates.data), dims };
    // Down to pairs, since cells may be that small.
    const clientOrder = spatialOrder(workspace, clients, identityOrder(clientCount), 2);
    const candidateOrder = this.selfServed
      ? clientOrder
      : spatialOrder(workspace, cloud, identityOrder(candidateCount), LEAF);
    const law = { diameter: this.geo ? 2 * EARTH_RADIUS : 0, ...this.power.law() };
    const source = pointSource(workspace, clients, clientOrder, demand, law);
    const { data } = this.candidates;
    for (let site = 0; site < candidateCount; site++) {
      for (let d = 0; d < dims; d++)
        cloud.points[site * dims + d] = data[candidateOrder[site] * dims + d];
    }
    const numbering = { clientOrder, candidateOrder };
    return this.stored
      ? new VectorCosts(workspace, clock, source, numbering, cloud, demand)
      : new PointCosts(workspace, clock, source, numbering, cloud);
  }

  balls(demand: Float64Array, exactUpTo: number): Balls {
    return new BallSearch(this, demand, exactUpTo);
  }

  emptySiteSet(): SiteSet {
    return siteSetAmongPoints(this);
  }

  get clientTree(): KdTree {
    return (this.clientIndex ??= new KdTree(this.clients));
  }

  get candidateTree(): KdTree {
    if (this.selfServed) return this.clientTree;
    return (this.candidateIndex ??= new KdTree(this.candidates));
  }

  distanceAt(square: number): number {
    if (this.power.cosine) return square / 2;
    return this.geo ? chordToArc(Math.sqrt(square)) : Math.sqrt(square);
  }

  squareAt(distance: number): number {
    if (this.power.cosine) return 2 * distance;
    return (this.geo ? arcToChord(distance) : distance) ** 2;
  }
}

/** Columns to compute at a time: enough that each leaf is read from memory once for many of them. */
const COLUMNS_AT_ONCE = 64;

/** Points in many dims, whose distances are computed once and stored. */
class VectorCosts extends StoredCosts {
  constructor(
    workspace: Workspace,
    clock: Clock,
    private readonly vectors: Source,
    numbering: Numbering,
    private readonly cloud: Cloud,
    demand: Float64Array,
  ) {
    super(workspace, clock, numbering, demand, vectors, COLUMNS_AT_ONCE);
  }

  protected longest(): number {
    return longestAmong(this.vectors, this.cloud);
  }

  protected fetch(sites: Sites): void {
    const { workspace, vectors } = this;
    const batch = { firstBlock: 0, size: 4 };
    workspace.eachBlock('storeColumns', Math.ceil(vectors.leaves / batch.size), {
      ...{ source: vectors, batch, scratch: workspace.scratch, columns: this.source.values },
      sites: { ...sites, points: this.cloud.points },
    });
  }
}
