// The solution of a local search, with each client's two cheapest open sites cached (Whitaker).
// Opening or closing a site wakes the sites near it, and only those are looked at again.
import { addF64, getF64, getI32, row32, row64, setF64, setI32 } from '../access';
import { lists, search } from '../generated/records';

export const CLOSED = 0;
export const OPEN = 1;
export const UNDO_LENGTH = 512;

/** The state of one call, for the sites of one region. */
export namespace state {
  export let region = 0;
  export let openSites: usize = 0;
  export let openCount = 0;
  /** A ring of `lists.sites` places. */
  export let queue: usize = 0;
  export let queueHead = 0;
  export let queueLength = 0;
  export let undoLog: usize = 0;
  /** -1 while changes are not logged. */
  export let undoLength = -1;
  /** False while changes should wake no sites. */
  export let waking = false;
  /** The open site that is cheapest to close, or -1 if that has to be worked out. */
  export let weakest = -1;
  export let change: f64 = 0;
  export let work: f64 = 0;
}

export function isOpen(site: i32): bool {
  return (getI32(search.status, site) & 3) !== CLOSED;
}

export function isOwn(site: i32): bool {
  return getI32(search.regions, site) === state.region;
}

export function wake(site: i32): void {
  if (!isOwn(site) || getI32(search.queued, site)) return;
  setI32(search.queued, site, 1);
  const at = state.queueHead + state.queueLength++;
  setI32(state.queue, at < lists.sites ? at : at - lists.sites, site);
}

export function takeFromQueue(): i32 {
  const site = getI32(state.queue, state.queueHead);
  state.queueHead = state.queueHead + 1 < lists.sites ? state.queueHead + 1 : 0;
  state.queueLength--;
  setI32(search.queued, site, 0);
  return site;
}

/** A site's loss is what its clients would pay more at their second sites. Adds or removes a group's. */
export function bookLosses(group: i32, sign: f64): void {
  for (let client = 4 * group; client < 4 * group + 4; client++) {
    const site = getI32(search.first, client);
    const cost = getF64(search.firstCosts, client);
    state.change += sign * cost;
    if (isOwn(site))
      addF64(search.losses, site, sign * (getF64(search.secondCosts, client) - cost));
  }
}

/** The four masks of two vectors, as one. */
function narrow(low: v128, high: v128): v128 {
  return v128.shuffle<i32>(low, high, 0, 2, 4, 6);
}

/** Offers an open site to the clients of a group. */
function offer(group: i32, site: i32, entry: i32): void {
  const firsts = row64(search.firstCosts, group, 4);
  const seconds = row64(search.secondCosts, group, 4);
  const low = v128.load(row64(lists.costs, entry, 4));
  const high = v128.load(row64(lists.costs, entry, 4), 16);
  const firstLow = v128.load(firsts);
  const firstHigh = v128.load(firsts, 16);
  const secondLow = v128.load(seconds);
  const secondHigh = v128.load(seconds, 16);
  const isFirst = narrow(f64x2.lt(low, firstLow), f64x2.lt(high, firstHigh));
  const isSecond = narrow(f64x2.lt(low, secondLow), f64x2.lt(high, secondHigh));
  v128.store(firsts, f64x2.pmin(firstLow, low));
  v128.store(firsts, f64x2.pmin(firstHigh, high), 16);
  v128.store(seconds, f64x2.pmin(secondLow, f64x2.pmax(firstLow, low)));
  v128.store(seconds, f64x2.pmin(secondHigh, f64x2.pmax(firstHigh, high)), 16);
  const id = i32x4.splat(site);
  const first = v128.load(row32(search.first, group, 4));
  const second = v128.bitselect(id, v128.load(row32(search.second, group, 4)), isSecond);
  v128.store(row32(search.first, group, 4), v128.bitselect(id, first, isFirst));
  v128.store(row32(search.second, group, 4), v128.bitselect(first, second, isFirst));
}

function serveAnew(group: i32): void {
  for (let half: usize = 0; half < 32; half += 16) {
    const penalties = v128.load(row64(search.penalties, group, 4) + half);
    v128.store(row64(search.firstCosts, group, 4) + half, penalties);
    v128.store(row64(search.secondCosts, group, 4) + half, penalties);
  }
  v128.store(row32(search.first, group, 4), i32x4.splat(lists.sites));
  v128.store(row32(search.second, group, 4), i32x4.splat(lists.sites));
  const status = search.status;
  const end = row32(lists.rows, getI32(lists.rowStart, group + 1), 2);
  for (let at = row32(lists.rows, getI32(lists.rowStart, group), 2); at < end; at += 8)
    if (getI32(status, load<i32>(at)) & 3)
      inline.always(offer(group, load<i32>(at), load<i32>(at, 4)));
}

export function serveClients(block: i32, size: i32): void {
  for (let group = block * size; group < min(lists.groups, (block + 1) * size); group++)
    serveAnew(group);
}

function rowLength(group: i32): f64 {
  return (getI32(lists.rowStart, group + 1) - getI32(lists.rowStart, group)) as f64;
}

/** Whether an entry is cheaper than what `than` holds for some client of its group. */
function undercuts(entry: i32, than: usize): bool {
  const costs = row64(lists.costs, entry, 4);
  const low = f64x2.lt(v128.load(costs), v128.load(than));
  return v128.any_true(v128.or(low, f64x2.lt(v128.load(costs, 16), v128.load(than, 16))));
}

/** Wakes the sites that a group's clients would prefer to their second. */
function wakeRow(group: i32): void {
  const seconds = row64(search.secondCosts, group, 4);
  const queued = search.queued;
  const end = row32(lists.rows, getI32(lists.rowStart, group + 1), 2);
  for (let at = row32(lists.rows, getI32(lists.rowStart, group), 2); at < end; at += 8) {
    const site = load<i32>(at);
    if (!getI32(queued, site) && inline.always(undercuts(load<i32>(at, 4), seconds))) wake(site);
  }
  state.work += rowLength(group);
}

export function addOpen(site: i32): void {
  setI32(search.positions, site, state.openCount);
  setI32(state.openSites, state.openCount++, site);
}

export function toggle(site: i32): void {
  const opening = !isOpen(site);
  setI32(search.status, site, getI32(search.status, site) ^ OPEN);
  state.change += (opening ? 1 : -1) * getF64(search.openingCosts, site);
  state.weakest = -1;
  if (state.undoLength >= 0) setI32(state.undoLog, state.undoLength++, site);
  if (opening) {
    setF64(search.losses, site, 0);
    addOpen(site);
  } else {
    const last = getI32(state.openSites, --state.openCount);
    setI32(state.openSites, getI32(search.positions, site), last);
    setI32(search.positions, last, getI32(search.positions, site));
  }

  const id = i32x4.splat(site);
  const end = getI32(lists.columnEnd, site);
  for (let entry = getI32(lists.columnStart, site); entry < end; entry++) {
    const group = getI32(lists.entryGroup, entry);
    const firsts = row32(search.first, group, 4);
    const before = v128.load(firsts);
    state.work += 2;
    if (opening) {
      if (!inline.always(undercuts(entry, row64(search.secondCosts, group, 4)))) continue;
    } else if (
      !v128.any_true(
        v128.or(i32x4.eq(before, id), i32x4.eq(v128.load(row32(search.second, group, 4)), id)),
      )
    )
      continue;
    bookLosses(group, -1);
    if (opening) inline.always(offer(group, site, entry));
    else serveAnew(group);
    bookLosses(group, 1);
    state.work += opening ? 25 : 40 + rowLength(group);
    if (!state.waking) continue;
    for (let lane = 0; lane < 4; lane++) inline.always(wake(getI32(firsts, lane)));
    if (v128.any_true(v128.xor(before, v128.load(firsts)))) wakeRow(group);
  }
}
