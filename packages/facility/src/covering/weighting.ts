// Looks for sets that cover every client within a budget, by local search with row weighting (Gao, Yao,
// Weise and Li; Zhang, Lü, Su, Li, Fang and Ma). A step covers one uncovered client by the best swap.
// Clients that stay uncovered gain weight, until covering them pays.
import { WEIGHTING } from './budgets.js';
import type { Model } from './model.js';
import { rowsOf, type Lines } from './sets.js';

export class Weighting {
  readonly open: number[] = [];
  private readonly rows: Lines;
  /** For each client: how many open sets hold it, and the XOR of those, which names the set if it is one. */
  private readonly counts: Int32Array;
  private readonly owners: Int32Array;
  private readonly uncovered: number[] = [];
  /** Where a client stands in `uncovered`, and a set in `open`. */
  private readonly places: Int32Array;
  private readonly slots: Int32Array;
  /** For a closed set the weight that it would cover, and for an open one the weight that it covers alone. */
  private readonly scores: Float64Array;
  private readonly rates: Float64Array;
  /** The step at which each set last changed. */
  private readonly stamps: Float64Array;
  private readonly relief: Float64Array;
  private readonly relieved: Int32Array;
  private step: number = WEIGHTING.tenure + 1;
  private spent = 0;
  private work = 0;

  /** Each client must be in some set. The search changes the model's weights, which start at 1. */
  constructor(
    private readonly model: Omit<Model, 'k' | 'allowed'>,
    from: Iterable<number>,
  ) {
    const { sets, weights, openingCosts, meter } = model;
    const { start, items } = (this.rows = rowsOf(sets));
    this.counts = new Int32Array(sets.clients);
    this.owners = new Int32Array(sets.clients);
    this.places = new Int32Array(sets.clients);
    this.slots = new Int32Array(sets.count).fill(-1);
    this.scores = new Float64Array(sets.count);
    this.stamps = new Float64Array(sets.count);
    this.relief = new Float64Array(sets.count);
    this.relieved = new Int32Array(sets.count + 1);
    const free = 1e-12 * openingCosts.reduce((a, b) => Math.max(a, b), 0) || 1;
    this.rates = openingCosts.map((cost) => 1 / Math.max(cost, free));
    for (let j = 0; j < sets.clients; j++) {
      this.places[j] = this.uncovered.push(j) - 1;
      for (let at = start[j]; at < start[j + 1]; at++) this.scores[items[at]] += weights[j];
    }
    for (const set of from) if (this.slots[set] < 0) this.flip(set);
    this.stamps.fill(0);
    meter.spend(8 * items.length + 30 * (sets.count + sets.clients));
  }

  /** Says whether `open` covers all within the budget. It gives up once the meter has passed `until`. */
  search(budget: number, until: number): boolean {
    const { uncovered, open } = this;
    const { meter, random, weights } = this.model;
    while (this.spent > budget && open.length > 0) this.flip(this.leastUseful());
    while (uncovered.length > 0) {
      if (this.work > WEIGHTING.batch) {
        const { work } = this;
        this.work = 0;
        meter.spend(work);
        if (meter.work >= until) return false;
      }
      this.step++;
      const client = uncovered[Math.floor(random() * uncovered.length)];
      const [joiner, leaver] = this.bestSwap(client, budget);
      this.flip(joiner);
      if (leaver >= 0) this.flip(leaver);
      while (this.spent > budget && open.length > 0) this.flip(this.leastUseful());
      if (uncovered.length > 0) {
        const missed = uncovered[Math.floor(random() * uncovered.length)];
        weights[missed]++;
        this.addToRow(missed, 1);
      }
      this.work += 150;
    }
    return true;
  }

  /** The leaver is -1 if the joiner fits the budget without. */
  private bestSwap(client: number, budget: number): [joiner: number, leaver: number] {
    const { rows, scores, rates, stamps, relief, relieved } = this;
    const { openingCosts, random } = this.model;
    const recent = this.step - 1 - Math.floor(WEIGHTING.tenure * random());
    const fallback = this.leastUseful();
    const [from, to] = [rows.start[client], rows.start[client + 1]];
    let leader = -1;
    for (let at = from; at < to; at++) {
      const set = rows.items[at];
      if (
        stamps[set] < recent &&
        (leader < 0 || scores[set] * rates[set] > scores[leader] * rates[leader])
      )
        leader = set;
    }
    this.work += 3 * (to - from);
    if (leader < 0) return [rows.items[from + Math.floor(random() * (to - from))], -1];
    if (fallback < 0 || this.spent + openingCosts[leader] <= budget) return [leader, -1];

    let [joiner, leaver, most] = [leader, fallback, -Infinity];
    const offset = Math.floor(random() * (to - from));
    const end = this.work + WEIGHTING.swapWork;
    for (let turn = -1; turn < to - from && this.work < end; turn++) {
      const set = turn < 0 ? leader : rows.items[from + ((offset + turn) % (to - from))];
      const gain = scores[set] * rates[set];
      if (stamps[set] >= recent || gain < most) continue;
      const count = this.relieve(set);
      relieved[count] = fallback;
      for (let at = 0; at <= count; at++) {
        const other = relieved[at];
        const net = gain - (scores[other] - relief[other]) * rates[other];
        relief[other] = 0;
        if (stamps[other] >= recent && other !== fallback) continue;
        if (
          net > most ||
          (net === most && stamps[set] + stamps[other] < stamps[joiner] + stamps[leaver])
        )
          [joiner, leaver, most] = [set, other, net];
      }
    }
    return [joiner, leaver];
  }

  /** Lists the open sets that would lose less by closing if this one opened, and notes by how much. Returns their number. */
  private relieve(set: number): number {
    const { counts, owners, relief, relieved } = this;
    const { start, runs } = this.model.sets;
    const { weights } = this.model;
    let count = 0;
    let work = 60;
    for (let at = 2 * start[set], end = 2 * start[set + 1]; at < end; at += 2) {
      for (let j = runs[at], last = runs[at + 1]; j < last; j++) {
        if (counts[j] !== 1) continue;
        if (relief[owners[j]] === 0) relieved[count++] = owners[j];
        relief[owners[j]] += weights[j];
      }
      work += 8 + 3 * (runs[at + 1] - runs[at]);
    }
    this.work += work;
    return count;
  }

  /** The open set that covers least alone for its cost, of all or of a sample. Those that have just joined come last. */
  private leastUseful(): number {
    const { open, scores, rates, stamps } = this;
    const stride = Math.ceil(open.length / WEIGHTING.sampled);
    let [chosen, least] = [-1, Infinity];
    for (
      let slot = stride > 1 ? Math.floor(this.model.random() * stride) : 0;
      slot < open.length;
      slot += stride
    ) {
      const set = open[slot];
      const loss = stamps[set] >= this.step - 1 ? Number.MAX_VALUE : scores[set] * rates[set];
      if (loss < least || (loss === least && stamps[set] < stamps[chosen]))
        [chosen, least] = [set, loss];
    }
    this.work += 3 * Math.min(open.length, WEIGHTING.sampled);
    return chosen;
  }

  /** Opens a closed set, or closes an open one. Its score stays, and changes its meaning. */
  private flip(set: number): void {
    const { counts, owners, scores, slots, open, uncovered, places } = this;
    const { sets, weights, openingCosts } = this.model;
    const change = slots[set] < 0 ? 1 : -1;
    const score = scores[set];
    for (let at = 2 * sets.start[set]; at < 2 * sets.start[set + 1]; at += 2) {
      for (let j = sets.runs[at], last = sets.runs[at + 1]; j < last; j++) {
        const others = change > 0 ? counts[j] : counts[j] - 1;
        if (others === 1) scores[change > 0 ? owners[j] : owners[j] ^ set] -= change * weights[j];
        else if (others === 0) {
          this.addToRow(j, -change * weights[j]);
          if (change < 0) places[j] = uncovered.push(j) - 1;
          else takeOut(uncovered, places, j);
        }
        counts[j] += change;
        owners[j] ^= set;
      }
      this.work += 10 + 6 * (sets.runs[at + 1] - sets.runs[at]);
    }
    scores[set] = score;
    this.stamps[set] = this.step;
    this.spent += change * openingCosts[set];
    if (change > 0) slots[set] = open.push(set) - 1;
    else takeOut(open, slots, set);
  }

  private addToRow(client: number, weight: number): void {
    const { scores } = this;
    const { start, items } = this.rows;
    const end = start[client + 1];
    for (let at = start[client]; at < end; at++) scores[items[at]] += weight;
    this.work += 15 + 1.5 * (end - start[client]);
  }
}

/** Fills the item's place with the last of the list. */
function takeOut(list: number[], places: Int32Array, item: number): void {
  const last = list.pop() as number;
  if (last !== item) list[(places[last] = places[item])] = last;
  places[item] = -1;
}
