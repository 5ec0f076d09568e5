// Sums the contributions to a leaf of sites in float32, four pairs at a time. Coordinates are taken
// from the middle of the sites and in units of the longest reach, and every dual is raised by more
// than rounding can take away, so each sum is an upper bound.
import { getF64, getI32, greater, lesser, row32, row64, setF64 } from '../access';
import { source } from '../generated/records';
import { LEAF, LEAF_BYTES, highest, narrowed, total, upperHalf } from './lanes';
import { centerOn } from './planes';
import { boxOf, gapTo, pointOf } from './tiles';

/** Sites further apart than this many reaches would lose too many digits. */
const WIDEST: f64 = 30;
/** Up to this share of the diameter, six terms of the arcsine's series are short by under 1e-5. */
const LONGEST_ARC: f64 = 0.5;
/** Covers what underflows in float32. */
const TINY: f64 = 1e-18;
const ROW: usize = 64;

/** Of the last screening: the pairs of a leaf and a site that it summed. */
export let tilesScreened = 0;

/** Writes a row of a leaf as (value - origin) × factor + offset. */
function pack(from: usize, origin: f64, factor: f64, offset: f64, to: usize): void {
  const a = f64x2.splat(origin);
  const b = f64x2.splat(factor);
  const c = f64x2.splat(offset);
  for (let at: usize = 0; at < ROW; at += 16, from += 32) {
    const low = f64x2.add(f64x2.mul(f64x2.sub(v128.load(from), a), b), c);
    v128.store(
      to + at,
      narrowed(low, f64x2.add(f64x2.mul(f64x2.sub(v128.load(from, 16), a), b), c)),
    );
  }
}

function addSquare(sum: v128, a: v128, b: v128): v128 {
  const difference = f32x4.sub(a, b);
  return f32x4.add(sum, f32x4.mul(difference, difference));
}

/** `bend` holds the terms of the series after the first, for squares in our unit. */
function toArc(square: v128, bend: usize): v128 {
  let sum = f32x4.add(f32x4.mul(v128.load(bend, 64), square), v128.load(bend, 48));
  sum = f32x4.add(f32x4.mul(sum, square), v128.load(bend, 32));
  sum = f32x4.add(f32x4.mul(sum, square), v128.load(bend, 16));
  sum = f32x4.add(f32x4.mul(sum, square), v128.load(bend));
  const chord = f32x4.sqrt(square);
  return f32x4.add(chord, f32x4.mul(f32x4.mul(sum, square), chord));
}

function contribution(square: v128, at: usize, bend: usize): v128 {
  const distance = bend ? inline.always(toArc(square, bend)) : f32x4.sqrt(square);
  return f32x4.mul(
    f32x4.pmax(f32x4.splat(0), f32x4.sub(v128.load(at), distance)),
    v128.load(at, ROW),
  );
}

/**
 * Writes the sums of the `count` sites in `ids`, which lie in `box`, over the leaves in `near`. False
 * if float32 will not do for them.
 */
export function screen(
  ids: usize,
  count: i32,
  box: usize,
  near: usize,
  nearCount: i32,
  duals: usize,
  room: usize,
  sums: usize,
): bool {
  const dims = source.dims;
  const totals = room;
  const bend = source.diameter > 0 ? room + 2 * LEAF_BYTES : 0;
  const unitDuals = room + 3 * LEAF_BYTES;
  const packed = unitDuals + LEAF_BYTES;
  const packedDuals = row32(packed, dims, LEAF);
  const places = packedDuals + 2 * ROW;
  const middle = row32(places, dims, LEAF);
  const radius = centerOn(box, middle);
  let shortest: f64 = Infinity;
  let unit: f64 = 0;
  for (let i = 0; i < nearCount; i++) {
    const reach = getF64(source.reaches, source.firstLeaf + getI32(near, i));
    shortest = lesser(shortest, reach);
    unit = greater(unit, reach);
  }
  const longest = bend ? LONGEST_ARC * source.diameter : 1e100;
  if (unit <= 1e-100 || unit >= longest || radius > WIDEST * shortest) return false;
  const slack = (dims + 16) * 1.2e-7;
  const factor = 1 / unit;
  for (let term = 1, power: f64 = 1; bend && term <= 5; term++) {
    power *= (unit / source.diameter) * (unit / source.diameter);
    v128.store(row32(bend, term - 1, 4), f32x4.splat((getF64(source.series, term) * power) as f32));
  }
  for (let at = 0; at < count; at++) {
    for (let d = 0; d < dims; d++)
      store<f32>(
        row32(places, at * dims + d, 1),
        ((getF64(pointOf(getI32(ids, at)), d) - getF64(middle, d)) * factor) as f32,
      );
  }
  memory.fill(totals, 0, 2 * LEAF_BYTES);

  tilesScreened = 0;
  for (let i = 0; i < nearCount; i++) {
    const leaf = getI32(near, i);
    const demand = row64(source.demand, leaf, LEAF);
    let most = f64x2.splat(0);
    for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
      most = f64x2.pmax(most, v128.load(demand + at));
      v128.store(
        unitDuals + at,
        f64x2.div(v128.load(row64(duals, leaf, LEAF) + at), v128.load(demand + at)),
      );
    }
    const heaviest = highest(most);
    for (let d = 0; d < dims; d++)
      inline.always(
        pack(
          row64(source.values, leaf * dims + d, LEAF),
          getF64(middle, d),
          factor,
          0,
          row32(packed, d, LEAF),
        ),
      );
    pack(unitDuals, 0, (1 + slack) * factor, 2 * slack * radius * factor + TINY, packedDuals);
    pack(demand, 0, 1 / heaviest, TINY, packedDuals + ROW);
    const weight = f64x2.splat(heaviest);
    const own = boxOf(source.boxes, source.firstLeaf + leaf);
    const reach = getF64(source.reaches, source.firstLeaf + leaf);

    for (let at = 0, place = places; at < count; at++, place = row32(place, dims, 1)) {
      // In few dims the test would take as long as the tile.
      if (dims > 3) {
        const point = pointOf(getI32(ids, at));
        if (inline.always(gapTo(own, point, point)) >= reach * reach) continue;
      }
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let row = packed, from = place; row < packedDuals; row += ROW, from += 4) {
        const x = v128.load32_splat(from);
        a = addSquare(a, v128.load(row), x);
        b = addSquare(b, v128.load(row, 16), x);
        c = addSquare(c, v128.load(row, 32), x);
        d = addSquare(d, v128.load(row, 48), x);
      }
      const sum = f32x4.add(
        f32x4.add(
          inline.always(contribution(a, packedDuals, bend)),
          inline.always(contribution(b, packedDuals + 16, bend)),
        ),
        f32x4.add(
          inline.always(contribution(c, packedDuals + 32, bend)),
          inline.always(contribution(d, packedDuals + 48, bend)),
        ),
      );
      const wide = f64x2.promote_low_f32x4(f32x4.add(sum, upperHalf(sum)));
      v128.store(
        row64(totals, at, 2),
        f64x2.add(v128.load(row64(totals, at, 2)), f64x2.mul(wide, weight)),
      );
      tilesScreened++;
    }
  }
  for (let at = 0; at < count; at++)
    setF64(sums, getI32(ids, at), total(v128.load(row64(totals, at, 2))) * unit * (1 + slack));
  return true;
}
