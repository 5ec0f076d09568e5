// The solution of a local search, with each client's two cheapest open sites cached (Whitaker).
import type { Lists, Search } from '../../kernels/facility/index.js';
import { CLOSED, LANES, OPEN } from '../../kernels/facility/sizes.js';

/** Offers an open site to the clients of a group. */
function offer({ costs }: Lists, search: Search, group: number, site: number, entry: number): void {
  const { first, second, firstCosts, secondCosts } = search;
  for (let lane = 0, j = LANES * group; lane < LANES; lane++, j++) {
    const cost = costs[LANES * entry + lane];
    if (cost < firstCosts[j]) {
      second[j] = first[j];
      secondCosts[j] = firstCosts[j];
      first[j] = site;
      firstCosts[j] = cost;
    } else if (cost < secondCosts[j]) {
      second[j] = site;
      secondCosts[j] = cost;
    }
  }
}

export function serveAnew(lists: Lists, search: Search, group: number): void {
  const { rows, rowStart } = lists;
  for (let j = LANES * group; j < LANES * (group + 1); j++) {
    search.firstCosts[j] = search.secondCosts[j] = search.penalties[j];
    search.first[j] = search.second[j] = lists.sites;
  }
  for (let at = rowStart[group]; at < rowStart[group + 1]; at++) {
    if (search.status[rows[2 * at]] & 3)
      offer(lists, search, group, rows[2 * at], rows[2 * at + 1]);
  }
}

/** The state of one call, for the sites of one region. */
export class Solution {
  readonly openSites: number[] = [];
  /** Undefined while changes are not logged. */
  undoLog: number[] | undefined;
  /** False while changes should wake no sites. */
  waking = false;
  /** The open site that is cheapest to close, or -1 if that has to be worked out. */
  weakest = -1;
  change = 0;
  work = 0;
  queueLength = 0;
  private queueHead = 0;
  private readonly before = new Uint32Array(LANES);

  /** `queue` is a ring with a place for each site. */
  constructor(
    private readonly lists: Lists,
    private readonly search: Search,
    private readonly region: number,
    private readonly queue: Int32Array,
  ) {}

  isOpen(site: number): boolean {
    return (this.search.status[site] & 3) !== CLOSED;
  }

  isOwn(site: number): boolean {
    return this.search.regions[site] === this.region;
  }

  wake(site: number): void {
    if (!this.isOwn(site) || this.search.queued[site]) return;
    this.search.queued[site] = 1;
    this.queue[(this.queueHead + this.queueLength++) % this.lists.sites] = site;
  }

  takeFromQueue(): number {
    const site = this.queue[this.queueHead];
    this.queueHead = (this.queueHead + 1) % this.lists.sites;
    this.queueLength--;
    this.search.queued[site] = 0;
    return site;
  }

  /** A site's loss is what its clients would pay more at their second sites. Adds or removes a group's. */
  bookLosses(group: number, sign: number): void {
    const { first, firstCosts, secondCosts, losses } = this.search;
    for (let j = LANES * group; j < LANES * (group + 1); j++) {
      this.change += sign * firstCosts[j];
      if (this.isOwn(first[j])) losses[first[j]] += sign * (secondCosts[j] - firstCosts[j]);
    }
  }

  addOpen(site: number): void {
    this.search.positions[site] = this.openSites.push(site) - 1;
  }

  toggle(site: number): void {
    const { lists, search, openSites, before } = this;
    const { first, positions } = search;
    const opening = !this.isOpen(site);
    search.status[site] ^= OPEN;
    this.change += (opening ? 1 : -1) * search.openingCosts[site];
    this.weakest = -1;
    this.undoLog?.push(site);
    if (opening) {
      search.losses[site] = 0;
      this.addOpen(site);
    } else {
      const last = openSites[openSites.length - 1];
      openSites[(positions[last] = positions[site])] = last;
      openSites.pop();
    }

    for (let entry = lists.columnStart[site]; entry < lists.columnEnd[site]; entry++) {
      const group = lists.entryGroup[entry];
      this.work += 2;
      if (!(opening ? this.undercutsSecond(entry, group) : this.holds(group, site))) continue;
      for (let lane = 0; lane < LANES; lane++) before[lane] = first[LANES * group + lane];
      this.bookLosses(group, -1);
      if (opening) offer(lists, search, group, site, entry);
      else serveAnew(lists, search, group);
      this.bookLosses(group, 1);
      this.work += opening ? 25 : 40 + lists.rowStart[group + 1] - lists.rowStart[group];
      if (!this.waking) continue;
      let changed = 0;
      for (let lane = 0; lane < LANES; lane++) {
        this.wake(first[LANES * group + lane]);
        changed |= first[LANES * group + lane] ^ before[lane];
      }
      if (changed) this.wakeRow(group);
    }
  }

  /** Whether a site is the first or the second of some client of a group. */
  private holds(group: number, site: number): boolean {
    const { first, second } = this.search;
    for (let j = LANES * group; j < LANES * (group + 1); j++)
      if (first[j] === site || second[j] === site) return true;
    return false;
  }

  private undercutsSecond(entry: number, group: number): boolean {
    const { costs } = this.lists;
    const { secondCosts } = this.search;
    for (let lane = 0; lane < LANES; lane++)
      if (costs[LANES * entry + lane] < secondCosts[LANES * group + lane]) return true;
    return false;
  }

  /** Wakes the sites that a group's clients would prefer to their second. */
  private wakeRow(group: number): void {
    const { rows, rowStart } = this.lists;
    for (let at = rowStart[group]; at < rowStart[group + 1]; at++) {
      if (!this.search.queued[rows[2 * at]] && this.undercutsSecond(rows[2 * at + 1], group))
        this.wake(rows[2 * at]);
    }
    this.work += rowStart[group + 1] - rowStart[group];
  }
}
