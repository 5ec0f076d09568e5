// The passes that take one site at a time, with the clients that reach it.
import type { CostKernels } from '../../kernels/facility/costs.js';
import type { Batch, Source } from '../../kernels/facility/index.js';
import { LANES, LEAF } from '../../kernels/facility/sizes.js';
import { countWork, greater, lesser, positive, roomOf } from './lanes.js';
import { Plane, centerOn } from './planes.js';
import { power } from './power.js';
import { Screening } from './screening.js';
import { Neighborhood, costTile, gapTo, tileWork } from './tiles.js';

// The AssemblyScript gives the reasons for these.
const PLANE_WORK = 3;
const SCREENED_PLANE_WORK = 12;
const WIDEST = 0.25;
const SCREENING_TOLERANCE = 5e-5;

/** The first item of a block, and the one after its last. */
export function rangeOf(
  { firstBlock, size }: Batch,
  block: number,
  count: number,
): [number, number] {
  return [(firstBlock + block) * size, Math.min(count, (firstBlock + block + 1) * size)];
}

function siteWork({ dims, leaves }: Source, nearCount: number): number {
  return 60 + (dims > 0 ? nearCount * (3 + (dims >> 1)) : leaves);
}

/** The reach of a leaf near a point. */
function reachNear({ firstLeaf, boxes, dims, reaches }: Source, point: Float64Array): number {
  let node = 1;
  while (node < firstLeaf) {
    const left = gapTo(boxes, 2 * node, dims, point, 0, 0);
    node = 2 * node + Number(gapTo(boxes, 2 * node + 1, dims, point, 0, 0) < left);
  }
  return reaches[node];
}

/** One block of `sumContributions`. */
class Summation {
  private readonly around: Neighborhood;
  private readonly plane: Plane;
  private readonly screening?: Screening;
  private readonly tile = new Float64Array(LEAF);

  constructor(private readonly args: Parameters<CostKernels['sumContributions']>[0]) {
    const { source, sites } = args;
    this.around = new Neighborhood(source, sites, roomOf(args.scratch));
    this.plane = new Plane(source);
    if (source.dims > 0 && source.exponent === 1 && args.tolerance >= SCREENING_TOLERANCE)
      this.screening = new Screening(source, sites);
  }

  /** Settles the `size` sites from `from` on that are still above their thresholds. */
  settle(from: number, size: number, widest: number): void {
    const { source, sites, tolerance } = this.args;
    const { plane } = this;
    const unsettled = this.unsettled(from, size);
    if (unsettled.length === 0) return;
    if (
      source.dims > 0 &&
      unsettled.length >= 2 * (this.screening ? SCREENED_PLANE_WORK : PLANE_WORK)
    ) {
      const radius = centerOn(sites.boxes, (sites.firstLeaf * LEAF + from) / size, plane.middle);
      if (radius <= widest && radius <= WIDEST * reachNear(source, plane.middle)) {
        const { least, margin } = this.boundByPlane(unsettled, radius);
        if (radius === 0 && least > -Infinity) return;
        if (tolerance > 0 && plane.excess < tolerance * least) return;
        if (plane.excess > 0 && tolerance > 0)
          widest =
            radius * Math.sqrt(greater(margin, tolerance * greater(least, 0)) / plane.excess);
      }
    }
    if (size === LEAF) return this.sumLeaf(from);
    this.settle(from, size / 2, widest);
    this.settle(from + size / 2, size / 2, widest);
  }

  private unsettled(from: number, size: number): number[] {
    const { sites, sums, thresholds } = this.args;
    const ids: number[] = [];
    for (let at = from; at < Math.min(sites.count, from + size); at++) {
      if (sums[sites.ids[at]] > thresholds[sites.ids[at]]) ids.push(sites.ids[at]);
    }
    return ids;
  }

  /** Returns the least threshold, and the widest margin by which a tighter plane could clear a site. */
  private boundByPlane(ids: number[], radius: number): { least: number; margin: number } {
    const { source, sites, duals, sums, thresholds, scratch } = this.args;
    const { plane } = this;
    plane.fit(radius, duals, this.around.found);
    countWork(
      scratch,
      PLANE_WORK * (plane.leavesUsed * tileWork(source) + siteWork(source, plane.leavesUsed)),
    );
    let least = Infinity;
    let margin = 0;
    for (const site of ids) {
      const bound = plane.at(sites.points, site);
      if (Number.isFinite(bound)) sums[site] = lesser(sums[site], positive(bound));
      else least = -Infinity;
      least = lesser(least, thresholds[site]);
      if (bound > thresholds[site])
        margin = greater(margin, thresholds[site] - bound + plane.excess);
    }
    return { least, margin };
  }

  private sumLeaf(from: number): void {
    const { source, sites, duals, sums, scratch } = this.args;
    const { around, screening } = this;
    const ids = this.unsettled(from, LEAF);
    around.moveTo(from);
    if (screening?.sum(ids, sites.firstLeaf + from / LEAF, around, duals, sums)) {
      const { dims, diameter } = source;
      countWork(
        scratch,
        (screening.tiles + 4 * around.nearCount) * (dims + (diameter > 0 ? 8 : 4)),
      );
      countWork(scratch, ids.length * siteWork(source, dims > 3 ? around.nearCount : 0));
    } else for (const site of ids) sums[site] = this.sumExactly(site);
  }

  private sumExactly(site: number): number {
    const { source, sites, duals, scratch } = this.args;
    const { around, tile } = this;
    const count = around.leavesReaching(site);
    let evens = 0;
    let odds = 0;
    for (let i = 0; i < count; i++) {
      const from = around.found[i] * LEAF;
      costTile(source, sites, site, around.found[i], tile);
      let even = 0;
      let odd = 0;
      for (let j = 0; j < LEAF; j += 2) {
        even += positive(duals[from + j] - tile[j]);
        odd += positive(duals[from + j + 1] - tile[j + 1]);
      }
      evens += even;
      odds += odd;
    }
    countWork(scratch, count * tileWork(source) + siteWork(source, around.nearCount));
    return evens + odds;
  }
}

export const siteKernels: Pick<
  CostKernels,
  'findReaches' | 'sumContributions' | 'cutByTangent' | 'listColumns' | 'boxColumns'
> = {
  findReaches({ source: { firstLeaf, leaves, demand, exponent, scale, reaches }, limits }) {
    for (let leaf = 0; leaf < firstLeaf; leaf++) {
      let reach = 0;
      for (let j = leaf * LEAF; leaf < leaves && j < (leaf + 1) * LEAF; j++)
        reach = greater(reach, limits[j] / demand[j]);
      if (exponent !== 1 && reach > 0)
        reach = reach > 1e270 ? Infinity : power(greater(reach, 1e-290), 1 / exponent) / scale;
      reaches[firstLeaf + leaf] = reach > 0 ? reach * (1 + 1e-9) + 1e-150 : 0;
    }
    for (let node = firstLeaf - 1; node >= 1; node--)
      reaches[node] = greater(reaches[2 * node], reaches[2 * node + 1]);
  },

  sumContributions(args, block) {
    const { sites, batch, sums } = args;
    const [from, to] = rangeOf(batch, block, sites.count);
    for (let at = from; at < to; at++) sums[sites.ids[at]] = Infinity;
    new Summation(args).settle(from, batch.size, Infinity);
  },

  cutByTangent({ source, sites, site, duals, scratch, sums }) {
    const plane = new Plane(source);
    plane.middle.set(sites.points.subarray(site * source.dims, (site + 1) * source.dims));
    plane.fit(0, duals, roomOf(scratch));
    for (let at = 0; at < sites.count; at++) {
      const bound = plane.at(sites.points, sites.ids[at]);
      if (Number.isFinite(bound)) sums[sites.ids[at]] = lesser(sums[sites.ids[at]], bound);
    }
    countWork(
      scratch,
      PLANE_WORK * plane.leavesUsed * tileWork(source) + sites.count * (4 + source.dims),
    );
  },

  listColumns(
    { source, sites, batch, lists, limits, firstColumn, capacity, scratch, filled },
    block,
  ) {
    const around = new Neighborhood(source, sites, roomOf(scratch));
    const tile = new Float64Array(LEAF);
    const [from, to] = rangeOf(batch, block, sites.count);
    for (let column = from; column < to; column++) {
      if (column % LEAF === 0) around.moveTo(column);
      const count = around.leavesReaching(sites.ids[column]);
      let end = filled[0];
      for (let i = 0; i < count; i++) {
        const leaf = around.found[i];
        costTile(source, sites, sites.ids[column], leaf, tile);
        for (let first = 0; first < LEAF; first += LANES) {
          let listed = false;
          for (let j = first; j < first + LANES && !listed; j++)
            listed = tile[j] < limits[leaf * LEAF + j];
          if (!listed || ++end > capacity) continue;
          lists.entryGroup[end - 1] = (leaf * LEAF + first) / LANES;
          for (let lane = 0; lane < LANES; lane++)
            lists.costs[LANES * (end - 1) + lane] = tile[first + lane];
        }
      }
      countWork(scratch, count * (tileWork(source) + 20) + siteWork(source, around.nearCount));
      lists.columnStart[firstColumn + column] = filled[0];
      lists.columnEnd[firstColumn + column] = filled[0] = end;
    }
  },

  boxColumns({ source: { values, boxes, leaves }, sites, batch }, block) {
    const [from, to] = rangeOf(batch, block, sites.count);
    for (let column = from; column < to; column++) {
      const first = sites.slots[sites.ids[column]] * leaves;
      for (let leaf = first; leaf < first + leaves; leaf++) {
        let least = Infinity;
        for (let j = leaf * LEAF; j < (leaf + 1) * LEAF; j++) least = lesser(least, values[j]);
        boxes[leaf] = least;
      }
    }
  },
};
