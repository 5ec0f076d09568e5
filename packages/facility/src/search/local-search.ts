// The driver of the local search on one set of lists. Sites whose clients all lie in one stretch of
// the order form a region, and regions are searched side by side. The sites between them follow in
// ever larger regions. All that depends on the data alone, so any number of threads gives one result.
import {
  CLOSED,
  KEPT,
  LANES,
  OPEN,
  type Lists,
  type Random,
  type Search,
} from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import { blocksOf, entriesOf } from '../lists/lists.js';
import { copyInto, type Plan, type Siting } from '../problem/plan.js';
import { sumAt, sumOf } from '../problem/sums.js';
import { crossover } from './crossover.js';

/** A region has about this many open sites or more. In smaller ones, most would lie on the border. */
const REGION_SITES = 32;
/** Smaller regions are not worth a thread, and with k they would keep sites from moving far. */
const REGION_ENTRIES = 8000;
/** The most regions, and into how many they are joined before all become one. */
const REGIONS = { most: 64, joined: 4 };
/** A call ends after about this much work, so that the clock is heard. */
const LONGEST_CALL = 4e7;
/** A descent takes at most this many calls. It needs more only where rounding leads it in a circle. */
const DESCENT_CALLS = 8;

/**
 * Several short walks find more than one long one. Each tolerates losses of a share of a threshold,
 * and varies the multiplier by another, so that the count is pulled both ways. Once the count is
 * restored, a share of its work goes into mending the places that this disturbed.
 */
const WANDER = { times: 4, tolerance: 0.3, jitter: 0.4, mending: 0.2 };

/** A plan among the columns of the lists. */
export type ListPlan = Omit<Plan, 'unserved'>;

export class LocalSearch {
  readonly status: Uint32Array;
  private readonly search: Search;
  private readonly appeal: Float64Array;
  private swapsOnly: boolean;

  /** `siting` is in terms of the columns. A client with no cheaper open site pays its penalty. */
  constructor(
    private readonly costs: Costs,
    private readonly lists: Lists,
    siting: Siting,
    penalties: Float64Array,
    private readonly random: Random,
    /** The size of a plan's cost, by which a saving is told from rounding. */
    private readonly scale: number,
  ) {
    const { workspace, clients } = costs;
    const { sites } = lists;
    this.status = workspace.words(sites);
    for (const site of siting.keepOpen) this.status[site] = KEPT;
    this.swapsOnly = siting.k !== undefined;
    this.appeal = workspace.take(Float64Array, sites);
    this.search = {
      ...{ status: this.status, openingCosts: siting.openingCosts, penalties },
      first: workspace.take(Uint32Array, clients),
      second: workspace.take(Uint32Array, clients),
      firstCosts: workspace.take(Float64Array, clients),
      secondCosts: workspace.take(Float64Array, clients),
      regions: workspace.take(Int32Array, sites + 1).fill(-1),
      losses: workspace.floats(sites),
      refunds: workspace.floats(sites),
      queued: workspace.words(sites),
      positions: workspace.words(sites),
    };
  }

  /** Opens these sites, or else takes `status` as it stands. */
  start(open?: Uint32Array): this {
    const { status, lists, search } = this;
    if (open) {
      for (let site = 0; site < status.length; site++) status[site] &= KEPT;
      for (const site of open) status[site] ||= OPEN;
    }
    const blocks = blocksOf(lists);
    this.costs.workspace.eachBlock('serveClients', blocks, {
      lists,
      search,
      size: Math.ceil(lists.groups / blocks),
    });
    this.costs.workspace.charge(lists.rows.length + 30 * lists.groups);
    return this;
  }

  /** Goes on to a local optimum. */
  descend(): this {
    this.appeal.fill(1);
    return this.improve(0, DESCENT_CALLS * (LONGEST_CALL + 30 * entriesOf(this.lists)));
  }

  /** Forces changes for about `work`, at each site in proportion to its `appeal`, which is at most 1. */
  perturb(appeal: Float64Array, work: number, tolerance = 0): this {
    this.appeal.set(appeal);
    return this.improve(2 ** 30, work, tolerance);
  }

  /**
   * Perturbs with a tolerance for losses, then without, and keeps the parts that ended up better.
   * `threshold` is the size of a site's threshold.
   *
   * With k, a swap seldom moves a site from one region to another at a profit, since both must then
   * be rearranged. So the count is set free, and each site pays about `multiplier` instead.
   */
  wander(appeal: Float64Array, work: number, threshold: number, multiplier: number): this {
    const { workspace } = this.costs;
    const { search, swapsOnly } = this;
    const { openingCosts } = search;
    const share = work / WANDER.times;
    for (let turn = 0; turn < WANDER.times; turn++) {
      workspace.scoped(() => {
        const own = this.save();
        if (swapsOnly) {
          const charge = multiplier + WANDER.jitter * threshold * (this.random() - 0.5);
          search.openingCosts = workspace.copy(
            Float64Array,
            openingCosts.map((cost) => cost + charge),
          );
          this.swapsOnly = false;
        }
        this.perturb(appeal, share / 2, WANDER.tolerance * threshold).perturb(appeal, share / 2);
        if (swapsOnly) {
          this.start(crossover(own, this.plan(), search.openingCosts, false));
          search.openingCosts = openingCosts;
          this.swapsOnly = true;
          this.resize(own.open.length, share)
            .descend()
            .perturb(appeal, WANDER.mending * share);
        }
        if (swapsOnly && this.openSites().length !== own.open.length) this.start(own.open);
        else this.cross(own);
      });
    }
    return this;
  }

  /**
   * Looks for sites that serve everyone, for about `work`. At each local optimum it raises the
   * penalties of those left over, until serving them pays (the breakout method of Morris).
   */
  serveEveryone(work: number): this {
    const { workspace } = this.costs;
    const { first, penalties } = this.search;
    const step = penalties[0];
    for (
      const end = workspace.work + work;
      workspace.work < end && first.includes(this.lists.sites);
    ) {
      for (let j = 0; j < first.length; j++)
        if (first[j] === this.lists.sites) penalties[j] += step * this.random();
      this.start().descend();
    }
    return this;
  }

  /** Opens or closes the site that is best for it, one after the other, until `count` are open or `work` is spent. */
  private resize(count: number, work: number): this {
    const { lists, status } = this;
    const { workspace } = this.costs;
    const { first, firstCosts, secondCosts, openingCosts } = this.search;
    const gains = workspace.take(Float64Array, lists.sites + 1);
    const end = workspace.work + work;
    for (
      let missing = count - this.openSites().length;
      missing !== 0 && workspace.work < end;
      missing -= Math.sign(missing)
    ) {
      gains.fill(0);
      if (missing > 0) workspace.kernels.sumColumns({ lists, duals: firstCosts, sums: gains });
      else for (let j = 0; j < first.length; j++) gains[first[j]] -= secondCosts[j] - firstCosts[j];
      let [best, most] = [-1, -Infinity];
      for (let site = 0; site < lists.sites; site++) {
        const gain = gains[site] - Math.sign(missing) * openingCosts[site];
        if (status[site] === (missing > 0 ? CLOSED : OPEN) && (best < 0 || gain > most))
          [best, most] = [site, gain];
      }
      status[best] ^= OPEN;
      this.start();
    }
    return this;
  }

  /** A copy of the sites at hand. */
  save(): ListPlan {
    const { workspace, clients } = this.costs;
    return copyInto(
      { site: workspace.take(Uint32Array, clients), paid: workspace.take(Float64Array, clients) },
      this.plan(),
    );
  }

  /** Takes from `other` the parts in which it is better than the sites at hand. */
  cross(other: ListPlan): this {
    const own = this.plan();
    const [base, rival] = own.cost <= other.cost ? [own, other] : [other, own];
    return this.start(crossover(base, rival, this.search.openingCosts, this.swapsOnly));
  }

  /** The sites at hand. The arrays of the result change with them. */
  plan(): ListPlan {
    const { first, firstCosts, openingCosts } = this.search;
    const open = this.openSites();
    this.costs.workspace.charge(2 * first.length);
    return {
      open,
      site: first,
      paid: firstCosts,
      cost: sumOf(firstCosts) + sumAt(openingCosts, open),
    };
  }

  openSites(): Uint32Array {
    const open: number[] = [];
    for (let site = 0; site < this.status.length; site++)
      if (this.status[site] !== CLOSED) open.push(site);
    return Uint32Array.from(open);
  }

  private improve(sweeps: number, work: number, tolerance = 0): this {
    const { costs, lists, search, appeal } = this;
    const { workspace } = costs;
    const { groups, sites, columnStart, columnEnd, entryGroup } = lists;
    const regions = Math.min(
      REGIONS.most,
      this.openSites().length / REGION_SITES,
      entriesOf(lists) / REGION_ENTRIES,
    );
    const allAppeal = sumOf(appeal);
    // The smallest regions are nodes of the clients' tree, which are compact.
    const smallest = 2 ** Math.ceil(Math.log2(groups / Math.max(1, regions)));
    for (let size = smallest; ;) {
      const blocks = Math.ceil(groups / size);
      let ownAppeal = 0;
      for (let site = 0; site < sites; site++) {
        const listed = columnEnd[site] > columnStart[site];
        const region = listed ? Math.floor(entryGroup[columnStart[site]] / size) : 0;
        const within =
          blocks === 1 || (listed && entryGroup[columnEnd[site] - 1] < (region + 1) * size);
        search.regions[site] = within ? region : -1;
        if (within) ownAppeal += appeal[site];
      }
      // A descent that is cut short begins again, so a call must allow for several passes.
      const longest = sweeps > 0 ? LONGEST_CALL : Math.max(LONGEST_CALL, 30 * entriesOf(lists));
      for (
        let left = ownAppeal > 0 ? (work * ownAppeal) / allAppeal : 0;
        left > 0;
        left -= longest
      ) {
        costs.clock.heed(workspace.work);
        const before = workspace.work;
        workspace.eachBlock('improveSites', blocks, {
          ...{ lists, search, size, appeal, sweeps, tolerance, scratch: workspace.scratch },
          swapsOnly: Number(this.swapsOnly),
          epsilon: 1e-13 * this.scale,
          seed: Math.floor(this.random() * 2 ** 31),
          workLimit: Math.min(left, longest) / blocks,
        });
        if (sweeps === 0 && workspace.work - before < 0.7 * longest) break;
      }
      workspace.charge(10 * sites + 2 * LANES * groups);
      if (blocks === 1) return this;
      size *= blocks > REGIONS.joined ? Math.ceil(blocks / REGIONS.joined) : blocks;
      // With k, a site may still pay in place of one from another region.
      if (sweeps > 0 || !this.swapsOnly)
        for (let site = 0; site < sites; site++) if (search.regions[site] >= 0) appeal[site] = 0;
    }
  }
}
