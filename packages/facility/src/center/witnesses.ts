// The few clients that decide the worst distance. Sites that cover them within a radius mostly cover
// all others too, and if none can, no plan has that radius (Chen and Chen; Contardo, Iori and Kramer).
import type { Costs } from '../costs/costs.js';
import { inverseOf } from '../costs/numbering.js';
import type { Space } from '../costs/space.js';
import { CENTER } from '../covering/budgets.js';
import type { Meter } from '../covering/model.js';
import { SetsBuilder, restrict, withoutDominated, type Sets } from '../covering/sets.js';

interface Witness {
  client: number;
  /** The candidates around it, and how far each is. */
  sites: Uint32Array;
  distances: Float64Array;
  /** What the search has learnt of how hard it is to cover. */
  weight: number;
}

/** The witnesses that the sites to keep open do not cover at some radius, and the candidate of each set. */
export interface Instance {
  sets: Sets;
  sites: Uint32Array;
  members: Witness[];
}

/** Clients and candidates are in the solver's numbering. */
export class Witnesses {
  /** The pairs of a witness and a candidate that are held. */
  pairs = 0;
  private readonly all = new Map<number, Witness>();
  private readonly numbers: Uint32Array;
  private readonly slots: Int32Array;
  private readonly found: Pick<Witness, 'sites' | 'distances'>;

  /** `kept` is each client's distance to the nearest site to keep open. */
  constructor(
    private readonly space: Space,
    private readonly costs: Costs,
    private readonly kept: Float64Array,
    private readonly meter: Meter,
  ) {
    this.numbers = inverseOf(costs.numbering.candidateOrder);
    this.slots = new Int32Array(space.candidateCount);
    this.found = {
      sites: new Uint32Array(space.candidateCount),
      distances: new Float64Array(space.candidateCount),
    };
  }

  get size(): number {
    return this.all.size;
  }

  /** Later radii must be at most this one. Says whether the client is new. */
  add(client: number, radius: number, weight: number): boolean {
    if (this.all.has(client)) return false;
    const { space, numbers } = this;
    const { sites, distances } = this.found;
    let count = 0;
    space.around(
      this.costs.numbering.clientOrder[client],
      Math.min(radius, Number.MAX_VALUE),
      (site, distance) => {
        sites[count] = numbers[site];
        distances[count++] = distance;
      },
    );
    this.all.set(client, {
      client,
      weight,
      sites: sites.slice(0, count),
      distances: distances.slice(0, count),
    });
    this.pairs += count;
    this.meter.spend(1500 + (40 + 4 * space.needs.dims) * count);
    return true;
  }

  /** The least radius above this one at which some witness gains a site. */
  next(radius: number): number {
    let least = Infinity;
    for (const { client, distances } of this.all.values()) {
      if (this.kept[client] > radius) least = Math.min(least, this.kept[client] * (1 - 1e-13));
      for (let at = 0; at < distances.length; at++)
        if (distances[at] > radius && distances[at] < least) least = distances[at];
    }
    this.meter.charge(3 * this.pairs);
    return least;
  }

  /**
   * Undefined if some witness has no candidate within the radius. The sites of `open` are all among the sets.
   * With `last`, which had the same radius, it takes only the sites of that and a sample of those of each new witness.
   */
  at(radius: number, open: Iterable<number>, last?: Instance): Instance | undefined {
    const members = [...this.all.values()]
      .filter(({ client }) => this.kept[client] > radius)
      .sort((a, b) => a.client - b.client);
    const pool = last ? this.poolAfter(last, members, radius) : this.costs.candidates;
    const { slots } = this;
    slots.fill(-1);
    for (let slot = 0; slot < pool.length; slot++) slots[pool[slot]] = slot;
    const ends = new Uint32Array(pool.length + 1);
    for (const { sites, distances } of members) {
      let own = 0;
      for (let at = 0; at < sites.length; at++)
        if (slots[sites[at]] >= 0 && distances[at] <= radius) own = ++ends[slots[sites[at]] + 1];
      if (own === 0) return undefined;
    }
    for (let slot = 0; slot < pool.length; slot++) ends[slot + 1] += ends[slot];
    const items = new Uint32Array(ends[pool.length]);
    for (let j = 0; j < members.length; j++) {
      const { sites, distances } = members[j];
      for (let at = 0; at < sites.length; at++)
        if (slots[sites[at]] >= 0 && distances[at] <= radius) items[ends[slots[sites[at]]]++] = j;
    }
    const builder = new SetsBuilder(members.length);
    for (let slot = 0, at = 0; slot < pool.length; slot++) {
      for (; at < ends[slot]; at++) builder.add(items[at], items[at] + 1);
      builder.endSet();
    }
    const all = builder.finish();
    const kept = Uint32Array.from(
      new Set([...withoutDominated(all), ...Array.from(open, (site) => slots[site])]),
    ).sort();
    this.meter.spend(
      7 * this.pairs + 12 * items.length + 150 * pool.length + 300 * (members.length + kept.length),
    );
    return { sets: restrict(all, kept), sites: kept.map((slot) => pool[slot]), members };
  }

  private poolAfter(last: Instance, members: Witness[], radius: number): Uint32Array {
    const pool = new Set(last.sites);
    const known = new Set(last.members);
    for (const member of members) {
      if (known.has(member)) continue;
      const within = member.sites.filter((_, at) => member.distances[at] <= radius);
      const stride = Math.ceil(within.length / CENTER.sampled);
      for (let at = 0; at < within.length; at += stride) pool.add(within[at]);
    }
    return Uint32Array.from(pool).sort();
  }
}
