// Local search for facility location with each client's two cheapest open sites cached (Whitaker).
// Only sites near a change are looked at again. The state of one call lives in module globals.
import { addF64, getF64, getI32, greater, row32, row64, setF64, setI32 } from '../access';

const CLOSED = 0;
const OPEN = 1;
/** Added to a status while a forced change must not be taken back. */
const FROZEN = 4;
const UNDO_LENGTH = 512;

let siteCount = 0;
let rowStart: usize = 0;
let rowSite: usize = 0;
let rowCost: usize = 0;
let columnStart: usize = 0;
let columnClient: usize = 0;
let columnCost: usize = 0;
let penalties: usize = 0;
let openingCosts: usize = 0;
let status: usize = 0;
let swapsOnly = false;
let epsilon: f64 = 0;

/** For each client, its cheapest and second cheapest open site; `siteCount` stands for none. */
let nearest: usize = 0;
let nearestCosts: usize = 0;
/** For each site, what its clients would lose by going to their second. */
let losses: usize = 0;
/** How much of each loss the site under examination would make good, and where that is not 0. */
let refunds: usize = 0;
let refunded: usize = 0;
let openSites: usize = 0;
let openPositions: usize = 0;
let openCount = 0;
let queue: usize = 0;
let queued: usize = 0;
let queueHead = 0;
let queueLength = 0;
let undoLog: usize = 0;
/** -1 while changes are not logged. */
let undoLength = -1;
/** False while changes should wake no sites. */
let waking = false;
/** The open site that is cheapest to close, or -1 if that has to be worked out. */
let weakest = -1;
let change: f64 = 0;
let work: f64 = 0;
let randomState: u32 = 1;

function below(limit: i32): i32 {
  randomState ^= randomState << 13;
  randomState ^= randomState >> 17;
  randomState ^= randomState << 5;
  return (randomState % (limit as u32)) as i32;
}

function isOpen(site: i32): bool {
  return (getI32(status, site) & 3) !== CLOSED;
}

function wake(site: i32): void {
  if (site === siteCount || getI32(queued, site)) return;
  setI32(queued, site, 1);
  const at = queueHead + queueLength++;
  setI32(queue, at < siteCount ? at : at - siteCount, site);
}

function takeFromQueue(): i32 {
  const site = getI32(queue, queueHead);
  queueHead = queueHead + 1 < siteCount ? queueHead + 1 : 0;
  queueLength--;
  setI32(queued, site, 0);
  return site;
}

function serve(client: i32, first: i32, firstCost: f64, second: i32, secondCost: f64): void {
  const sites = row32(nearest, client, 2);
  const costs = row64(nearestCosts, client, 2);
  const was = getI32(sites, 0);
  addF64(losses, was, getF64(costs, 0) - getF64(costs, 1));
  addF64(losses, first, secondCost - firstCost);
  change += firstCost - getF64(costs, 0);
  setI32(sites, 0, first);
  setI32(sites, 1, second);
  setF64(costs, 0, firstCost);
  setF64(costs, 1, secondCost);
  if (!waking) return;
  wake(first);
  if (was === first) return;
  const from = getI32(rowStart, client);
  const to = getI32(rowStart, client + 1);
  let at = from;
  for (; at < to && getF64(rowCost, at) <= secondCost; at++)
    inline.always(wake(getI32(rowSite, at)));
  work += (at - from) as f64;
}

function serveAnew(client: i32): void {
  const from = getI32(rowStart, client);
  const to = getI32(rowStart, client + 1);
  let first = from;
  while (first < to && !isOpen(getI32(rowSite, first))) first++;
  let second = first + 1;
  while (second < to && !isOpen(getI32(rowSite, second))) second++;
  work += (second - from) as f64;
  serve(
    client,
    first < to ? getI32(rowSite, first) : siteCount,
    first < to ? getF64(rowCost, first) : getF64(penalties, client),
    second < to ? getI32(rowSite, second) : siteCount,
    second < to ? getF64(rowCost, second) : getF64(penalties, client),
  );
}

function toggle(site: i32): void {
  const opening = !isOpen(site);
  setI32(status, site, getI32(status, site) ^ OPEN);
  change += opening ? getF64(openingCosts, site) : -getF64(openingCosts, site);
  weakest = -1;
  if (undoLength >= 0) setI32(undoLog, undoLength++, site);
  if (opening) {
    setI32(openPositions, site, openCount);
    setI32(openSites, openCount++, site);
  } else {
    const last = getI32(openSites, --openCount);
    setI32(openSites, getI32(openPositions, site), last);
    setI32(openPositions, last, getI32(openPositions, site));
  }

  const from = getI32(columnStart, site);
  const to = getI32(columnStart, site + 1);
  work += (to - from) as f64;
  for (let at = from; at < to; at++) {
    const client = getI32(columnClient, at);
    const cost = getF64(columnCost, at);
    const first = getI32(nearest, 2 * client);
    const firstCost = getF64(nearestCosts, 2 * client);
    if (!opening) {
      if (first === site || getI32(nearest, 2 * client + 1) === site) serveAnew(client);
    } else if (cost < firstCost) serve(client, site, cost, first, firstCost);
    else if (cost < getF64(nearestCosts, 2 * client + 1))
      serve(client, first, firstCost, site, cost);
  }
}

/** What closing an open site would save by itself; -Infinity if it may not close. */
function closingGain(site: i32): f64 {
  if (site === siteCount || getI32(status, site) !== OPEN) return -Infinity;
  return getF64(openingCosts, site) - getF64(losses, site);
}

function weakestSite(): i32 {
  if (weakest >= 0) return weakest;
  weakest = siteCount;
  let best: f64 = -Infinity;
  for (let at = 0; at < openCount; at++) {
    const gain = closingGain(getI32(openSites, at));
    if (gain <= best) continue;
    best = gain;
    weakest = getI32(openSites, at);
  }
  work += openCount as f64;
  return weakest;
}

/** Opens a closed site, alone or in place of the best one to give up, if that pays. */
function tryOpening(site: i32): void {
  const from = getI32(columnStart, site);
  const to = getI32(columnStart, site + 1);
  const clients = columnClient;
  const costs = columnCost;
  const served = nearestCosts;
  let gain = -getF64(openingCosts, site);
  let refundCount = 0;
  // Neighbouring clients mostly share a site, so refunds are summed in runs.
  let owner = siteCount;
  let run: f64 = 0;
  for (let at = from; at <= to; at++) {
    const next = at < to ? getI32(nearest, 2 * getI32(clients, at)) : -1;
    if (next !== owner) {
      if (run > 0) {
        if (getF64(refunds, owner) === 0) setI32(refunded, refundCount++, owner);
        addF64(refunds, owner, run);
      }
      if (next < 0) break;
      owner = next;
      run = 0;
    }
    const both = row64(served, getI32(clients, at), 2);
    const cost = getF64(costs, at);
    const paid = greater(cost, getF64(both, 0));
    gain += paid - cost;
    run += greater(getF64(both, 1), paid) - paid;
  }
  work += (to - from + 8) as f64;

  let leaver = swapsOnly ? weakestSite() : siteCount;
  let best = swapsOnly ? closingGain(leaver) : 0.0;
  for (let at = 0; at < refundCount; at++) {
    const other = getI32(refunded, at);
    const saving = closingGain(other) + getF64(refunds, other);
    setF64(refunds, other, 0);
    if (saving <= best) continue;
    best = saving;
    leaver = other;
  }
  if (gain + best <= epsilon) return;
  toggle(site);
  if (leaver !== siteCount) toggle(leaver);
}

function descend(workLimit: f64): void {
  while (queueLength > 0) {
    const site = takeFromQueue();
    if (work >= workLimit || undoLength > UNDO_LENGTH - 8) continue;
    if (getI32(status, site) === CLOSED) tryOpening(site);
    else if (!swapsOnly && closingGain(site) > epsilon) toggle(site);
  }
}

/** One of the clients that list a site, or -1. */
function someClientOf(site: i32): i32 {
  const from = getI32(columnStart, site);
  const length = getI32(columnStart, site + 1) - from;
  return length > 0 ? getI32(columnClient, from + below(length)) : -1;
}

function someSiteOf(client: i32): i32 {
  const from = getI32(rowStart, client);
  return getI32(rowSite, from + below(getI32(rowStart, client + 1) - from));
}

/** Opens or closes a site whatever it costs, alone or in a swap, and freezes what it changed. */
function force(site: i32): void {
  const client = someClientOf(site);
  if (client < 0) return;
  const style = below(4);
  let joiner = site;
  let leaver = site;
  if (isOpen(site)) joiner = swapsOnly || style < 2 ? someSiteOf(client) : siteCount;
  else if (style < 2) leaver = getI32(nearest, 2 * client);
  else if (!swapsOnly) leaver = siteCount;
  else {
    // A site from anywhere, leaning to those that are cheap to close.
    leaver = getI32(openSites, below(openCount));
    for (let round = 0; round < 2 * style - 3; round++) {
      const other = getI32(openSites, below(openCount));
      if (closingGain(other) > closingGain(leaver)) leaver = other;
    }
  }
  const joins = joiner !== siteCount && getI32(status, joiner) === CLOSED;
  const leaves = leaver !== siteCount && getI32(status, leaver) === OPEN;
  if (swapsOnly && !(joins && leaves)) return;
  if (joins) toggleAndFreeze(joiner);
  if (leaves) toggleAndFreeze(leaver);
}

function toggleAndFreeze(site: i32): void {
  toggle(site);
  setI32(status, site, getI32(status, site) | FROZEN);
}

function perturb(site: i32, workLimit: f64): void {
  change = 0;
  undoLength = 0;
  waking = true;
  work += 32;
  force(site);
  const client = someClientOf(site);
  if (client >= 0 && below(3) === 0) force(someSiteOf(client));
  const forced = undoLength;
  descend(workLimit);
  for (let at = 0; at < forced; at++) {
    const changed = getI32(undoLog, at);
    setI32(status, changed, getI32(status, changed) & 3);
    wake(changed);
  }
  descend(workLimit);

  let logged = undoLength;
  undoLength = -1;
  waking = false;
  if (change > 0) while (logged > 0) toggle(getI32(undoLog, --logged));
}

function search(
  clients: i32,
  sites: i32,
  rowStartIn: usize,
  rowSiteIn: usize,
  rowCostIn: usize,
  columnStartIn: usize,
  columnClientIn: usize,
  columnCostIn: usize,
  penaltiesIn: usize,
  openingCostsIn: usize,
  swapsOnlyIn: i32,
  epsilonIn: f64,
  picks: usize,
  pickCount: i32,
  seed: u32,
  workLimit: f64,
  indices: usize,
  values: usize,
  statusIn: usize,
  workOut: usize,
): f64 {
  siteCount = sites;
  rowStart = rowStartIn;
  rowSite = rowSiteIn;
  rowCost = rowCostIn;
  columnStart = columnStartIn;
  columnClient = columnClientIn;
  columnCost = columnCostIn;
  penalties = penaltiesIn;
  openingCosts = openingCostsIn;
  status = statusIn;
  swapsOnly = swapsOnlyIn !== 0;
  epsilon = epsilonIn;
  nearest = indices;
  queued = row32(nearest, 2, clients);
  queue = row32(queued, 1, sites);
  openSites = row32(queued, 2, sites);
  openPositions = row32(queued, 3, sites);
  refunded = row32(queued, 4, sites);
  undoLog = row32(refunded, 1, sites + 1);
  nearestCosts = values;
  losses = row64(values, 2, clients);
  refunds = row64(losses, 1, sites + 1);
  memory.fill(indices, 0, queue - indices);
  memory.fill(values, 0, row64(refunds, 1, sites + 1) - values);
  openCount = queueHead = queueLength = 0;
  undoLength = weakest = -1;
  waking = false;
  work = 0;
  randomState = seed | 1;

  for (let site = 0; site < sites; site++) {
    if (!isOpen(site)) continue;
    setI32(openPositions, site, openCount);
    setI32(openSites, openCount++, site);
  }
  for (let client = 0; client < clients; client++) serveAnew(client);

  if (pickCount > 0) {
    // A change that has begun may finish, within reason.
    while (work < workLimit) perturb(getI32(picks, below(pickCount)), 4 * workLimit);
  } else {
    waking = true;
    for (let site = 0; site < sites; site++) wake(site);
    descend(workLimit);
  }

  let cost: f64 = 0;
  for (let site = 0; site < sites; site++) if (isOpen(site)) cost += getF64(openingCosts, site);
  for (let client = 0; client < clients; client++) cost += getF64(nearestCosts, 2 * client);
  setF64(workOut, 0, work);
  return cost;
}

export function improveSites(
  clients: i32,
  sites: i32,
  rowStart: usize,
  rowSite: usize,
  rowCost: usize,
  columnStart: usize,
  columnClient: usize,
  columnCost: usize,
  penalties: usize,
  openingCosts: usize,
  swapsOnly: i32,
  epsilon: f64,
  picks: usize,
  pickCount: i32,
  seed: u32,
  workLimit: f64,
  indices: usize,
  values: usize,
  status: usize,
  work: usize,
): f64 {
  return search(
    clients,
    sites,
    rowStart,
    rowSite,
    rowCost,
    columnStart,
    columnClient,
    columnCost,
    penalties,
    openingCosts,
    swapsOnly,
    epsilon,
    picks,
    pickCount,
    seed,
    workLimit,
    indices,
    values,
    status,
    work,
  );
}
