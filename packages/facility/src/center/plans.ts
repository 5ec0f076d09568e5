// Plans by their worst distance, and the farthest-first rule that makes the first one.
import { NO_SITE } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';

/** In the solver's numbering. A client that does not count has the distance -1. */
export interface Plan {
  open: Uint32Array;
  site: Uint32Array;
  distances: Float64Array;
  radius: number;
}

/** A round of farthest-first serves the clients that are at least this share of the radius away. */
const FAR = 0.7;

export class Plans {
  /** Each client of `costs` has a demand of 1. `counts` says which of them matter. */
  constructor(
    private readonly costs: Costs,
    private readonly counts: Uint8Array,
  ) {}

  evaluate(open: Uint32Array): Plan {
    const { costs, counts } = this;
    return costs.workspace.scoped(() => {
      const nearest = open.length > 0 ? costs.nearest(open, 1) : undefined;
      const site =
        nearest?.site.slice(0, counts.length) ?? new Uint32Array(counts.length).fill(NO_SITE);
      const distances =
        nearest?.costs[0].slice(0, counts.length) ?? new Float64Array(counts.length).fill(Infinity);
      let radius = 0;
      for (let j = 0; j < counts.length; j++)
        radius = Math.max(radius, (distances[j] = counts[j] ? distances[j] : -1));
      costs.workspace.charge(10 * counts.length);
      return { open, site, distances, radius };
    });
  }

  /** For each site its furthest client, if that is beyond `radius`, and one that reaches no site. The furthest come first. */
  beyond({ site, distances }: Plan, radius: number): number[] {
    const furthest = new Map<number, number>();
    for (let j = 0; j < site.length; j++) {
      if (distances[j] > radius && !(distances[furthest.get(site[j]) as number] >= distances[j]))
        furthest.set(site[j], j);
    }
    return [...furthest.values()].sort((a, b) => distances[b] - distances[a] || a - b);
  }

  /** Opens sites at the homes of the furthest clients until there are `k`, or until that helps no more. */
  fill(plan: Plan, k: number, homes: Uint32Array): Plan {
    for (
      const open = new Set(plan.open);
      open.size < k;
      plan = this.evaluate(Uint32Array.from(open))
    ) {
      const { site, distances, radius } = plan;
      const reached = site.slice();
      for (let j = 0; radius === Infinity && j < site.length && open.size < k; j++) {
        if (distances[j] < 0 || reached[j] !== NO_SITE) continue;
        open.add(homes[j]);
        this.costs.eachServed(homes[j], (client) => (reached[client] = homes[j]));
      }
      // Neighbouring sites often have their furthest clients at one spot, so only some of them are served.
      const far = this.beyond(plan, this.costs.clock.stop ? 0 : FAR * radius);
      for (const j of far.slice(0, Math.ceil(far.length / 2)))
        if (open.size < k) open.add(homes[j]);
      if (open.size === plan.open.length) break;
    }
    return plan;
  }
}
