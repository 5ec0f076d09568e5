// A few neighbouring hubs and their members at one instant, and the best single move among them.
import type { MovingPoint, KineticState } from '../state.js';

/** Opens `joiner`, closes `leaver`, or both. */
export interface Move {
  joiner?: MovingPoint;
  leaver?: MovingPoint;
}

/** In a large cluster, this many members are tried for each of four reasons. */
const CANDIDATES_PER_REASON = 6;

/** Each client is a row: four coordinates padded with zeros, and then these. */
const DEMAND = 4;
/** Its distances to the nearest hub and to the second nearest. */
const FIRST = 5;
const SECOND = 6;
const WIDTH = 7;

/** Reused by every review, none of which outlives the next. */
export class Scratch {
  rows = new Float64Array(0);
}

function gapBetween(rows: Float64Array, a: number, b: number): number {
  const w = rows[a] - rows[b];
  const x = rows[a + 1] - rows[b + 1];
  const y = rows[a + 2] - rows[b + 2];
  const z = rows[a + 3] - rows[b + 3];
  return Math.sqrt(w * w + x * x + (y * y + z * z));
}

export class Neighborhood {
  /** For each client, the position in `hubs` of its nearest. */
  readonly nearest: number[] = [];
  /** The clients, and then a spare row. */
  private readonly rows: Float64Array;
  /** For each hub, what its clients would pay more at their second. */
  private readonly losses: Float64Array;
  private paid = 0;

  /** `clients` are the hubs, in their order, and then all their other members. */
  constructor(
    state: KineticState,
    readonly hubs: readonly MovingPoint[],
    readonly clients: readonly MovingPoint[],
    scratch: Scratch,
  ) {
    const length = WIDTH * (clients.length + 1);
    if (scratch.rows.length < length) scratch.rows = new Float64Array(2 * length);
    const rows = (this.rows = scratch.rows);
    // A loop that only copies lets the reads from scattered objects overlap.
    for (let j = 0; j < clients.length; j++) {
      clients[j].trajectory.writePosition(state.now, rows, WIDTH * j);
      rows[WIDTH * j + DEMAND] = clients[j].demand;
    }
    this.losses = new Float64Array(hubs.length);
    for (let j = 0, row = 0; j < clients.length; j++, row += WIDTH) {
      let nearest = 0;
      let first = Infinity;
      let second = Infinity;
      for (let h = 0; h < hubs.length; h++) {
        const gap = gapBetween(rows, row, WIDTH * h);
        if (gap < first || h === j) {
          second = first;
          first = gap;
          nearest = h;
        } else if (gap < second) second = gap;
      }
      this.nearest.push(nearest);
      rows[row + FIRST] = first;
      rows[row + SECOND] = second;
      this.paid += rows[row + DEMAND] * first;
      if (rows[row + DEMAND] > 0) this.losses[nearest] += rows[row + DEMAND] * (second - first);
    }
  }

  /**
   * The move that saves most, if any does: closing the first hub, or opening one of its members,
   * alone or in place of any hub. Opening costs `priceOf`, and closing brings back `refundOf`.
   */
  bestMove(
    priceOf: (point: MovingPoint) => number,
    refundOf: (hub: MovingPoint) => number,
  ): Move | undefined {
    const { hubs, clients, rows, nearest } = this;
    const refunds = hubs.map(refundOf);
    let best: Move | undefined;
    // Savings within rounding are no savings, or two moves could undo each other for ever.
    let bestSaving = 1e-9 * (this.paid + Math.max(0, refunds[0]));
    const consider = (saving: number, joiner?: MovingPoint, leaver?: MovingPoint): void => {
      if (!(saving > bestSaving)) return;
      bestSaving = saving;
      best = { joiner, leaver };
    };
    if (hubs.length > 1) consider(refunds[0] - this.losses[0], undefined, hubs[0]);

    const savings = new Float64Array(hubs.length);
    for (const i of this.candidates()) {
      let gain = -priceOf(clients[i]);
      savings.set(refunds);
      for (let j = 0, row = 0; j < clients.length; j++, row += WIDTH) {
        const gap = gapBetween(rows, WIDTH * i, row);
        const extra =
          rows[row + DEMAND] *
          ((gap < rows[row + SECOND] ? gap : rows[row + SECOND]) - rows[row + FIRST]);
        if (extra < 0) gain -= extra;
        else savings[nearest[j]] -= extra;
      }
      consider(gain, clients[i]);
      for (let h = 0; h < hubs.length; h++) consider(gain + savings[h], clients[i], hubs[h]);
    }
    return best;
  }

  /** The first hub's members, or of many those that pay most, lie most central, cost least, or are spread out. */
  private candidates(): number[] {
    const { clients, rows } = this;
    const members: number[] = [];
    for (let j = this.hubs.length; j < clients.length; j++)
      if (this.nearest[j] === 0) members.push(j);
    if (members.length <= 4 * CANDIDATES_PER_REASON) return members;

    const sumOf = (term: (row: number) => number): number =>
      members.reduce((sum, j) => sum + term(WIDTH * j), 0);
    const demand = sumOf((row) => rows[row + DEMAND]) || 1;
    const middle = WIDTH * clients.length;
    for (let d = 0; d < DEMAND; d++)
      rows[middle + d] = sumOf((row) => rows[row + DEMAND] * rows[row + d]) / demand;
    const stride = Math.floor(members.length / CANDIDATES_PER_REASON);
    const chosen = [
      ...lowest(members, (j) => -rows[WIDTH * j + DEMAND] * rows[WIDTH * j + FIRST]),
      ...lowest(members, (j) => gapBetween(rows, middle, WIDTH * j)),
      ...lowest(members, (j) => clients[j].openingCost),
      ...members.filter((_, at) => at % stride === stride - 1),
    ];
    return [...new Set(chosen)];
  }
}

function lowest(items: readonly number[], scoreOf: (item: number) => number): number[] {
  const best: { item: number; score: number }[] = [];
  for (const item of items) {
    const score = scoreOf(item);
    if (best.length === CANDIDATES_PER_REASON && score >= best[best.length - 1].score) continue;
    best.splice(best.findLastIndex((other) => other.score <= score) + 1, 0, { item, score });
    best.length = Math.min(best.length, CANDIDATES_PER_REASON);
  }
  return best.map(({ item }) => item);
}
