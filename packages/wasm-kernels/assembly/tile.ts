// A tile scores 8 points, one in each lane of two vectors, against the rows of `table`.
//
// It holds the lanes' scaled steps (8 float32) and squared lengths (8 float32), and then a row of
// 8 words for each pair of coordinates.
import { getF64, row32 } from './access';
import { codeBytes } from './codes';
import { cloud, table } from './generated/records';

/** Past this scaled squared length, a score could overflow. */
export const HUGE: f64 = 1e30;

export function tileBytes(): usize {
  return 8 * codeBytes();
}

export function loadLane(tile: usize, lane: i32, code: usize): void {
  const norm = getF64(code, 1) * table.unit * table.unit;
  let out = row32(tile, lane, 1);
  store<f32>(out, norm > HUGE ? 0 : ((getF64(code, 0) * table.unit) as f32));
  store<f32>(out, norm > HUGE ? 0 : (norm as f32), 32);
  for (const end = row32(code, 1, (cloud.dims + 1) >> 1); code < end; code += 4, out += 32)
    store<i32>(out, load<i32>(code, 16), 64);
}

function storeScores(scores: usize, tile: usize, terms: usize, low: v128, high: v128): void {
  const step = v128.load32_splat(terms);
  const norm = v128.load32_splat(terms, 4);
  low = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(low), step), v128.load(tile));
  high = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(high), step), v128.load(tile, 16));
  v128.store(scores, f32x4.add(f32x4.add(norm, v128.load(tile, 32)), low));
  v128.store(scores, f32x4.add(f32x4.add(norm, v128.load(tile, 48)), high), 16);
}

/** Writes 8 scores for each of the rows `from` to `to - 1`, and up to three rows more. */
export function scoreTile(tile: usize, from: i32, to: i32, scores: usize): void {
  const stride = codeBytes();
  const tileEnd = row32(tile, 8, (cloud.dims + 1) >> 1);
  let group = table.codes + (from as usize) * stride;
  let terms = row32(table.terms, from, 2);
  const end = row32(scores, to, 8);
  for (scores = row32(scores, from, 8); scores < end; scores += 128) {
    let a0 = i32x4.splat(0);
    let a1 = a0;
    let b0 = a0;
    let b1 = a0;
    let c0 = a0;
    let c1 = a0;
    let d0 = a0;
    let d1 = a0;
    let at = group;
    let lanes = tile;
    do {
      const low = v128.load(lanes, 64);
      const high = v128.load(lanes, 80);
      let pair = v128.load32_splat(at, 16);
      a0 = i32x4.add(a0, i32x4.dot_i16x8_s(pair, low));
      a1 = i32x4.add(a1, i32x4.dot_i16x8_s(pair, high));
      pair = v128.load32_splat(at + stride, 16);
      b0 = i32x4.add(b0, i32x4.dot_i16x8_s(pair, low));
      b1 = i32x4.add(b1, i32x4.dot_i16x8_s(pair, high));
      pair = v128.load32_splat(at + 2 * stride, 16);
      c0 = i32x4.add(c0, i32x4.dot_i16x8_s(pair, low));
      c1 = i32x4.add(c1, i32x4.dot_i16x8_s(pair, high));
      pair = v128.load32_splat(at + 3 * stride, 16);
      d0 = i32x4.add(d0, i32x4.dot_i16x8_s(pair, low));
      d1 = i32x4.add(d1, i32x4.dot_i16x8_s(pair, high));
      lanes += 32;
      at += 4;
    } while (lanes < tileEnd);
    inline.always(storeScores(scores, tile, terms, a0, a1));
    inline.always(storeScores(scores + 32, tile, terms + 8, b0, b1));
    inline.always(storeScores(scores + 64, tile, terms + 16, c0, c1));
    inline.always(storeScores(scores + 96, tile, terms + 24, d0, d1));
    group += 4 * stride;
    terms += 32;
  }
}
