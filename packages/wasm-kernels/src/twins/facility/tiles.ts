// A tile holds the distances or costs between one site and the clients of one leaf.
import type { Sites, Source } from '../../kernels/facility/index.js';
import { LEAF } from '../../kernels/facility/sizes.js';
import { greater, lesser, positive } from './lanes.js';
import { power } from './power.js';

/** The squared distance from a node to the box whose corners stand at `low` and `high` in `corners`. */
export function gapTo(
  boxes: Float64Array,
  node: number,
  dims: number,
  corners: Float64Array,
  low: number,
  high: number,
): number {
  const box = 2 * dims * node;
  let even = 0;
  let odd = 0;
  let last = 0;
  for (let d = 0; d < dims; d++) {
    const below = boxes[box + d] - corners[high + d];
    const above = corners[low + d] - boxes[box + dims + d];
    // At most one is positive. This finds it without a branch, which would be hard to predict.
    const gap = (below + Math.abs(below) + (above + Math.abs(above))) / 2;
    if (d & 1) odd += gap * gap;
    else if (d + 1 < dims) even += gap * gap;
    else last = gap * gap;
  }
  return even + odd + last;
}

/** The least distance between a site and a leaf, squared for points. */
export function gapToLeaf(source: Source, sites: Sites, site: number, leaf: number): number {
  const { dims, boxes } = source;
  if (dims === 0) return boxes[sites.slots[site] * source.leaves + leaf];
  return gapTo(boxes, source.firstLeaf + leaf, dims, sites.points, site * dims, site * dims);
}

/** Lists, in rising order, the leaves that reach to within `margin` of a box, and counts them. */
export function leavesAround(
  source: Source,
  corners: Float64Array,
  low: number,
  high: number,
  margin: number,
  found: Int32Array,
): number {
  const { firstLeaf, reaches, boxes, dims } = source;
  let count = 0;
  for (let node = 1; ;) {
    const reach = reaches[node] + margin;
    if (gapTo(boxes, node, dims, corners, low, high) < reach * reach) {
      if (node < firstLeaf) {
        node *= 2;
        continue;
      }
      found[count++] = node - firstLeaf;
    }
    // On to the next node that is no descendant of this one.
    for (node++; (node & 1) === 0;) node >>= 1;
    if (node === 1) return count;
  }
}

/** The leaves that may reach one leaf of sites, and of those the ones that reach a single site. */
export class Neighborhood {
  readonly near: Int32Array;
  readonly found: Int32Array;
  nearCount = 0;

  constructor(
    private readonly source: Source,
    private readonly sites: Sites,
    room: Int32Array,
  ) {
    this.near = room.subarray(0, source.leaves);
    this.found = room.subarray(source.leaves, 2 * source.leaves);
  }

  /** Moves to the leaf of sites that begins at the position `from`. */
  moveTo(from: number): void {
    const { source, sites } = this;
    const box = 2 * source.dims * (sites.firstLeaf + from / LEAF);
    if (source.dims > 0)
      this.nearCount = leavesAround(source, sites.boxes, box, box + source.dims, 0, this.near);
  }

  /** Lists in `found` the leaves that reach a site, and counts them. */
  leavesReaching(site: number): number {
    const { source, sites, near, found } = this;
    const { dims, reaches, firstLeaf } = source;
    let count = 0;
    for (let at = 0, end = dims > 0 ? this.nearCount : source.leaves; at < end; at++) {
      const leaf = dims > 0 ? near[at] : at;
      const reach = reaches[firstLeaf + leaf];
      if (gapToLeaf(source, sites, site, leaf) < (dims > 0 ? reach * reach : reach))
        found[count++] = leaf;
    }
    return count;
  }
}

export function squaresTo(
  { dims, values }: Source,
  points: Float64Array,
  point: number,
  leaf: number,
  tile: Float64Array,
): void {
  for (let j = 0; j < LEAF; j++) {
    let sum = 0;
    for (let d = 0, at = leaf * LEAF * dims + j; d < dims; d++, at += LEAF) {
      const difference = values[at] - points[point + d];
      sum += difference * difference;
    }
    tile[j] = sum;
  }
}

/** Writes the stored distances, or for points the squared and straight ones. */
export function measure(
  source: Source,
  sites: Sites,
  site: number,
  leaf: number,
  tile: Float64Array,
): void {
  const { dims, values } = source;
  if (dims > 0) return squaresTo(source, sites.points, site * dims, leaf, tile);
  const from = (sites.slots[site] * source.leaves + leaf) * LEAF;
  for (let j = 0; j < LEAF; j++) tile[j] = values[from + j];
}

/** Turns squared chords into arcs. The longest of each eight decides how many terms they take. */
function toArcs({ diameter, series }: Source, tile: Float64Array): void {
  const inverse = 1 / (diameter * diameter);
  for (let half = 0; half < LEAF; half += 8) {
    let most = 0;
    for (let j = half; j < half + 8; j++) most = greater(most, (tile[j] *= inverse));
    const terms = most < 4e-4 ? 3 : most < 6e-3 ? 5 : most < 0.05 ? 9 : most < 0.12 ? 13 : 21;
    for (let j = half; j < half + 8; j++) {
      const far = tile[j] > 0.25;
      const square = far ? positive((1 - Math.sqrt(tile[j])) * 0.5) : tile[j];
      let sum = series[terms];
      for (let term = terms - 1; term >= 0; term--) sum = sum * square + series[term];
      const angle = sum * Math.sqrt(square);
      tile[j] = (far ? Math.PI / 2 - (angle + angle) : angle) * diameter;
    }
  }
}

/** From what `measure` gave to distances under the metric. */
export function toDistances(source: Source, tile: Float64Array): void {
  if (source.dims === 0) return;
  if (source.diameter > 0) toArcs(source, tile);
  else for (let j = 0; j < LEAF; j++) tile[j] = Math.sqrt(tile[j]);
}

export function toCosts(
  { demand, exponent, scale }: Source,
  leaf: number,
  tile: Float64Array,
): void {
  if (exponent !== 1) for (let j = 0; j < LEAF; j++) tile[j] = power(tile[j] * scale, exponent);
  // Infinity × 0 is NaN, which `lesser` turns back into Infinity.
  for (let j = 0; j < LEAF; j++) tile[j] = lesser(Infinity, tile[j] * demand[leaf * LEAF + j]);
}

export function costTile(
  source: Source,
  sites: Sites,
  site: number,
  leaf: number,
  tile: Float64Array,
): void {
  measure(source, sites, site, leaf, tile);
  toDistances(source, tile);
  toCosts(source, leaf, tile);
}

export function tileWork({ dims, diameter, exponent }: Source): number {
  return dims === 0 ? 12 : 24 + 2 * dims + (diameter > 0 ? 25 : 0) + (exponent === 1 ? 0 : 40);
}
