// A tile holds the distances or costs between one site and the clients of one leaf. Only this file
// and the walks over the trees know whether they are computed from points or stored.
import { getF64, getI32, greater, row64, setI32 } from '../access';
import { sites, source } from '../generated/records';
import { LEAF, LEAF_BYTES, highest, positive, total } from './lanes';
import { power } from './power';

export function boxOf(boxes: usize, node: i32): usize {
  return row64(boxes, node, 2 * source.dims);
}

export function pointOf(site: i32): usize {
  return row64(sites.points, site, source.dims);
}

/** The squared distance from the box between the corners `low` and `high` to another box. */
export function gapTo(box: usize, low: usize, high: usize): f64 {
  const bytes = (source.dims as usize) << 3;
  const top = box + bytes;
  let sums = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 8 < bytes; at += 16) {
    const below = f64x2.sub(v128.load(box + at), v128.load(high + at));
    const gap = positive(f64x2.pmax(below, f64x2.sub(v128.load(low + at), v128.load(top + at))));
    sums = f64x2.add(sums, f64x2.mul(gap, gap));
  }
  if (at === bytes) return total(sums);
  const below = load<f64>(box + at) - load<f64>(high + at);
  const last = greater(0, greater(below, load<f64>(low + at) - load<f64>(top + at)));
  return total(sums) + last * last;
}

function squaredGaps(low: v128, high: v128, point: v128): v128 {
  const gap = positive(f64x2.pmax(f64x2.sub(low, point), f64x2.sub(point, high)));
  return f64x2.mul(gap, gap);
}

/** The least distance between a site and a leaf, squared for points. */
export function gapToLeaf(site: i32, leaf: i32): f64 {
  if (source.dims === 0)
    return getF64(row64(source.boxes, getI32(sites.slots, site), source.leaves), leaf);
  const point = pointOf(site);
  return inline.always(gapTo(boxOf(source.boxes, source.firstLeaf + leaf), point, point));
}

/** Lists, in rising order, the leaves that reach to within `margin` of a box, and counts them. */
export function leavesAround(low: usize, high: usize, margin: f64, found: usize): i32 {
  const firstLeaf = source.firstLeaf;
  let count = 0;
  for (let node = 1; ;) {
    const reach = getF64(source.reaches, node) + margin;
    if (inline.always(gapTo(boxOf(source.boxes, node), low, high)) < reach * reach) {
      if (node < firstLeaf) {
        node *= 2;
        continue;
      }
      setI32(found, count++, node - firstLeaf);
    }
    // On to the next node that is no descendant of this one.
    node = (node + 1) >> ctz(node + 1);
    if (node === 1) break;
  }
  return count;
}

/** The same for the leaves that may reach the sites of the leaf that begins at the position `from`. */
export function leavesNear(from: i32, near: usize): i32 {
  if (source.dims === 0) return 0;
  const box = boxOf(sites.boxes, sites.firstLeaf + from / LEAF);
  return leavesAround(box, row64(box, source.dims, 1), 0, near);
}

/** Of the leaves that `leavesNear` found, lists those that reach a site, and counts them. */
export function leavesReaching(site: i32, near: usize, nearCount: i32, found: usize): i32 {
  const reaches = row64(source.reaches, source.firstLeaf, 1);
  let count = 0;
  if (source.dims > 0) {
    const point = pointOf(site);
    const boxes = boxOf(source.boxes, source.firstLeaf);
    const dims = source.dims;
    const xy = v128.load(point);
    const z = dims === 3 ? getF64(point, 2) : 0;
    for (let at = 0; at < nearCount; at++) {
      const leaf = getI32(near, at);
      const reach = getF64(reaches, leaf);
      const box = row64(boxes, leaf, 2 * dims);
      let gap: f64;
      // The plane and the globe spare the loop over the dims, which would double the time.
      if (dims === 2) gap = total(squaredGaps(v128.load(box), v128.load(box, 16), xy));
      else if (dims === 3) {
        const last = squaredGaps(v128.load64_zero(box, 16), v128.load64_zero(box, 40), f64x2(z, 0));
        gap =
          total(squaredGaps(v128.load(box), v128.load(box, 24), xy)) + f64x2.extract_lane(last, 0);
      } else gap = inline.always(gapTo(box, point, point));
      setI32(found, count, leaf);
      count += i32(gap < reach * reach);
    }
    return count;
  }
  const least = row64(source.boxes, getI32(sites.slots, site), source.leaves);
  for (let leaf = 0, leaves = source.leaves; leaf < leaves; leaf++) {
    setI32(found, count, leaf);
    count += i32(getF64(least, leaf) < getF64(reaches, leaf));
  }
  return count;
}

function addSquare(sum: v128, a: v128, b: v128): v128 {
  const difference = f64x2.sub(a, b);
  return f64x2.add(sum, f64x2.mul(difference, difference));
}

export function squaresTo(point: usize, leaf: i32, tile: usize): void {
  let row = row64(source.values, leaf, LEAF * source.dims);
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let g = a;
  let h = a;
  for (const end = row64(point, source.dims, 1); point < end; point += 8, row += LEAF_BYTES) {
    const x = v128.load64_splat(point);
    a = addSquare(a, v128.load(row), x);
    b = addSquare(b, v128.load(row, 16), x);
    c = addSquare(c, v128.load(row, 32), x);
    d = addSquare(d, v128.load(row, 48), x);
    e = addSquare(e, v128.load(row, 64), x);
    f = addSquare(f, v128.load(row, 80), x);
    g = addSquare(g, v128.load(row, 96), x);
    h = addSquare(h, v128.load(row, 112), x);
  }
  v128.store(tile, a);
  v128.store(tile, b, 16);
  v128.store(tile, c, 32);
  v128.store(tile, d, 48);
  v128.store(tile, e, 64);
  v128.store(tile, f, 80);
  v128.store(tile, g, 96);
  v128.store(tile, h, 112);
}

/** Where the distances of a tile stand: in their column, or squared and straight in `tile`. */
export function measure(site: i32, leaf: i32, tile: usize): usize {
  if (source.dims === 0)
    return row64(row64(source.values, getI32(sites.slots, site), LEAF * source.leaves), leaf, LEAF);
  inline.always(squaresTo(pointOf(site), leaf, tile));
  return tile;
}

/** Turns squared chords into arcs. Short ones need few terms of the series. */
function toArcs(squares: usize, tile: usize): void {
  const diameter = f64x2.splat(source.diameter);
  const inverse = f64x2.splat(1 / (source.diameter * source.diameter));
  const series = source.series;
  for (let half: usize = 0; half < LEAF_BYTES; half += 64) {
    let a = f64x2.mul(v128.load(squares + half), inverse);
    let b = f64x2.mul(v128.load(squares + half, 16), inverse);
    let c = f64x2.mul(v128.load(squares + half, 32), inverse);
    let d = f64x2.mul(v128.load(squares + half, 48), inverse);
    const most = highest(f64x2.pmax(f64x2.pmax(a, b), f64x2.pmax(c, d)));
    const a0 = a;
    const b0 = b;
    const c0 = c;
    const d0 = d;
    const far = most > 0.25;
    if (far) {
      a = reflected(a);
      b = reflected(b);
      c = reflected(c);
      d = reflected(d);
    }
    let term = most < 4e-4 ? 3 : most < 6e-3 ? 5 : most < 0.05 ? 9 : most < 0.12 ? 13 : 21;
    let p = v128.load64_splat(row64(series, term, 1));
    let q = p;
    let r = p;
    let s = p;
    while (term-- > 0) {
      const factor = v128.load64_splat(row64(series, term, 1));
      p = f64x2.add(f64x2.mul(p, a), factor);
      q = f64x2.add(f64x2.mul(q, b), factor);
      r = f64x2.add(f64x2.mul(r, c), factor);
      s = f64x2.add(f64x2.mul(s, d), factor);
    }
    p = f64x2.mul(p, f64x2.sqrt(a));
    q = f64x2.mul(q, f64x2.sqrt(b));
    r = f64x2.mul(r, f64x2.sqrt(c));
    s = f64x2.mul(s, f64x2.sqrt(d));
    if (far) {
      p = unreflected(p, a0);
      q = unreflected(q, b0);
      r = unreflected(r, c0);
      s = unreflected(s, d0);
    }
    v128.store(tile + half, f64x2.mul(p, diameter));
    v128.store(tile + half, f64x2.mul(q, diameter), 16);
    v128.store(tile + half, f64x2.mul(r, diameter), 32);
    v128.store(tile + half, f64x2.mul(s, diameter), 48);
  }
}

/** Above one half, asin(x) is π/2 - 2 asin(√((1 - x) / 2)), whose series converges quickly. */
function reflected(square: v128): v128 {
  const other = f64x2.mul(f64x2.sub(f64x2.splat(1), f64x2.sqrt(square)), f64x2.splat(0.5));
  return v128.bitselect(positive(other), square, f64x2.gt(square, f64x2.splat(0.25)));
}

function unreflected(angle: v128, square: v128): v128 {
  const other = f64x2.sub(f64x2.splat(1.5707963267948966), f64x2.add(angle, angle));
  return v128.bitselect(other, angle, f64x2.gt(square, f64x2.splat(0.25)));
}

/** From what `measure` gave to distances under the metric. Returns where they stand. */
export function toDistances(measured: usize, tile: usize): usize {
  if (source.dims === 0) return measured;
  if (source.diameter > 0) toArcs(measured, tile);
  else {
    for (let at: usize = 0; at < LEAF_BYTES; at += 16)
      v128.store(tile + at, f64x2.sqrt(v128.load(measured + at)));
  }
  return tile;
}

export function toCosts(distances: usize, leaf: i32, tile: usize): void {
  const demand = row64(source.demand, leaf, LEAF);
  if (source.exponent !== 1) {
    const scale = f64x2.splat(source.scale);
    for (let at: usize = 0; at < LEAF_BYTES; at += 16)
      v128.store(tile + at, power(f64x2.mul(v128.load(distances + at), scale), source.exponent));
    distances = tile;
  }
  // Infinity × 0 is NaN, which `pmin` turns back into Infinity.
  const forbidden = f64x2.splat(Infinity);
  for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
    const cost = f64x2.mul(v128.load(distances + at), v128.load(demand + at));
    v128.store(tile + at, f64x2.pmin(forbidden, cost));
  }
}

export function costTile(site: i32, leaf: i32, tile: usize): void {
  const measured = inline.always(measure(site, leaf, tile));
  inline.always(toCosts(inline.always(toDistances(measured, tile)), leaf, tile));
}

/** What one tile counts for as work: about the nanoseconds that it takes. */
export function tileWork(): f64 {
  const curved = source.diameter > 0 ? 25 : 0;
  return (
    source.dims === 0 ? 12 : 24 + 2 * source.dims + curved + (source.exponent === 1 ? 0 : 40)
  ) as f64;
}
