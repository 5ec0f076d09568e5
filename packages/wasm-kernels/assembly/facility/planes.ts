// Bounds the contributions to all sites in a box by one plane.
//
// A cost is convex in the position of the site, so it lies above its tangent at the middle of the
// box. Within `radius` of the middle that tangent moves by at most some R. A contribution
// max(0, a + t), with a its value at the middle and t from -R to R, lies below its secant. The
// secants are linear in the position, and add up to a plane whose error is of second order.
import { getF64, getI32, greater, row64, setF64 } from '../access';
import { source } from '../generated/records';
import { LEAF, LEAF_BYTES, positive, total } from './lanes';
import { leavesAround, squaresTo, toCosts, toDistances } from './tiles';

/** Of the last plane: its height at the middle, what that exceeds the truth by, and its leaves. */
export let height: f64 = 0;
export let excess: f64 = 0;
export let leavesUsed = 0;

/** Writes the middle of a box, and returns its distance to the corners. */
export function centerOn(box: usize, middle: usize): f64 {
  let sum: f64 = 0;
  for (let d = 0, dims = source.dims; d < dims; d++) {
    const low = getF64(box, d);
    const high = getF64(box, dims + d);
    const center = (low + high) / 2;
    const half = greater(high - center, center - low);
    setF64(middle, d, center);
    sum += half * half;
  }
  return sqrt(sum);
}

/** `slopes` gets two values for each coordinate, to be added. `room` holds three tiles. */
export function fitPlane(
  middle: usize,
  radius: f64,
  duals: usize,
  room: usize,
  found: usize,
  slopes: usize,
): void {
  const dims = source.dims;
  const squares = room;
  const distances = room + LEAF_BYTES;
  const costs = distances + LEAF_BYTES;
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const exponent = f64x2.splat(source.exponent);
  const curvature = f64x2.splat(source.diameter > 0 ? 1 / (source.diameter * source.diameter) : 0);
  let heights = zero;
  let truth = zero;
  memory.fill(slopes, 0, (dims as usize) << 4);
  leavesUsed = leavesAround(middle, middle, radius, found);
  for (let i = 0; i < leavesUsed; i++) {
    const leaf = getI32(found, i);
    squaresTo(middle, leaf, squares);
    toCosts(toDistances(squares, distances), leaf, costs);
    let leafHeights = zero;
    for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
      const square = v128.load(squares + at);
      const cost = v128.load(costs + at);
      const chord = f64x2.sqrt(square);
      // The slope of the cost along the chord, over the chord. At the client itself 0 is a tangent.
      const cosine =
        source.diameter > 0 ? f64x2.sqrt(f64x2.sub(one, f64x2.mul(square, curvature))) : one;
      const run = f64x2.mul(f64x2.mul(v128.load(distances + at), chord), cosine);
      const pull = v128.and(f64x2.div(f64x2.mul(cost, exponent), run), f64x2.gt(cost, zero));
      const range = f64x2.mul(f64x2.mul(pull, chord), f64x2.splat(radius));
      const value = f64x2.sub(v128.load(row64(duals, leaf, LEAF) + at), cost);
      const share = f64x2.pmin(
        positive(f64x2.div(f64x2.add(value, range), f64x2.add(range, range))),
        one,
      );
      leafHeights = f64x2.add(leafHeights, f64x2.pmax(f64x2.mul(share, range), value));
      truth = f64x2.add(truth, positive(value));
      v128.store(costs + at, f64x2.mul(share, pull));
    }
    heights = f64x2.add(heights, leafHeights);
    let row = row64(source.values, leaf, LEAF * dims);
    for (let d = 0; d < dims; d++, row += LEAF_BYTES) {
      const center = v128.load64_splat(row64(middle, d, 1));
      let sum = zero;
      for (let at: usize = 0; at < LEAF_BYTES; at += 16)
        sum = f64x2.add(
          sum,
          f64x2.mul(v128.load(costs + at), f64x2.sub(v128.load(row + at), center)),
        );
      v128.store(row64(slopes, d, 2), f64x2.add(v128.load(row64(slopes, d, 2)), sum));
    }
  }
  height = total(heights);
  excess = height - total(truth);
}

/** The last plane at a point. NaN where a slope was not finite, as at a client's antipode. */
export function planeAt(point: usize, middle: usize, slopes: usize): f64 {
  let sum = height;
  for (let d = 0; d < source.dims; d++)
    sum += total(v128.load(row64(slopes, d, 2))) * (getF64(point, d) - getF64(middle, d));
  return sum;
}
