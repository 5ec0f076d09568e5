// Costs between points, computed where a tree says that they matter.
import { LANES, LEAF, identityOrder, type Sites, type Source } from '@facloc/core/internal';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import { CellTree } from './cell-tree.js';
import type { Aggregator } from './costs.js';
import { inverseOf, type Numbering } from './numbering.js';
import { visitRuns } from './point-runs.js';
import { boxesOf, longestAmong, pointSource, spatialOrder, type Cloud } from './point-tree.js';
import { TiledCosts } from './tiled-costs.js';

/** The factor between the numbers of cells that are tried. */
const STEP = 1.15;
/** A smaller share of copies among the candidates does no harm that is worth finding them. */
const MANY_COPIES = 0.3;
/** In more dims, few nodes of the tree lie wholly within a ball, and the kernels are quicker. */
const FEW_DIMS = 4;

export class PointCosts extends TiledCosts {
  /** The k-d order of the sets of sites that may come again. */
  private readonly ordered: WeakMap<Uint32Array, Uint32Array>;

  /** `cloud` holds the candidates, in k-d order. An aggregation shares them with its `original`. */
  constructor(
    workspace: Workspace,
    clock: Clock,
    source: Source,
    numbering: Numbering,
    private readonly cloud: Cloud,
    original?: PointCosts,
  ) {
    super(workspace, clock, source, numbering, original?.candidates);
    this.ordered = original?.ordered ?? new WeakMap([[this.candidates, this.candidates]]);
    const { points, dims } = cloud;
    if (dims > FEW_DIMS) return;
    this.runsWithin = (site, within) => {
      const point = points.subarray(site * dims, (site + 1) * dims);
      workspace.charge(visitRuns(source, numbering.clientOrder.length, point, within));
      this.clock.heed(workspace.work);
    };
  }

  protected inParts(
    given: Uint32Array,
    tree: boolean,
    pass: (sites: Sites, offset: number) => void,
  ): void {
    const { workspace, cloud, ordered } = this;
    workspace.scoped(() => {
      const known = tree ? ordered.get(given) : given;
      const ids = known
        ? workspace.copy(Uint32Array, known)
        : spatialOrder(workspace, cloud, given, LEAF);
      if (!known) ordered.set(given, ids.slice());
      const boxes = boxesOf(workspace, cloud, ids);
      pass({ count: ids.length, ids, points: cloud.points, ...boxes, slots: ids }, 0);
    });
  }

  protected longest(): number {
    return longestAmong(this.source, this.cloud);
  }

  override originals(within: number): Uint32Array | undefined {
    const { points, dims } = this.cloud;
    const grain = within / (2 * dims);
    const snapped = (x: number): number =>
      Math.abs(x) < 2 ** 50 * grain ? Math.round(x / grain) * grain : x;
    const originals = this.candidates.slice();
    // Most copies follow each other in k-d order, so only the first of each run is looked up.
    let copies = 0;
    for (let site = 1; site < originals.length; site++) {
      let d = 0;
      while (
        d < dims &&
        snapped(points[site * dims + d]) === snapped(points[(site - 1) * dims + d])
      )
        d++;
      if (d < dims) continue;
      originals[site] = site - 1;
      copies++;
    }
    if (copies < MANY_COPIES * originals.length) return undefined;
    const firsts = new Map<string, number>();
    originals.forEach((before, site) => {
      if (before < site) return void (originals[site] = originals[before]);
      const place = points
        .subarray(site * dims, (site + 1) * dims)
        .map(snapped)
        .join();
      firsts.set(place, (originals[site] = firsts.get(place) ?? site));
    });
    return originals;
  }

  override cutByTangent(
    duals: Float64Array,
    site: number,
    ids: Uint32Array,
    sums: Float64Array,
  ): void {
    const { workspace, source } = this;
    this.clock.heed(workspace.work);
    workspace.kernels.findReaches({ source, limits: duals });
    this.inParts(ids, false, (sites) =>
      workspace.kernels.cutByTangent({
        source,
        sites,
        site,
        duals,
        sums,
        scratch: workspace.scratch,
      }),
    );
  }

  override aggregator(radii: Float64Array): Aggregator {
    const { workspace, source } = this;
    const tree = new CellTree(workspace, source, radii);
    return ({ least, most, error: allowed }, limit) => {
      let count = least;
      while (count < Math.min(most, limit) && tree.errorAt(count) > allowed)
        count = Math.min(most, STEP * count);
      if (count >= limit) return undefined;
      const error = tree.errorAt(count);
      const { cloud, demand, cellOf } = tree.cut(count);
      const order = spatialOrder(workspace, cloud, identityOrder(demand.length), LANES);
      const positions = inverseOf(order);
      for (let j = 0; j < cellOf.length; j++) cellOf[j] = positions[cellOf[j]];
      const cells = pointSource(workspace, cloud, order, demand, source);
      const numbering = { ...this.numbering, clientOrder: order };
      const costs = new PointCosts(workspace, this.clock, cells, numbering, this.cloud, this);
      return { costs, representatives: cellOf, error };
    };
  }
}
