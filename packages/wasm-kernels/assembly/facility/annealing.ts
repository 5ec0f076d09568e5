// Annealing of a packing. Overload is allowed at a penalty, so that full sites can trade clients.
import { getF64, getI32, greater, lesser, setF64, setI32 } from '../access';
import { packing, pairs, sizes } from '../generated/records';
import { countWork } from './lanes';

const CLOSED = 0;
const OPEN = 1;
/** How many clients of the other site are tried for a swap. More find little that the next sweep would not. */
const PARTNERS = 3;

let total: f64 = 0;
let overloaded = 0;
let movedCount = 0;
let work: f64 = 0;

function costAt(client: i32, wanted: i32): f64 {
  work += 12;
  const index = pairs.index;
  for (
    let entry = getI32(pairs.start, client), end = getI32(pairs.start, client + 1);
    entry < end;
    entry++
  ) {
    const site = getI32(index, entry);
    if (site >= wanted) return site === wanted ? getF64(pairs.cost, entry) : Infinity;
  }
  return Infinity;
}

/** What it costs to add this load to a site. */
function penalty(site: i32, added: f64): f64 {
  const used = getF64(packing.used, site);
  const capacity = getF64(sizes.capacity, site);
  return (
    getF64(packing.penalties, site) *
    (greater(0, used + added - capacity) - greater(0, used - capacity))
  );
}

function fill(site: i32, amount: f64): void {
  const capacity = getF64(sizes.capacity, site);
  overloaded += i32(amount > capacity) - i32(getF64(packing.used, site) > capacity);
  setF64(packing.used, site, amount);
}

function shift(client: i32, to: i32, price: f64): void {
  const next = packing.next;
  const previous = packing.previous;
  const from = getI32(packing.site, client);
  const follower = getI32(next, client);
  setI32(next, getI32(previous, client), follower);
  setI32(previous, follower, getI32(previous, client));
  setI32(packing.member, from, follower === client ? -1 : follower);
  const member = getI32(packing.member, to);
  const after = member < 0 ? client : member;
  const before = member < 0 ? client : getI32(previous, after);
  setI32(next, before, client);
  setI32(previous, after, client);
  setI32(next, client, after);
  setI32(previous, client, before);
  setI32(packing.member, to, after);
  const weight = getF64(sizes.load, client);
  fill(from, follower === client ? 0 : getF64(packing.used, from) - weight);
  fill(to, getF64(packing.used, to) + weight);
  total += price - getF64(packing.paid, client);
  setF64(packing.paid, client, price);
  setI32(packing.site, client, to);
  if (!getI32(packing.hasMoved, client)) setI32(packing.moved, movedCount++, client);
  setI32(packing.hasMoved, client, 1);
  work += 30;
}

/** Closes `from` and opens `to` for the same clients, if that costs at most `limit`. */
function relocate(client: i32, from: i32, to: i32, limit: f64): void {
  const used = getF64(packing.used, from);
  const overload =
    greater(0, used - getF64(sizes.capacity, to)) - greater(0, used - getF64(sizes.capacity, from));
  const opening = getF64(packing.openingCosts, to) - getF64(packing.openingCosts, from);
  let change = opening + getF64(packing.penalties, from) * overload;
  let other = client;
  do change += costAt(other, to) - getF64(packing.paid, other);
  while ((other = getI32(packing.next, other)) !== client && change < Infinity);
  if (!(change <= limit)) return;
  while ((other = getI32(packing.member, from)) >= 0) shift(other, to, costAt(other, to));
  total += opening;
  setF64(packing.penalties, to, getF64(packing.penalties, from));
  setI32(packing.status, from, CLOSED);
  setI32(packing.status, to, OPEN);
}

/** Shifts the client, or else swaps it, if that costs at most `limit`. */
function exchange(client: i32, from: i32, to: i32, price: f64, limit: f64): void {
  const own = price - getF64(packing.paid, client);
  const weight = getF64(sizes.load, client);
  if (own + inline.always(penalty(from, -weight)) + inline.always(penalty(to, weight)) <= limit) {
    shift(client, to, price);
    return;
  }
  for (let turn = 0; turn < PARTNERS && getI32(packing.member, to) >= 0; turn++) {
    const other = getI32(packing.next, getI32(packing.member, to));
    setI32(packing.member, to, other);
    const added = weight - getF64(sizes.load, other);
    const change =
      own -
      getF64(packing.paid, other) +
      inline.always(penalty(from, -added)) +
      inline.always(penalty(to, added));
    work += 8;
    if (change > limit) continue;
    const back = inline.always(costAt(other, from));
    if (change + back > limit) continue;
    shift(client, to, price);
    shift(other, from, back);
    return;
  }
}

function keepAsBest(): void {
  setF64(packing.totals, 1, total);
  while (movedCount > 0) {
    const client = getI32(packing.moved, --movedCount);
    setI32(packing.best, client, getI32(packing.site, client));
    setI32(packing.hasMoved, client, 0);
  }
}

export function anneal(
  thresholds: usize,
  temperature: f64,
  growth: f64,
  relief: f64,
  floor: f64,
  sweeps: i32,
  seed: i32,
): void {
  const totals = packing.totals;
  total = getF64(totals, 0);
  overloaded = getF64(totals, 2) as i32;
  movedCount = getF64(totals, 3) as i32;
  work = 0;
  let state = seed | 1;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    let feasible = false;
    for (let client = 0; client < packing.clients; client++) {
      if (overloaded === 0) feasible = true;
      if (overloaded === 0 && total < getF64(totals, 1)) keepAsBest();
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      const first = getI32(pairs.start, client);
      const entry = first + ((state >>> 10) % (getI32(pairs.start, client + 1) - first));
      const limit = temperature * getF64(thresholds, state & 1023);
      const from = getI32(packing.site, client);
      const to = getI32(pairs.index, entry);
      if (to === from) continue;
      if (getI32(packing.status, to) !== CLOSED)
        exchange(client, from, to, getF64(pairs.cost, entry), limit);
      else if (getI32(packing.status, from) === OPEN && getI32(packing.member, from) === client)
        relocate(client, from, to, limit);
    }
    for (let site = 0; site < packing.sites; site++) {
      const now = getF64(packing.penalties, site);
      const over = getF64(packing.used, site) > getF64(sizes.capacity, site);
      setF64(
        packing.penalties,
        site,
        lesser(1e290, greater(floor, now * (feasible ? relief : over ? growth : 1))),
      );
    }
    work += 15 * packing.clients + 2 * packing.sites;
  }
  setF64(totals, 0, total);
  setF64(totals, 2, overloaded);
  setF64(totals, 3, movedCount);
  countWork(0, work);
}
