// The moves of the local search, and the perturbations that lead it out of a local optimum.
import { addF64, getF64, getI32, row32, row64, setF64, setI32 } from '../access';
import { lists, search } from '../generated/records';
import { countWork, positive, roomOf, total } from './lanes';
import {
  CLOSED,
  OPEN,
  UNDO_LENGTH,
  addOpen,
  bookLosses,
  isOpen,
  isOwn,
  state,
  takeFromQueue,
  toggle,
  wake,
} from './solution';

/** Added to a status while a forced change must not be taken back. */
const FROZEN = 4;

let keepCount = false;
let leastSaving: f64 = 0;
/** The open sites whose loss the site under examination would partly make good. */
let refunded: usize = 0;
let refundCount = 0;
let randomState: u32 = 1;

function below(limit: i32): i32 {
  randomState ^= randomState << 13;
  randomState ^= randomState >> 17;
  randomState ^= randomState << 5;
  return (randomState % (limit as u32)) as i32;
}

/** What closing an open site would save by itself; -Infinity if it may not close. */
function closingGain(site: i32): f64 {
  if (site === lists.sites || getI32(search.status, site) !== OPEN) return -Infinity;
  return getF64(search.openingCosts, site) - getF64(search.losses, site);
}

function weakestSite(): i32 {
  if (state.weakest >= 0) return state.weakest;
  state.weakest = lists.sites;
  let best: f64 = -Infinity;
  for (let at = 0; at < state.openCount; at++) {
    const gain = inline.always(closingGain(getI32(state.openSites, at)));
    if (gain <= best) continue;
    best = gain;
    state.weakest = getI32(state.openSites, at);
  }
  state.work += state.openCount;
  return state.weakest;
}

function refund(site: i32, amount: f64): void {
  if (amount === 0 || !isOwn(site)) return;
  if (getF64(search.refunds, site) === 0) setI32(refunded, refundCount++, site);
  addF64(search.refunds, site, amount);
}

/** Opens a closed site, alone or in place of the best one to give up, if that pays. */
function tryOpening(site: i32): void {
  const start = getI32(lists.columnStart, site);
  const end = getI32(lists.columnEnd, site);
  const entryGroup = lists.entryGroup;
  const firstCosts = search.firstCosts;
  const secondCosts = search.secondCosts;
  const first = search.first;
  let gains = f64x2.splat(0);
  // Each of the four lanes sums its refunds for as long as its clients have the same site.
  let owners = i32x4.splat(lists.sites);
  let runLow = gains;
  let runHigh = gains;
  refundCount = 0;
  for (
    let entry = start, costs = row64(lists.costs, start, 4);
    entry <= end;
    entry++, costs += 32
  ) {
    const group = entry < end ? getI32(entryGroup, entry) : 0;
    let low = f64x2.splat(0);
    let high = low;
    let next = i32x4.splat(-1);
    if (entry < end) {
      const at = (group as usize) << 5;
      const firstLow = v128.load(firstCosts + at);
      const firstHigh = v128.load(firstCosts + at, 16);
      const costLow = v128.load(costs);
      const costHigh = v128.load(costs, 16);
      gains = f64x2.add(
        gains,
        f64x2.add(positive(f64x2.sub(firstLow, costLow)), positive(f64x2.sub(firstHigh, costHigh))),
      );
      low = positive(f64x2.sub(v128.load(secondCosts + at), f64x2.pmax(costLow, firstLow)));
      high = positive(f64x2.sub(v128.load(secondCosts + at, 16), f64x2.pmax(costHigh, firstHigh)));
      if (!v128.any_true(v128.or(low, high))) continue;
      next = v128.load(row32(first, group, 4));
    }
    if (v128.any_true(v128.xor(next, owners))) {
      inline.always(refund(i32x4.extract_lane(owners, 0), f64x2.extract_lane(runLow, 0)));
      inline.always(refund(i32x4.extract_lane(owners, 1), f64x2.extract_lane(runLow, 1)));
      inline.always(refund(i32x4.extract_lane(owners, 2), f64x2.extract_lane(runHigh, 0)));
      inline.always(refund(i32x4.extract_lane(owners, 3), f64x2.extract_lane(runHigh, 1)));
      owners = next;
      runLow = low;
      runHigh = high;
    } else {
      runLow = f64x2.add(runLow, low);
      runHigh = f64x2.add(runHigh, high);
    }
  }
  state.work += 5 * (end - start) + 30;

  let leaver = keepCount ? weakestSite() : lists.sites;
  let best = keepCount ? closingGain(leaver) : 0.0;
  for (let at = 0; at < refundCount; at++) {
    const other = getI32(refunded, at);
    const saving = inline.always(closingGain(other)) + getF64(search.refunds, other);
    setF64(search.refunds, other, 0);
    if (saving <= best) continue;
    best = saving;
    leaver = other;
  }
  if (total(gains) - getF64(search.openingCosts, site) + best <= leastSaving) return;
  toggle(site);
  if (leaver !== lists.sites) toggle(leaver);
}

function descend(workLimit: f64): void {
  while (state.queueLength > 0) {
    const site = takeFromQueue();
    if (state.work >= workLimit || state.undoLength > UNDO_LENGTH - 8) continue;
    if (getI32(search.status, site) === CLOSED) tryOpening(site);
    else if (!keepCount && closingGain(site) > leastSaving) toggle(site);
  }
}

/** One of the groups that list a site, or -1. */
function someGroupOf(site: i32): i32 {
  const start = getI32(lists.columnStart, site);
  const length = getI32(lists.columnEnd, site) - start;
  return length > 0 ? getI32(lists.entryGroup, start + below(length)) : -1;
}

function someSiteOf(group: i32): i32 {
  const start = getI32(lists.rowStart, group);
  return getI32(lists.rows, 2 * (start + below(getI32(lists.rowStart, group + 1) - start)));
}

/** Opens or closes a site whatever it costs, alone or in a swap, and freezes what it changed. */
function force(site: i32): void {
  const group = someGroupOf(site);
  if (group < 0 || !isOwn(site)) return;
  const style = below(4);
  let joiner = site;
  let leaver = site;
  if (isOpen(site)) joiner = keepCount || style < 2 ? someSiteOf(group) : lists.sites;
  else if (style < 2) leaver = getI32(search.first, 4 * group + below(4));
  else if (!keepCount || state.openCount === 0) leaver = lists.sites;
  else {
    // A site from anywhere, leaning to those that are cheap to close.
    leaver = getI32(state.openSites, below(state.openCount));
    for (let round = 0; round < 2 * style - 3; round++) {
      const other = getI32(state.openSites, below(state.openCount));
      if (closingGain(other) > closingGain(leaver)) leaver = other;
    }
  }
  const joins = isOwn(joiner) && getI32(search.status, joiner) === CLOSED;
  const leaves = isOwn(leaver) && getI32(search.status, leaver) === OPEN;
  if (keepCount && !(joins && leaves)) return;
  if (joins) toggleAndFreeze(joiner);
  if (leaves) toggleAndFreeze(leaver);
}

function toggleAndFreeze(site: i32): void {
  toggle(site);
  setI32(search.status, site, getI32(search.status, site) | FROZEN);
}

function perturb(site: i32, tolerated: f64, workLimit: f64): void {
  state.change = 0;
  state.undoLength = 0;
  state.waking = true;
  force(site);
  const group = someGroupOf(site);
  if (group >= 0 && below(3) === 0) force(someSiteOf(group));
  const forced = state.undoLength;
  descend(workLimit);
  for (let at = 0; at < forced; at++) {
    const changed = getI32(state.undoLog, at);
    setI32(search.status, changed, getI32(search.status, changed) & 3);
    wake(changed);
  }
  descend(workLimit);

  let logged = state.undoLength;
  state.undoLength = -1;
  state.waking = false;
  if (state.change > tolerated) while (logged > 0) toggle(getI32(state.undoLog, --logged));
}

export function improveSites(
  block: i32,
  thread: i32,
  size: i32,
  swapsOnly: i32,
  epsilon: f64,
  appeal: usize,
  sweeps: i32,
  tolerance: f64,
  seed: u32,
  workLimit: f64,
): void {
  const sites = lists.sites;
  const members = roomOf(thread);
  refunded = row32(members, 1, sites);
  state.openSites = row32(members, 2, sites);
  state.queue = row32(members, 3, sites);
  state.undoLog = row32(members, 4, sites);
  state.region = block;
  state.openCount = state.queueHead = state.queueLength = 0;
  state.undoLength = state.weakest = -1;
  state.work = 0;
  keepCount = swapsOnly !== 0;
  leastSaving = epsilon;
  randomState = (seed + block * 0x9e3779b1) | 1;

  let count = 0;
  for (let site = 0; site < sites; site++) {
    if (!isOwn(site)) continue;
    setF64(search.losses, site, 0);
    if (isOpen(site)) addOpen(site);
    if (getF64(appeal, site) > 0) setI32(members, count++, site);
  }
  if (count === 0) return;
  for (let group = block * size; group < min(lists.groups, (block + 1) * size); group++)
    bookLosses(group, 1);

  if (sweeps === 0) {
    state.waking = true;
    for (let at = 0; at < count; at++) wake(getI32(members, at));
    descend(workLimit);
  }
  const offset = below(count);
  for (let sweep = 0; sweep < sweeps && state.work < workLimit; sweep++) {
    for (let at = 0; at < count && state.work < workLimit; at++) {
      const site = getI32(members, (at + offset) % count);
      state.work += 8;
      // A change that has begun may finish, within reason.
      if ((below(1_000_000) as f64) < getF64(appeal, site) * 1e6)
        perturb(site, epsilon / 16 + (tolerance * below(1024)) / 1024, 2 * workLimit);
    }
  }
  countWork(thread, state.work);
}
