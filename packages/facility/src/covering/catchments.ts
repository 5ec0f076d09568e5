// The sets of a covering problem, read off its costs.
import type { Costs } from '../costs/costs.js';
import type { Space } from '../costs/space.js';
import { eachColumn } from '../lists/each-column.js';
import type { Entries } from '../lists/lists.js';
import { THINNING } from './budgets.js';
import { SetsBuilder, runningTotals, sumOver, type Sets } from './sets.js';

export class Catchments {
  /** About the work of reading the sets of all candidates. `choose` finds it. */
  work = 0;
  private readonly ranks: Float64Array;

  /** Each client of `costs` has a demand of 1. Only those whose `mask` is 1 are in the sets, numbered anew. */
  constructor(
    private readonly costs: Costs,
    private readonly space: Space,
    private readonly radius: number,
    private readonly mask: Float64Array,
    private readonly room: Entries,
  ) {
    this.ranks = runningTotals(mask);
  }

  of(sites: Uint32Array): Sets {
    const { costs, space, radius, ranks, mask, room } = this;
    const { clientOrder, candidateOrder } = costs.numbering;
    const builder = new SetsBuilder(ranks[mask.length]);
    const visit = (from: number, to: number): void => builder.add(ranks[from], ranks[to]);
    if (costs.runsWithin) {
      for (const site of sites) {
        const decide = (j: number): boolean =>
          space.distance(clientOrder[j], candidateOrder[site]) <= radius;
        costs.runsWithin(site, { radius, decide, visit });
        builder.endSet();
      }
      return builder.finish();
    }
    const reach = { costs, space, room, maxDistance: radius, reach: mask.map(() => radius) };
    eachColumn(
      reach,
      sites,
      mask.map((own) => own && Infinity),
      (_, found, __, length) => {
        for (let at = 0; at < length; at++) visit(found[at], found[at] + 1);
        builder.endSet();
        return true;
      },
    );
    return builder.finish();
  }

  /**
   * All candidates, unless their sets are too many and too large. It then takes fewer where many lie
   * within one radius, since those differ little, and of neighbours the cheapest.
   */
  choose(openingCosts: Float64Array): Uint32Array {
    const { candidates, workspace } = this.costs;
    const stride = Math.max(THINNING.probeEvery, Math.ceil(candidates.length / THINNING.probes));
    if (candidates.length < THINNING.leastSites) return candidates;
    const before = workspace.work;
    const probes = this.of(candidates.filter((site) => site % stride === 0));
    this.work = (workspace.work - before) * stride;
    const totals = runningTotals(new Float64Array(probes.clients).fill(1));
    // Candidates are taken to be spread like the clients.
    const neighbors = Array.from(
      { length: probes.count },
      (_, at) => (sumOver(probes, at, totals) * candidates.length) / probes.clients,
    );
    const all = probes.start[probes.count];
    const limit = all * Math.min(THINNING.runs / (all * stride), THINNING.work / this.work);
    if (!(limit < all)) return candidates;
    const runsAt = (density: number): number =>
      neighbors.reduce(
        (sum, count, at) =>
          sum + (probes.start[at + 1] - probes.start[at]) * Math.min(1, density / count),
        0,
      );
    let density = candidates.length;
    while (density > THINNING.leastNeighbors && runsAt(density) > limit) density /= 1.2;
    const chosen: number[] = [];
    for (let from = 0; from < candidates.length;) {
      const size = Math.max(1, Math.round(neighbors[Math.floor(from / stride)] / density));
      const group = candidates.subarray(from, (from += size));
      chosen.push(group.reduce((a, b) => (openingCosts[b] < openingCosts[a] ? b : a)));
    }
    return Uint32Array.from(chosen);
  }
}
