// The passes that take one leaf of clients at a time, with the sites around it.
import { getF64, getI32, row32, row64 } from '../access';
import { squaredDistance } from '../distance';
import { batch, sites, source } from '../generated/records';
import { LEAF, LEAF_BYTES, countWork, highest, positive, roomOf } from './lanes';
import {
  boxOf,
  costTile,
  gapTo,
  gapToLeaf,
  measure,
  pointOf,
  squaresTo,
  tileWork,
  toCosts,
  toDistances,
} from './tiles';

const NO_SITE = 0x7fffffff;
/** A node narrower than this share of the reach is trimmed as one, which takes about as much more. */
const SMALL: f64 = 0.1;

// The walk of the moment. Sites further than `horizon` from the leaf do not matter.
let leaf = 0;
let horizon: f64 = 0;
let tile: usize = 0;
/** For each client of the leaf: rows of its best values so far, and the site of the first. */
let best: usize = 0;
let chosen: usize = 0;
/** How many nearest sites to keep, or 0 to trim. */
let rows = 0;
let leafDuals: usize = 0;
let siteShares: usize = 0;
let worstSites: usize = 0;
let tiles = 0;
let tests = 0;

function takeIfNearer(site: i32): void {
  const distances = inline.always(measure(site, leaf, tile));
  const id = i64x2.splat(site as i64);
  let most = f64x2.splat(0);
  for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
    const distance = v128.load(distances + at);
    const first = v128.load(best + at);
    const owner = v128.load(chosen + at);
    const tie = v128.and(f64x2.eq(distance, first), i64x2.lt_s(id, owner));
    v128.store(chosen + at, v128.bitselect(id, owner, v128.or(f64x2.lt(distance, first), tie)));
    let last = f64x2.pmin(first, distance);
    v128.store(best + at, last);
    if (rows > 1) {
      const second = v128.load(best + at, LEAF_BYTES);
      v128.store(best + at, f64x2.pmin(second, f64x2.pmax(first, distance)), LEAF_BYTES);
      last = f64x2.pmin(v128.load(best + at, 2 * LEAF_BYTES), f64x2.pmax(second, distance));
      v128.store(best + at, last, 2 * LEAF_BYTES);
    }
    most = f64x2.pmax(most, last);
  }
  horizon = highest(most);
}

function trimFor(site: i32, nearer: f64): void {
  if (nearer === 0) inline.always(costTile(site, leaf, tile));
  else {
    toDistances(measure(site, leaf, tile), tile);
    for (let at: usize = 0; at < LEAF_BYTES; at += 16)
      v128.store(tile + at, positive(f64x2.sub(v128.load(tile + at), f64x2.splat(nearer))));
    toCosts(tile, leaf, tile);
  }
  const id = i64x2.splat(site as i64);
  const share = v128.load64_splat(row64(siteShares, site, 1));
  for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
    const cost = v128.load(tile + at);
    const allowed = f64x2.add(cost, f64x2.mul(share, f64x2.sub(v128.load(leafDuals + at), cost)));
    const now = v128.load(best + at);
    const lower = v128.and(f64x2.lt(allowed, now), f64x2.lt(cost, now));
    v128.store(best + at, v128.bitselect(allowed, now, lower));
    v128.store(chosen + at, v128.bitselect(id, v128.load(chosen + at), lower));
  }
}

function visit(from: i32, to: i32): void {
  tests += max(0, to - from);
  for (let at = from; at < to; at++) {
    const site = getI32(sites.ids, at);
    const gap = inline.always(gapToLeaf(site, leaf));
    if (gap > horizon || gap === Infinity) continue;
    tiles++;
    if (rows > 0) takeIfNearer(site);
    else trimFor(site, 0);
  }
}

/** Visits the sites below a node of their tree, the nearer half first. */
function descend(node: i32): void {
  if (rows === 0) {
    const box = boxOf(sites.boxes, node);
    const top = row64(box, source.dims, 1);
    const diagonal = sqrt(squaredDistance(box, top, source.dims));
    if (diagonal * source.exponent < SMALL * sqrt(horizon)) {
      tiles++;
      // An arc is at most π/2 times its chord.
      trimFor(
        getI32(worstSites, node),
        source.diameter > 0 ? 1.571 * diagonal : diagonal * (1 + 1e-12),
      );
      return;
    }
  }
  if (node >= sites.firstLeaf) {
    const from = (node - sites.firstLeaf) * LEAF;
    visit(from, min(sites.count, from + LEAF));
    return;
  }
  const low = boxOf(source.boxes, source.firstLeaf + leaf);
  const high = row64(low, source.dims, 1);
  const left = gapTo(boxOf(sites.boxes, 2 * node), low, high);
  const right = gapTo(boxOf(sites.boxes, 2 * node + 1), low, high);
  const near = 2 * node + i32(right < left);
  tests += 2;
  if (min(left, right) <= horizon) descend(near);
  if (max(left, right) <= horizon) descend(near ^ 1);
}

/** Walks with the sites of `labels` as `chosen`, and writes them back. */
function walk(labels: usize, thread: i32): void {
  const own = row32(labels, leaf, LEAF);
  for (let j = 0; j < LEAF; j++) store<i64>(row64(chosen, j, 1), getI32(own, j));
  tiles = tests = 0;
  if (source.dims > 0) descend(1);
  else visit(0, sites.count);
  for (let j = 0; j < LEAF; j++) store<i32>(row32(own, j, 1), load<i32>(row64(chosen, j, 1)));
  countWork(thread, (tiles + rows) * tileWork() + tests * (2 + source.dims / 2));
}

function prepare(thread: i32, depth: i32): void {
  tile = roomOf(thread);
  chosen = tile + LEAF_BYTES;
  best = chosen + LEAF_BYTES;
  rows = depth;
}

export function nearestSites(
  block: i32,
  thread: i32,
  depth: i32,
  resume: i32,
  nearest: usize,
  distances: usize,
  costs: usize,
): void {
  prepare(thread, depth);
  const from = (batch.firstBlock + block) * batch.size;
  for (leaf = from; leaf < min(source.leaves, from + batch.size); leaf++) {
    let most = f64x2.splat(0);
    for (let row = 0; row < depth; row++) {
      const known = row64(distances, row * source.leaves + leaf, LEAF);
      most = f64x2.splat(0);
      for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
        const distance = resume ? v128.load(known + at) : f64x2.splat(Infinity);
        v128.store(row64(best, row, LEAF) + at, distance);
        most = f64x2.pmax(most, distance);
      }
    }
    horizon = highest(most);
    walk(nearest, thread);
    for (let j = 0; j < LEAF; j++)
      if (getF64(best, j) === Infinity) store<i32>(row32(nearest, leaf * LEAF + j, 1), NO_SITE);
    for (let row = 0; row < depth; row++) {
      const own = row64(best, row, LEAF);
      const out = row64(costs, row * source.leaves + leaf, LEAF);
      const known = row64(distances, row * source.leaves + leaf, LEAF);
      toCosts(toDistances(own, tile), leaf, out);
      for (let at: usize = 0; at < LEAF_BYTES; at += 16) {
        const distance = v128.load(own + at);
        v128.store(known + at, distance);
        // Where there are too few sites, the sphere must not make the missing ones finite.
        const missing = f64x2.eq(distance, f64x2.splat(Infinity));
        v128.store(out + at, v128.bitselect(distance, v128.load(out + at), missing));
      }
    }
  }
}

export function trimDuals(
  block: i32,
  thread: i32,
  duals: usize,
  shares: usize,
  worst: usize,
  trimmed: usize,
  blamed: usize,
): void {
  prepare(thread, 0);
  siteShares = shares;
  worstSites = worst;
  const from = (batch.firstBlock + block) * batch.size;
  for (leaf = from; leaf < min(source.leaves, from + batch.size); leaf++) {
    const reach = getF64(source.reaches, source.firstLeaf + leaf);
    if (reach === 0) continue;
    horizon = source.dims > 0 ? reach * reach : reach;
    best = row64(trimmed, leaf, LEAF);
    leafDuals = row64(duals, leaf, LEAF);
    walk(blamed, thread);
  }
}

export function storeColumns(block: i32, thread: i32, columns: usize): void {
  const from = (batch.firstBlock + block) * batch.size;
  for (let own = from; own < min(source.leaves, from + batch.size); own++) {
    for (let at = 0; at < sites.count; at++) {
      const site = getI32(sites.ids, at);
      const out = row64(row64(columns, getI32(sites.slots, site), LEAF * source.leaves), own, LEAF);
      squaresTo(pointOf(site), own, out);
      toDistances(out, out);
    }
    countWork(thread, sites.count * tileWork());
  }
}
