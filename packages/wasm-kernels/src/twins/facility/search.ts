// The moves of the local search, and the perturbations that lead it out of a local optimum.
import type { Lists, Search } from '../../kernels/facility/index.js';
import type { SearchKernels } from '../../kernels/facility/search.js';
import { CLOSED, LANES, OPEN, UNDO_LENGTH } from '../../kernels/facility/sizes.js';
import { countWork, greater, positive, roomOf } from './lanes.js';
import { Solution, serveAnew } from './solution.js';

/** Added to a status while a forced change must not be taken back. */
const FROZEN = 4;

class Moves {
  readonly state: Solution;
  private readonly lists: Lists;
  private readonly search: Search;
  private readonly keepCount: boolean;
  private readonly epsilon: number;
  /** The open sites whose loss the site under examination would partly make good. */
  private readonly refunded: number[] = [];
  /** Each lane sums its refunds for as long as all four clients have the same sites as before. */
  private readonly runs = new Float64Array(LANES);
  private readonly amounts = new Float64Array(LANES);
  private random: number;

  constructor(args: Parameters<SearchKernels['improveSites']>[0], block: number) {
    this.lists = args.lists;
    this.search = args.search;
    this.state = new Solution(args.lists, args.search, block, roomOf(args.scratch));
    this.keepCount = args.swapsOnly !== 0;
    this.epsilon = args.epsilon;
    this.random = (args.seed + Math.imul(block, 0x9e3779b1)) | 1;
  }

  below(limit: number): number {
    this.random ^= this.random << 13;
    this.random ^= this.random >>> 17;
    this.random ^= this.random << 5;
    return (this.random >>> 0) % limit;
  }

  descend(workLimit: number): void {
    const { state } = this;
    while (state.queueLength > 0) {
      const site = state.takeFromQueue();
      if (state.work >= workLimit || (state.undoLog?.length ?? 0) > UNDO_LENGTH - 8) continue;
      if (this.search.status[site] === CLOSED) this.tryOpening(site);
      else if (!this.keepCount && this.closingGain(site) > this.epsilon) state.toggle(site);
    }
  }

  perturb(site: number, tolerated: number, workLimit: number): void {
    const { state } = this;
    const log: number[] = (state.undoLog = []);
    state.change = 0;
    state.waking = true;
    this.force(site);
    const group = this.someGroupOf(site);
    if (group >= 0 && this.below(3) === 0) this.force(this.someSiteOf(group));
    const forced = log.length;
    this.descend(workLimit);
    for (let at = 0; at < forced; at++) {
      this.search.status[log[at]] &= ~FROZEN;
      state.wake(log[at]);
    }
    this.descend(workLimit);

    state.undoLog = undefined;
    state.waking = false;
    if (state.change > tolerated) for (const changed of log.reverse()) state.toggle(changed);
  }

  /** What closing an open site would save by itself; -Infinity if it may not close. */
  private closingGain(site: number): number {
    const { status, openingCosts, losses } = this.search;
    return site === this.lists.sites || status[site] !== OPEN
      ? -Infinity
      : openingCosts[site] - losses[site];
  }

  private weakestSite(): number {
    const { state } = this;
    if (state.weakest >= 0) return state.weakest;
    state.weakest = this.lists.sites;
    let best = -Infinity;
    for (const site of state.openSites) {
      const gain = this.closingGain(site);
      if (gain <= best) continue;
      best = gain;
      state.weakest = site;
    }
    state.work += state.openSites.length;
    return state.weakest;
  }

  /** Ends the runs, whose sites are those of the clients from `from` on. */
  private refund(from: number): void {
    const { first, refunds } = this.search;
    for (let lane = 0; lane < LANES; lane++) {
      const site = first[from + lane];
      if (this.runs[lane] !== 0 && this.state.isOwn(site)) {
        if (refunds[site] === 0) this.refunded.push(site);
        refunds[site] += this.runs[lane];
      }
      this.runs[lane] = 0;
    }
  }

  /** What the clients would save at a closed site. It also books the refunds. */
  private gainOf(site: number): number {
    const { columnStart, columnEnd, entryGroup, costs } = this.lists;
    const { first, firstCosts, secondCosts } = this.search;
    const { runs, amounts } = this;
    let [evens, odds, owners] = [0, 0, 0];
    for (let entry = columnStart[site]; entry < columnEnd[site]; entry++) {
      const j = LANES * entryGroup[entry];
      const at = LANES * entry;
      evens += positive(firstCosts[j] - costs[at]) + positive(firstCosts[j + 2] - costs[at + 2]);
      odds +=
        positive(firstCosts[j + 1] - costs[at + 1]) + positive(firstCosts[j + 3] - costs[at + 3]);
      let sum = 0;
      let changed = 0;
      for (let lane = 0; lane < LANES; lane++) {
        sum += amounts[lane] = positive(
          secondCosts[j + lane] - greater(costs[at + lane], firstCosts[j + lane]),
        );
        changed |= first[j + lane] ^ first[owners + lane];
      }
      if (sum === 0) continue;
      if (changed) this.refund(owners);
      owners = j;
      for (let lane = 0; lane < LANES; lane++) runs[lane] += amounts[lane];
    }
    this.refund(owners);
    this.state.work += 5 * (columnEnd[site] - columnStart[site]) + 30;
    return evens + odds;
  }

  /** Opens a closed site, alone or in place of the best one to give up, if that pays. */
  private tryOpening(site: number): void {
    const { refunds, openingCosts } = this.search;
    const gain = this.gainOf(site);
    let leaver = this.keepCount ? this.weakestSite() : this.lists.sites;
    let best = this.keepCount ? this.closingGain(leaver) : 0;
    for (const other of this.refunded) {
      const saving = this.closingGain(other) + refunds[other];
      refunds[other] = 0;
      if (saving <= best) continue;
      best = saving;
      leaver = other;
    }
    this.refunded.length = 0;
    if (gain - openingCosts[site] + best <= this.epsilon) return;
    this.state.toggle(site);
    if (leaver !== this.lists.sites) this.state.toggle(leaver);
  }

  /** One of the groups that list a site, or -1. */
  private someGroupOf(site: number): number {
    const { columnStart, columnEnd, entryGroup } = this.lists;
    const length = columnEnd[site] - columnStart[site];
    return length > 0 ? entryGroup[columnStart[site] + this.below(length)] : -1;
  }

  private someSiteOf(group: number): number {
    const { rows, rowStart } = this.lists;
    return rows[2 * (rowStart[group] + this.below(rowStart[group + 1] - rowStart[group]))];
  }

  /** Opens or closes a site whatever it costs, alone or in a swap, and freezes what it changed. */
  private force(site: number): void {
    const { state, keepCount } = this;
    const { status, first } = this.search;
    const { openSites } = state;
    const none = this.lists.sites;
    const group = this.someGroupOf(site);
    if (group < 0 || !state.isOwn(site)) return;
    const style = this.below(4);
    let joiner = site;
    let leaver = site;
    if (state.isOpen(site)) joiner = keepCount || style < 2 ? this.someSiteOf(group) : none;
    else if (style < 2) leaver = first[LANES * group + this.below(LANES)];
    else if (!keepCount || openSites.length === 0) leaver = none;
    else {
      // A site from anywhere, leaning to those that are cheap to close.
      leaver = openSites[this.below(openSites.length)];
      for (let round = 0; round < 2 * style - 3; round++) {
        const other = openSites[this.below(openSites.length)];
        if (this.closingGain(other) > this.closingGain(leaver)) leaver = other;
      }
    }
    const joins = state.isOwn(joiner) && status[joiner] === CLOSED;
    const leaves = state.isOwn(leaver) && status[leaver] === OPEN;
    if (keepCount && !(joins && leaves)) return;
    if (joins) this.toggleAndFreeze(joiner);
    if (leaves) this.toggleAndFreeze(leaver);
  }

  private toggleAndFreeze(site: number): void {
    this.state.toggle(site);
    this.search.status[site] |= FROZEN;
  }
}

export const searchKernels: SearchKernels = {
  serveClients({ lists, search, size }, block) {
    for (let group = block * size; group < Math.min(lists.groups, (block + 1) * size); group++)
      serveAnew(lists, search, group);
  },

  improveSites(args, block) {
    const { lists, search, size, appeal, sweeps, workLimit } = args;
    const moves = new Moves(args, block);
    const { state } = moves;
    const members: number[] = [];
    for (let site = 0; site < lists.sites; site++) {
      if (!state.isOwn(site)) continue;
      search.losses[site] = 0;
      if (state.isOpen(site)) state.addOpen(site);
      if (appeal[site] > 0) members.push(site);
    }
    if (members.length === 0) return;
    for (let group = block * size; group < Math.min(lists.groups, (block + 1) * size); group++)
      state.bookLosses(group, 1);

    if (sweeps === 0) {
      state.waking = true;
      for (const site of members) state.wake(site);
      moves.descend(workLimit);
    }
    const offset = moves.below(members.length);
    for (let sweep = 0; sweep < sweeps && state.work < workLimit; sweep++) {
      for (let at = 0; at < members.length && state.work < workLimit; at++) {
        const site = members[(at + offset) % members.length];
        state.work += 8;
        if (!(moves.below(1_000_000) < appeal[site] * 1e6)) continue;
        moves.perturb(
          site,
          args.epsilon / 16 + (args.tolerance * moves.below(1024)) / 1024,
          2 * workLimit,
        );
      }
    }
    countWork(args.scratch, state.work);
  },
};
