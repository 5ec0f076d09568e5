// Input that is known pair by pair: a cost matrix or a metric space.
import type { MetricSpace } from '@facloc/core';
import { LANES, LEAF, countOf, identityOrder, type Sites } from '@facloc/core/internal';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import { Ball } from './ball.js';
import type { CostMatrix } from './cost-matrix.js';
import type { Costs } from './costs.js';
import { spatialOrder } from './point-tree.js';
import type { Power } from './power.js';
import { siteSetAmongColumns, siteSetAmongItems } from './site-set.js';
import { strideFor, type Balls, type PairVisitor, type SiteSet, type Space } from './space.js';
import { StoredCosts, slotCount } from './stored-costs.js';

/** Clients are ordered as points whose coordinates are their distances to this many candidates. */
const PIVOTS = 8;
/** The work of fetching one distance: a cache miss in a matrix, or a call of a simple function. */
const PAIR_WORK = 6;

export function metricSpaceOf(
  space: MetricSpace,
  sites: Uint32Array | undefined,
  power: Power,
): Space {
  const item = (candidate: number): number => (sites ? sites[candidate] : candidate);
  const distance = sites
    ? (client: number, site: number): number => space.distance(client, sites[site])
    : space.distance;
  return new PairSpace(space.size, sites?.length ?? space.size, power, !sites, distance, (a, b) =>
    space.distance(item(a), item(b)),
  );
}

export function matrixSpaceOf({ costs }: CostMatrix, power: Power): Space {
  const { data, dims } = costs;
  // What rounding left below zero is zero.
  return new PairSpace(countOf(costs), dims, power, false, (client, site) =>
    Math.max(0, data[client * dims + site]),
  );
}

type Distance = (a: number, b: number) => number;

class PairSpace implements Space {
  readonly needs: Space['needs'];

  constructor(
    readonly clientCount: number,
    readonly candidateCount: number,
    readonly power: Power,
    readonly selfServed: boolean,
    readonly distance: Distance,
    /** Between two candidates, where there is such a thing. */
    private readonly siteDistance?: Distance,
  ) {
    const columns = slotCount(clientCount, candidateCount) * (1 + 1 / LEAF);
    this.needs = { dims: 0, bytes: 8 * (clientCount + LEAF) * (columns + PIVOTS) };
  }

  around(client: number, radius: number, visit: PairVisitor): void {
    for (let site = 0; site < this.candidateCount; site++) {
      const distance = this.distance(client, site);
      if (distance <= radius) visit(site, distance);
    }
  }

  costs(workspace: Workspace, clock: Clock, demand: Float64Array): Costs {
    const { clientCount, candidateCount } = this;
    const dims = Math.min(PIVOTS, candidateCount);
    const order = workspace.scoped(() => {
      const points = workspace.take(Float64Array, clientCount * dims);
      for (let at = 0; at < points.length; at++) {
        const distance = this.distance(
          Math.floor(at / dims),
          Math.floor((((at % dims) + 0.5) * candidateCount) / dims),
        );
        points[at] = distance < Infinity ? distance : -1;
      }
      return spatialOrder(workspace, { points, dims }, identityOrder(clientCount), LANES).slice();
    });
    return new PairCosts(workspace, clock, this, order, demand);
  }

  balls(demand: Float64Array): Balls {
    const ball = new Ball();
    return {
      order: identityOrder(this.candidateCount),
      stride: strideFor(this.clientCount),
      radius: (site, openingCost) => {
        ball.length = 0;
        for (let j = 0; j < demand.length; j++) {
          const cost = demand[j] > 0 ? this.power.cost(this.distance(j, site)) : Infinity;
          if (cost < Infinity) ball.add(cost, demand[j]);
        }
        return ball.radius(openingCost);
      },
    };
  }

  emptySiteSet(): SiteSet {
    return this.siteDistance ? siteSetAmongItems(this.siteDistance) : siteSetAmongColumns(this);
  }
}

class PairCosts extends StoredCosts {
  override whole = true;
  private largest = 0;

  constructor(
    workspace: Workspace,
    clock: Clock,
    private readonly space: Space,
    order: Uint32Array,
    demand: Float64Array,
  ) {
    const candidateOrder = space.selfServed ? order : identityOrder(space.candidateCount);
    const law = { diameter: 0, exponent: space.power.exponent, scale: 1 };
    super(
      workspace,
      clock,
      { clientOrder: order, candidateOrder },
      demand,
      law,
      strideFor(order.length),
    );
  }

  /** In a metric space, twice the distances of one column covers all others. */
  protected longest(): number {
    return 2 * this.largest;
  }

  /** Leaf by leaf, which reads few rows of a matrix at a time and writes whole cache lines. */
  protected fetch({ ids, slots }: Sites): void {
    const { clients } = this;
    const { clientOrder, candidateOrder } = this.numbering;
    const { distance } = this.space;
    const { values } = this.source;
    let { forbids, whole, largest } = this;
    for (let from = 0; from < clients; from += LEAF) {
      const to = Math.min(clientOrder.length, from + LEAF);
      for (let at = 0; at < ids.length; at++) {
        const column = slots[ids[at]] * clients;
        const candidate = candidateOrder[ids[at]];
        for (let j = from; j < to; j++) {
          const value = (values[column + j] = distance(clientOrder[j], candidate));
          if (value === Infinity) forbids = true;
          else if (value > largest) largest = value;
          if (value !== Math.floor(value)) whole = false;
        }
        for (let j = to; j < from + LEAF; j++) values[column + j] = values[column + to - 1];
      }
    }
    Object.assign(this, { forbids, whole, largest });
    this.workspace.charge(PAIR_WORK * clients * ids.length);
  }
}
