// Bounds the contributions to a site from searches at the sites around it. One that is δ away from such
// a landmark is at most δ nearer to any client, and that is close to the truth for the clients that lie
// beyond it. So each block of neighbouring clients takes the landmark that gives it the least.
import type { Found } from './catchment.js';

/** A site keeps so many landmarks, the nearest: enough to have one on every side. */
const PER_SITE = 6;
/** A catchment falls into about this many blocks, so that each lies in one direction. */
const BLOCKS = 32;
/** No further landmarks are kept once they have this many blocks together: 80 MB. */
const MOST_BLOCKS = 4e6;

/** For each block that it reaches: the contributions, and the most that they gain for each unit of δ. */
interface Landmark {
  blocks: Uint32Array;
  sums: Float64Array;
  slopes: Float64Array;
}

/** From which a client's contribution follows. */
export interface Tariff {
  duals: Float64Array;
  demand: Float64Array;
  /** What a unit of demand pays, and the derivative of that. Undefined if that is the distance itself. */
  curve?: (distance: number) => [cost: number, rate: number];
}

export class Landmarks {
  /** The work that has not been charged. */
  work = 0;
  private readonly all: Landmark[] = [];
  private stored = 0;
  /** The bits of a client's number that do not count towards its block. The first catchments set it. */
  private shift = -1;
  /** For each site: how many landmarks it has, which they are, and how far. */
  private readonly counts: Uint8Array;
  private readonly known: Uint32Array;
  private readonly distances: Float64Array;
  /** Scratch for each block. */
  private readonly marks: Uint8Array;
  private readonly listed: Uint32Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(clients: number, sites: number) {
    this.counts = new Uint8Array(sites);
    this.known = new Uint32Array(PER_SITE * sites);
    this.distances = new Float64Array(PER_SITE * sites);
    this.marks = new Uint8Array(clients);
    this.listed = new Uint32Array(clients);
    this.first = new Float64Array(clients);
    this.second = new Float64Array(clients);
  }

  /** Forgets all landmarks. */
  reset(): void {
    this.all.length = this.stored = 0;
    this.counts.fill(0);
    this.shift = -1;
  }

  /**
   * Takes the catchment of a site, which reaches `slack` further than its clients do, and the `neighbors`
   * within that. Returns the sum of the site's contributions, and its slope. The sum is convex in δ, so a
   * chord bounds it.
   */
  add(
    clients: Found,
    neighbors: Found,
    slack: number,
    { duals, demand, curve }: Tariff,
  ): [sum: number, slope: number] {
    const { marks, listed, first: sums, second: gains } = this;
    const { items, itemDistances, length } = clients;
    // Blocks that are far too small would take as long as the searches that they spare.
    if (length >> this.shift > 16 * BLOCKS || this.shift < 0) this.regroup(length);
    const { shift } = this;
    let count = 0;
    for (let at = 0; at < length; at++) {
      const j = items[at];
      let cost = itemDistances[at];
      let rate = 1;
      if (curve) [cost, rate] = curve(cost);
      const contribution = duals[j] - demand[j] * cost;
      const gain = demand[j] * rate * slack;
      if (!(contribution + gain > 0)) continue;
      const block = j >> shift;
      if (!marks[block]) {
        marks[(listed[count++] = block)] = 1;
        sums[block] = gains[block] = 0;
      }
      if (contribution > 0) {
        sums[block] += contribution;
        gains[block] += gain;
      } else gains[block] += contribution + gain;
    }
    const landmark = {
      blocks: listed.slice(0, count),
      sums: new Float64Array(count),
      slopes: new Float64Array(count),
    };
    let [sum, slope] = [0, 0];
    for (let at = 0; at < count; at++) {
      const block = listed[at];
      marks[block] = 0;
      sum += landmark.sums[at] = sums[block];
      slope += landmark.slopes[at] =
        slack > 0 ? (gains[block] * (1 + 1e-9) + 1e-12 * sums[block]) / slack : 0;
    }
    if (neighbors.length > 1 && (this.stored += count + 20) < MOST_BLOCKS)
      this.tell(neighbors, this.all.push(landmark) - 1);
    this.work += 8 * length + 10 * (count + neighbors.length) + 500;
    return [sum, slope];
  }

  /** At least the sum of a site's contributions, and about how much less they can be. Undefined without two landmarks. */
  bound(site: number): [sum: number, error: number] | undefined {
    const { all, known, marks, first: most, second: least } = this;
    const count = this.counts[site];
    if (count < 2) return undefined;
    for (let turn = 0; turn < count; turn++) {
      const { blocks, sums, slopes } = all[known[PER_SITE * site + turn]];
      const distance = this.distances[PER_SITE * site + turn];
      for (let at = 0; at < blocks.length; at++) {
        const block = blocks[at];
        // A block that one landmark does not reach contributes nothing.
        if (marks[block] !== turn) continue;
        marks[block]++;
        const high = sums[at] + slopes[at] * distance;
        const low = sums[at] - slopes[at] * distance;
        if (turn === 0 || high < most[block]) most[block] = high;
        if (turn === 0 || low > least[block]) least[block] = low;
      }
      this.work += 10 * blocks.length;
    }
    let [sum, floor] = [0, 0];
    for (const block of all[known[PER_SITE * site]].blocks) {
      if (marks[block] === count) {
        sum += most[block];
        floor += Math.max(0, least[block]);
      }
      marks[block] = 0;
    }
    return [sum, Math.max(0, sum - floor)];
  }

  private regroup(clients: number): void {
    this.reset();
    this.shift = Math.max(0, Math.round(Math.log2(clients / BLOCKS)));
  }

  private tell({ items, itemDistances, length }: Found, landmark: number): void {
    const { counts, known, distances } = this;
    for (let at = 0; at < length; at++) {
      const first = PER_SITE * items[at];
      let place = first + counts[items[at]];
      if (place < first + PER_SITE) counts[items[at]]++;
      else {
        place = first;
        for (let other = first + 1; other < first + PER_SITE; other++)
          if (distances[other] > distances[place]) place = other;
        if (distances[place] <= itemDistances[at]) continue;
      }
      known[place] = landmark;
      distances[place] = itemDistances[at];
    }
  }
}
