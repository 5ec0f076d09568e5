import { getI32, row32, row64, setI32 } from './access';

/** Makes four coordinates of four points into four rows of a tile. */
function transpose(from: usize, stride: usize, to: usize): void {
  const a = v128.load(from);
  const b = v128.load(from + stride);
  const c = v128.load(from + 2 * stride);
  const d = v128.load(from + 3 * stride);
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 1, 3), 64);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 128);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 192);
}

function upperHalf(x: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(x, x, 1, 1));
}

/** Writes one coordinate of four images. */
function scatter(sums: v128, scales: v128, to: usize, stride: usize): void {
  const low = f64x2.mul(f64x2.promote_low_f32x4(sums), scales);
  const high = f64x2.mul(inline.always(upperHalf(sums)), scales);
  v128.store64_lane(to, low, 0);
  v128.store64_lane(to + stride, low, 1);
  v128.store64_lane(to + 2 * stride, high, 0);
  v128.store64_lane(to + 3 * stride, high, 1);
}

export function projectSparse32(
  points: usize,
  count: i32,
  dims: i32,
  starts: usize,
  pairs: usize,
  targetDims: i32,
  scale: f64,
  scratch: usize,
  out: usize,
): void {
  const scales = f64x2.splat(scale);
  const rowBytes = (dims as usize) << 2;
  const stride = (targetDims as usize) << 3;
  for (let i = 0; i < count; i += 16) {
    for (let lane = 0; lane < 16; lane += 4) {
      const from = row32(points, i + lane, dims);
      const to = row32(scratch, lane, 1);
      for (let at: usize = 0; at < rowBytes; at += 16)
        inline.always(transpose(from + at, rowBytes, to + (at << 4)));
    }
    memory.fill(row32(scratch, dims, 16), 0, 64);
    let pair = pairs;
    let result = row64(out, i, targetDims);
    for (let j = 1; j <= targetDims; j++, result += 8) {
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (const end = row32(pairs, getI32(starts, j), 2); pair < end; pair += 8) {
        const plus = scratch + (load<u32>(pair) << 6);
        const minus = scratch + (load<u32>(pair, 4) << 6);
        a = f32x4.add(a, f32x4.sub(v128.load(plus), v128.load(minus)));
        b = f32x4.add(b, f32x4.sub(v128.load(plus, 16), v128.load(minus, 16)));
        c = f32x4.add(c, f32x4.sub(v128.load(plus, 32), v128.load(minus, 32)));
        d = f32x4.add(d, f32x4.sub(v128.load(plus, 48), v128.load(minus, 48)));
      }
      inline.always(scatter(a, scales, result, stride));
      inline.always(scatter(b, scales, result + 4 * stride, stride));
      inline.always(scatter(c, scales, result + 8 * stride, stride));
      inline.always(scatter(d, scales, result + 12 * stride, stride));
    }
  }
}

/** Writes two vectors of sums, as float64. */
function storeSums<T>(to: usize, low: v128, high: v128): void {
  if (sizeof<T>() === 8) {
    v128.store(to, low);
    v128.store(to, high, 16);
  } else {
    v128.store(to, f64x2.promote_low_f32x4(low));
    v128.store(to, upperHalf(low), 16);
    v128.store(to, f64x2.promote_low_f32x4(high), 32);
    v128.store(to, upperHalf(high), 48);
  }
}

/** A vector of the matrix's entries, in the precision of the points. */
function entries<T>(at: usize): v128 {
  return sizeof<T>() === 8 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at);
}

/** Four points by two vectors at a time, which fills the registers: a panel, or half in float64. */
function projectDense<T>(
  points: usize,
  count: i32,
  dims: i32,
  matrix: usize,
  targetDims: i32,
  out: usize,
): void {
  const rowBytes = (dims as usize) * sizeof<T>();
  const stride = (targetDims as usize) << 3;
  for (let j = 0; j < targetDims; j += (32 / sizeof<T>()) as i32) {
    const panel = row32(matrix, j & -8, dims) + ((j & 7) << 2);
    for (let i = 0; i < count; i += 4) {
      let a0 = f32x4.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      let at = points + (i as usize) * rowBytes;
      let row = panel;
      const end = at + rowBytes;
      do {
        const low = inline.always(entries<T>(row));
        const high = inline.always(entries<T>(row + 64 / sizeof<T>()));
        let x = v128.load_splat<T>(at);
        a0 = v128.add<T>(a0, v128.mul<T>(x, low));
        a1 = v128.add<T>(a1, v128.mul<T>(x, high));
        x = v128.load_splat<T>(at + rowBytes);
        b0 = v128.add<T>(b0, v128.mul<T>(x, low));
        b1 = v128.add<T>(b1, v128.mul<T>(x, high));
        x = v128.load_splat<T>(at + 2 * rowBytes);
        c0 = v128.add<T>(c0, v128.mul<T>(x, low));
        c1 = v128.add<T>(c1, v128.mul<T>(x, high));
        x = v128.load_splat<T>(at + 3 * rowBytes);
        d0 = v128.add<T>(d0, v128.mul<T>(x, low));
        d1 = v128.add<T>(d1, v128.mul<T>(x, high));
        row += 32;
        at += sizeof<T>();
      } while (at < end);
      const result = row64(out, i, targetDims) + (j << 3);
      storeSums<T>(result, a0, a1);
      storeSums<T>(result + stride, b0, b1);
      storeSums<T>(result + 2 * stride, c0, c1);
      storeSums<T>(result + 3 * stride, d0, d1);
    }
  }
}

export function projectDense32(
  points: usize,
  count: i32,
  dims: i32,
  matrix: usize,
  targetDims: i32,
  out: usize,
): void {
  projectDense<f32>(points, count, dims, matrix, targetDims, out);
}

export function projectDense64(
  points: usize,
  count: i32,
  dims: i32,
  matrix: usize,
  targetDims: i32,
  out: usize,
): void {
  projectDense<f64>(points, count, dims, matrix, targetDims, out);
}

/** Without their sign, floats are ordered like their bits, and NaN comes last. */
export function findPeaks(points: usize, count: i32, dims: i32, peaks: usize): void {
  const unsigned = i32x4.splat(0x7fffffff);
  for (let i = 0; i < count; i++) {
    const end = row32(points, 1, dims);
    let most = i32x4.splat(0);
    for (; points + 32 <= end; points += 32) {
      const low = v128.and(v128.load(points), unsigned);
      most = i32x4.max_s(most, i32x4.max_s(low, v128.and(v128.load(points, 16), unsigned)));
    }
    for (; points < end; points += 4)
      most = i32x4.max_s(most, v128.and(v128.load32_zero(points), unsigned));
    most = i32x4.max_s(most, v128.shuffle<i64>(most, most, 1, 0));
    setI32(peaks, i, max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1)));
  }
}
