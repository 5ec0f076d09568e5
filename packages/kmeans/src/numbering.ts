// Keeps the numbers of a stream's clusters. A query may change nothing, so it cannot remember its
// answer. Instead the stream holds a numbered anchor for each cluster, from which any answer takes
// its numbers. The anchors are checked against a small sample whenever the weight has doubled.
import type { Float64Points, Points } from '@facloc/core';
import {
  countOf,
  createRandom,
  findNearest,
  identityOrder,
  selectRows,
  squaredDistance,
  type Random,
  type Run,
} from '@facloc/core/internal';
import { joinBuckets, totalWeight, type Bucket } from './bucket.js';
import { DEFAULTS, cluster } from './cluster.js';
import { toDirections } from './directions.js';
import { totalCost } from './objective.js';

export interface NumberingState {
  /** At most k points of the working space, in the order of their numbers. */
  anchors: Float64Array;
  /** The count of the stream at the last check. */
  checkedAt: number;
  /** The weight that must still come before it has doubled since then. */
  awaited: number;
}

/** Enough draws to hit every cluster of average size several times, and few beside a coreset. */
const DRAWS = { perCluster: 8, more: 32 };
/** A check also comes whenever the count has grown by this factor. With less, the first ones would slow a short stream. */
const GROWTH = 4;
/** Good anchors seem off centre by about a fifth of their cost in such a sample. Beyond this, they are. */
const ASTRAY = 1 / 3;
/** Anchors need only lie in their clusters. */
const ITERATIONS = 1;
/** Other anchors must cost less than this share, so that the luck of a sample seldom replaces good ones. */
const CLEARLY_CHEAPER = 0.95;
/** Anchors within 3 times the distance of a centre's nearest are all in its cluster, and noise must not choose among them. */
const AS_NEAR = 3 ** 2;

export class Numbering {
  private readonly draws: number;

  constructor(
    private readonly settings: { k: number; dims: number; cosine: boolean },
    private readonly run: Run,
    public state: NumberingState = { anchors: new Float64Array(0), checkedAt: 0, awaited: 0 },
  ) {
    this.draws = DRAWS.perCluster * settings.k + DRAWS.more;
  }

  /**
   * Counts rows from `from` on, which follow `count` others, up to `to` or until a check is due.
   * Under a half-life the weight doubles once in each, however long the stream is.
   */
  pass(
    weights: Float64Array | undefined,
    from: number,
    to: number,
    count: number,
  ): { end: number; due: boolean } {
    const [soonest, latest] = [this.state.checkedAt + this.draws, this.nextStage()];
    let { awaited } = this.state;
    let [end, due] = [from, false];
    for (; end < to && !due; end++) {
      awaited -= weights ? weights[end] : 1;
      due = ++count >= latest || (awaited <= 0 && count >= soonest);
    }
    this.state.awaited = Math.max(0, awaited);
    return { end, due };
  }

  /** Replaces the anchors where others are clearly better for the points that the stream holds. */
  check(held: readonly Bucket[], count: number): void {
    const { run, state } = this;
    const { k, dims, cosine } = this.settings;
    // Anchors that were fitted to fewer points than a sample has are only a stopgap.
    const young = state.checkedAt < DRAWS.perCluster * k || state.anchors.length < k * dims;
    state.checkedAt = count;
    state.awaited = totalWeight(held);
    if (state.awaited === 0) return;
    const random = createRandom(run.seed, 'anchors', count);
    const judged = this.sample(held, state.awaited, random);
    const judge = (centers: Points): { labels: Uint32Array; cost: number } => {
      const { labels, distances } = findNearest(judged, centers, run);
      return { labels, cost: totalCost(distances, judged.weights, 'euclidean') };
    };

    const old = { data: state.anchors, dims };
    const before = countOf(old) > 0 ? judge(old) : undefined;
    const astray = !before || this.offCenter(judged, before.labels) > ASTRAY * before.cost;
    if (!astray && !young) return;
    // Anchors are fitted to other points than they are judged on.
    const fitted = this.sample(held, state.awaited, random);
    const metric = cosine ? 'cosine' : 'euclidean';
    const settings = { ...DEFAULTS, k, metric, maxIterations: ITERATIONS } as const;
    // By way of twice as many, since in many dims a seeding of k misses several clusters.
    const fine = cluster(fitted, fitted.weights, { ...settings, k: 2 * k }, run);
    const trials = [cluster(fine.centers, fine.weights, settings, run)];
    if (astray && countOf(old) === k && countOf(fitted) >= k)
      trials.unshift(cluster(fitted, fitted.weights, { ...settings, init: old }, run));
    let least = before?.cost ?? Infinity;
    for (const { centers } of trials) {
      const { labels, cost } = judge(centers);
      if (!(cost < CLEARLY_CHEAPER * least)) continue;
      least = cost;
      state.anchors = selectRows(centers, this.order(centers, labels)).data;
    }
  }

  /** The indices of the centres, by their numbers. Those that get no anchor follow as they appear in `seen`. */
  order(centers: Points, seen: Uint32Array): number[] {
    let free = [...new Set([...seen, ...identityOrder(countOf(centers))])];
    const anchors = { data: this.state.anchors, dims: centers.dims };
    const owners = new Array<number>(countOf(anchors)).fill(-1);
    let suitors = [...owners.keys()];
    // In each round, every anchor that is left asks for the nearest centre that is left.
    while (suitors.length > 0 && free.length > 0) {
      const { labels, distances } = findNearest(
        selectRows(anchors, suitors),
        selectRows(centers, free),
        this.run,
      );
      const least = new Float64Array(free.length).fill(Infinity);
      labels.forEach((label, i) => (least[label] = Math.min(least[label], distances[i])));
      const taken = new Uint8Array(free.length);
      labels.forEach((label, i) => {
        if (taken[label] || distances[i] > AS_NEAR * least[label]) return;
        taken[label] = 1;
        owners[suitors[i]] = free[label];
      });
      suitors = suitors.filter((anchor) => owners[anchor] < 0);
      free = free.filter((_, label) => !taken[label]);
    }
    return [...owners.filter((center) => center >= 0), ...free];
  }

  /** The count at which a check is due whatever the weights are. */
  private nextStage(): number {
    let count = this.settings.k;
    while (count <= this.state.checkedAt) count *= GROWTH;
    return count;
  }

  /** What moving each anchor to the middle of its points would save. */
  private offCenter({ data, weights }: Bucket, labels: Uint32Array): number {
    const { dims, cosine } = this.settings;
    const { anchors } = this.state;
    const totals = new Float64Array(anchors.length / dims);
    const means = new Float64Array(anchors.length);
    labels.forEach((label, i) => (totals[label] += weights[i]));
    labels.forEach((label, i) => {
      const share = weights[i] / totals[label];
      for (let d = 0; d < dims; d++) means[label * dims + d] += share * data[i * dims + d];
    });
    const middles = { data: means, weights: totals, residual: 0 };
    const { data: to, pulls } = cosine
      ? toDirections(middles, dims)
      : { ...middles, pulls: totals };
    return pulls.reduce(
      (sum, pull, j) => sum + pull * squaredDistance(to, j * dims, anchors, j * dims, dims),
      0,
    );
  }

  /** One draw from each equal share of the weight. A point's weight in the sample is its number of draws. */
  private sample(held: readonly Bucket[], total: number, random: Random): Float64Points & Bucket {
    const { dims, cosine } = this.settings;
    const step = total / this.draws;
    const parts: Bucket[] = [];
    let [drawn, passed, next] = [0, 0, random()];
    for (const { data, weights } of held) {
      const rows: number[] = [];
      const draws: number[] = [];
      for (let row = 0; row < weights.length; row++) {
        const before = drawn;
        for (passed += weights[row]; drawn < this.draws && next * step <= passed;)
          next = ++drawn + random();
        if (drawn === before) continue;
        rows.push(row);
        draws.push(drawn - before);
      }
      const picked = selectRows({ data, dims }, rows).data;
      parts.push({ data: picked, weights: Float64Array.from(draws), residual: 0 });
    }
    const joined = joinBuckets(parts, dims);
    return { ...(cosine ? toDirections(joined, dims) : joined), dims };
  }
}
