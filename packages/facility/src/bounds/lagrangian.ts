// The Lagrangian bound. Give each client a dual value, and let it contribute to each site whatever
// that exceeds its cost there. If no site gets more than its opening cost, no plan costs less than
// the sum of the duals.
//
// With exactly k sites, each opening cost is raised by one multiplier, which is then refunded k
// times. Any multiplier gives a valid bound. A site's raised cost is its threshold.
import type { Costs } from '../costs/costs.js';
import { select } from '../lists/select.js';
import type { Siting } from '../problem/plan.js';
import { sumOf } from '../problem/sums.js';

/** A dual value for each client, which includes its demand, and the multiplier of the k constraint. */
export interface Duals {
  values: Float64Array;
  multiplier: number;
}

/** Trimming one site relieves its neighbours, so a gentle pricing first trims by only this share of the need. */
const FIRST_TRIM = 0.6;

/** The share of the duals that the refund takes at most, unless many clients have a site of their own. */
const REFUND = 0.6;

export interface Pricing {
  /** Holds for every plan among the sites that were priced. */
  bound: number;
  /** The sites that got too much, by how much of the bound each one cost. */
  violated: Map<number, number>;
}

/** The share of their terms by which sums are lowered, to be safe from rounding. */
export function roundingMargin(clients: number): number {
  return 1e-12 + clients * 2 ** -56;
}

/** Checks duals against sites, and remembers for each site what it got. */
export class Pricer {
  /** For each candidate: its threshold, and at least the sum of its contributions when last priced. */
  readonly thresholds: Float64Array;
  readonly sums: Float64Array;

  constructor(
    { workspace, candidates }: Costs,
    private readonly siting: Siting,
  ) {
    this.thresholds = workspace.floats(candidates.length);
    this.sums = workspace.floats(candidates.length);
  }

  /**
   * Trims the duals until none of `sites` is above its threshold, and returns the bound from those.
   * `sites` must include those to keep open.
   */
  price(
    costs: Costs,
    { values, multiplier }: Duals,
    sites: Uint32Array,
    tolerance: number,
    gently: boolean,
  ): Pricing {
    const { workspace } = costs;
    const { thresholds, sums } = this;
    const { openingCosts, keepOpen, k = keepOpen.length } = this.siting;
    let constant = -multiplier * (k - keepOpen.length);
    const total = sumOf(values);
    let magnitude = Math.abs(constant) + total;
    // With nearly all sites open, the bound is a small difference of large sums, which must be finer.
    if (constant < -total * REFUND) tolerance *= Math.abs(1 + constant / total) / (1 - REFUND);
    for (let at = 0; at < sites.length; at++)
      thresholds[sites[at]] = openingCosts[sites[at]] + multiplier;
    for (const site of keepOpen) {
      constant += openingCosts[site];
      thresholds[site] = 0;
    }
    // A site with a negative threshold is as good as open.
    for (let at = 0; at < sites.length && multiplier < 0; at++) {
      const threshold = thresholds[sites[at]];
      if (threshold >= 0) continue;
      constant += threshold;
      magnitude -= threshold;
      thresholds[sites[at]] = 0;
    }

    return workspace.scoped(() => {
      const violated = new Map<number, number>();
      const shares = workspace.take(Float64Array, sums.length);
      let duals = values;
      let over = sites;
      for (const strength of gently ? [FIRST_TRIM, 1] : [1]) {
        costs.contributions(duals, over, thresholds, tolerance, sums);
        over = select(workspace, over, (site) => sums[site] > thresholds[site]);
        if (over.length === 0) break;
        for (const site of over)
          shares[site] = 1 - strength + (strength * thresholds[site]) / sums[site];
        const { trimmed, blamed } = costs.trim(duals, over, shares);
        addLosses(violated, duals, trimmed, blamed);
        workspace.charge(10 * values.length);
        duals = trimmed;
      }
      const margin = roundingMargin(values.length) * (magnitude + Math.abs(constant));
      return { bound: sumOf(duals) + constant - margin, violated };
    });
  }

  /** At least what opening a site adds to the bound of its last pricing. */
  reducedCost(site: number): number {
    return this.thresholds[site] - this.sums[site];
  }
}

/** Neighbours mostly blame the same site, so the losses are summed in runs. */
export function addLosses(
  losses: Map<number, number>,
  duals: Float64Array,
  trimmed: Float64Array,
  blamed: Uint32Array,
): void {
  for (let j = 0, run = 0; j < duals.length; j++) {
    if (trimmed[j] === duals[j]) continue;
    run += duals[j] - trimmed[j];
    if (j + 1 < duals.length && trimmed[j + 1] < duals[j + 1] && blamed[j + 1] === blamed[j])
      continue;
    losses.set(blamed[j], (losses.get(blamed[j]) ?? 0) + run);
    run = 0;
  }
}
