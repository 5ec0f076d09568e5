// The passes that take one leaf of clients at a time, with the sites around it.
import type { CostKernels } from '../../kernels/facility/costs.js';
import type { Scratch, Sites, Source } from '../../kernels/facility/index.js';
import { LEAF, NO_SITE } from '../../kernels/facility/sizes.js';
import { squaredDistance } from '../distance.js';
import { countWork, greater, lesser, positive } from './lanes.js';
import { rangeOf } from './site-passes.js';
import { gapTo, gapToLeaf, measure, squaresTo, tileWork, toCosts, toDistances } from './tiles.js';

/** The AssemblyScript gives the reason for this. */
const SMALL = 0.1;

/** Goes over the sites that are no further from a leaf than `horizon`. */
class Walk {
  horizon = 0;
  private leaf = 0;
  private tiles = 0;
  private tests = 0;

  /** `takeWhole` may deal with all sites of a node at once, and says whether it did. */
  constructor(
    private readonly args: { source: Source; sites: Sites; scratch: Scratch },
    private readonly take: (site: number, leaf: number) => void,
    private readonly takeWhole?: (node: number, leaf: number) => boolean,
  ) {}

  /** `tiles` counts as work besides those of the walk. */
  around(leaf: number, tiles: number): void {
    const { source, sites, scratch } = this.args;
    this.leaf = leaf;
    this.tiles = tiles;
    this.tests = 0;
    if (source.dims > 0) this.descend(1);
    else this.visit(0, sites.count);
    countWork(scratch, this.tiles * tileWork(source) + this.tests * (2 + (source.dims >> 1)));
  }

  private visit(from: number, to: number): void {
    const { source, sites } = this.args;
    for (let at = from; at < to; at++) {
      const gap = gapToLeaf(source, sites, sites.ids[at], this.leaf);
      this.tests++;
      if (gap > this.horizon || gap === Infinity) continue;
      this.tiles++;
      this.take(sites.ids[at], this.leaf);
    }
  }

  /** Visits the sites below a node of their tree, the nearer half first. */
  private descend(node: number): void {
    const { source, sites } = this.args;
    if (this.takeWhole?.(node, this.leaf)) return void this.tiles++;
    const from = (node - sites.firstLeaf) * LEAF;
    if (from >= 0) return this.visit(from, Math.min(sites.count, from + LEAF));
    const { dims, boxes } = source;
    const low = 2 * dims * (source.firstLeaf + this.leaf);
    const left = gapTo(sites.boxes, 2 * node, dims, boxes, low, low + dims);
    const right = gapTo(sites.boxes, 2 * node + 1, dims, boxes, low, low + dims);
    const near = 2 * node + Number(right < left);
    this.tests += 2;
    if (lesser(left, right) <= this.horizon) this.descend(near);
    if (greater(left, right) <= this.horizon) this.descend(near ^ 1);
  }
}

export const clientKernels: Pick<CostKernels, 'nearestSites' | 'trimDuals' | 'storeColumns'> = {
  nearestSites(args, block) {
    const { source, sites, depth, nearest, distances, costs } = args;
    const row = source.leaves * LEAF;
    const tile = new Float64Array(LEAF);
    const furthest = (leaf: number): number => {
      let most = 0;
      for (let j = 0; j < LEAF; j++)
        most = greater(most, distances[(depth - 1) * row + leaf * LEAF + j]);
      return most;
    };
    const walk = new Walk(args, (site, leaf) => {
      measure(source, sites, site, leaf, tile);
      for (let lane = 0, j = leaf * LEAF; lane < LEAF; lane++, j++) {
        let distance = tile[lane];
        if (distance < distances[j] || (distance === distances[j] && site < nearest[j]))
          nearest[j] = site;
        for (let at = j; at < depth * row; at += row) {
          const known = distances[at];
          if (distance >= known) continue;
          distances[at] = distance;
          distance = known;
        }
      }
      walk.horizon = furthest(leaf);
    });
    const [from, to] = rangeOf(args.batch, block, source.leaves);
    for (let leaf = from; leaf < to; leaf++) {
      for (let at = leaf * LEAF; !args.resume && at < depth * row; at += row)
        distances.fill(Infinity, at, at + LEAF);
      walk.horizon = furthest(leaf);
      walk.around(leaf, depth);
      for (let j = leaf * LEAF; j < (leaf + 1) * LEAF; j++)
        if (distances[j] === Infinity) nearest[j] = NO_SITE;
      for (let at = leaf * LEAF; at < depth * row; at += row) {
        for (let j = 0; j < LEAF; j++) tile[j] = distances[at + j];
        toDistances(source, tile);
        toCosts(source, leaf, tile);
        for (let j = 0; j < LEAF; j++)
          costs[at + j] = distances[at + j] === Infinity ? Infinity : tile[j];
      }
    }
  },

  trimDuals(args, block) {
    const { source, sites, duals, shares, worst, trimmed, blamed } = args;
    const { dims } = source;
    const tile = new Float64Array(LEAF);
    const trimFor = (site: number, leaf: number, nearer = 0): void => {
      measure(source, sites, site, leaf, tile);
      toDistances(source, tile);
      for (let j = 0; nearer > 0 && j < LEAF; j++) tile[j] = positive(tile[j] - nearer);
      toCosts(source, leaf, tile);
      for (let lane = 0, j = leaf * LEAF; lane < LEAF; lane++, j++) {
        const allowed = tile[lane] + shares[site] * (duals[j] - tile[lane]);
        if (!(allowed < trimmed[j] && tile[lane] < trimmed[j])) continue;
        trimmed[j] = allowed;
        blamed[j] = site;
      }
    };
    const walk: Walk = new Walk(args, trimFor, (node, leaf) => {
      const box = 2 * dims * node;
      const diagonal = Math.sqrt(squaredDistance(sites.boxes, box, sites.boxes, box + dims, dims));
      const small = diagonal * source.exponent < SMALL * Math.sqrt(walk.horizon);
      if (small) trimFor(worst[node], leaf, diagonal * (source.diameter > 0 ? 1.571 : 1 + 1e-12));
      return small;
    });
    const [from, to] = rangeOf(args.batch, block, source.leaves);
    for (let leaf = from; leaf < to; leaf++) {
      const reach = source.reaches[source.firstLeaf + leaf];
      walk.horizon = dims > 0 ? reach * reach : reach;
      if (reach > 0) walk.around(leaf, 0);
    }
  },

  storeColumns({ source, sites, batch, scratch, columns }, block) {
    const tile = new Float64Array(LEAF);
    const [from, to] = rangeOf(batch, block, source.leaves);
    for (let leaf = from; leaf < to; leaf++) {
      for (let at = 0; at < sites.count; at++) {
        squaresTo(source, sites.points, sites.ids[at] * source.dims, leaf, tile);
        toDistances(source, tile);
        columns.set(tile, (sites.slots[sites.ids[at]] * source.leaves + leaf) * LEAF);
      }
      countWork(scratch, sites.count * tileWork(source));
    }
  },
};
