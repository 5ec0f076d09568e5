// Lloyd's algorithm. Sums are kept relative to each centre, so a large offset loses no precision,
// and only points that change cluster touch them. An exact recount confirms convergence.
import {
  float64s,
  tallyLength,
  type Arrays,
  type Slot,
  scratch,
  labelPoints,
  placeCenter,
  type Shape,
} from '@facloc/core/internal';
import {
  chooseStrategy,
  reassign,
  resetBounds,
  type Reassignment,
  type Strategy,
} from './reassignment.js';

type LloydLayout = Record<'tallies' | 'sums' | 'spare', Slot<Float64Array>>;
export type LloydJob = Reassignment & Arrays<LloydLayout>;

export interface LloydSettings {
  maxIterations: number;
  tolerance: number;
  /** Keeps centres on the surface of the globe. */
  radius: number;
  /** Overrides the measured choice. The result is the same up to rounding. */
  strategy?: Strategy;
  proceed(iterations: number, cost: number): boolean;
}

interface LloydOutcome {
  /** Below the number of starts if the points have too few distinct places. */
  k: number;
  weights: Float64Array;
  iterations: number;
  stop: 'converged' | 'max-iterations' | 'cancelled';
}

/** A saving below this share of the cost is rounding noise. */
const NOISE = 1e-20;
/** A running weight or cost that has shrunk to this share of its peak has lost too many digits. */
const CANCELLATION = 1e-6;

export function lloydLayout({ count, dims, k, blocks }: Shape): LloydLayout {
  const length = tallyLength(k, dims);
  return {
    tallies: scratch(float64s(blocks * length)),
    sums: float64s(length),
    spare: scratch(float64s(count)),
  };
}

/** Improves `k` centres whose points are labelled. Leaves labels and distances exact. */
export function refine(job: LloydJob, k: number, settings: LloydSettings): LloydOutcome {
  const clusters = new Clusters(
    job,
    k,
    settings.radius,
    settings.strategy ?? chooseStrategy(job, k),
  );
  const worthwhile = (saving: number): boolean =>
    saving > Math.max(settings.tolerance, NOISE) * clusters.cost;
  let iterations = 0;
  let stop: LloydOutcome['stop'] | undefined;
  while (stop === undefined) {
    if (iterations === settings.maxIterations) stop = 'max-iterations';
    else if (!settings.proceed(iterations, clusters.cost)) stop = 'cancelled';
    else {
      iterations++;
      const saving = clusters.step();
      if (worthwhile(saving) && worthwhile(clusters.planMoves())) continue;
      clusters.recount();
      if (!worthwhile(clusters.planMoves())) stop = 'converged';
    }
  }
  clusters.recount();
  const weights = Float64Array.from({ length: clusters.k }, (_, j) => clusters.weight(j));
  return { k: clusters.k, weights, iterations, stop };
}

/** The centres with their running sums. No cluster is empty between calls. */
class Clusters {
  private exact = false;
  private planned: number | undefined;
  private readonly targets: Float64Array;
  private readonly moved: Float64Array;
  /** The highest weight of each cluster since the last recount. */
  private readonly peakWeights: Float64Array;
  private peakCost = 0;

  constructor(
    private readonly job: LloydJob,
    public k: number,
    private readonly radius: number,
    private readonly strategy: Strategy,
  ) {
    this.targets = new Float64Array(k * job.dims);
    this.moved = new Float64Array(k);
    this.peakWeights = new Float64Array(k);
    this.recount();
    if (!this.mend()) resetBounds(job, strategy);
  }

  get cost(): number {
    return this.job.sums[this.row(this.k)];
  }

  weight(j: number): number {
    return this.job.sums[this.row(j) + this.job.dims];
  }

  /** Replaces the running sums by exact ones. */
  recount(): void {
    if (this.exact) return;
    const { job, k } = this;
    job.eachBlock('clusterSums', job.blocks, { ...job, k });
    job.sums.fill(0);
    this.collect();
    for (let j = 0; j < k; j++) this.peakWeights[j] = this.weight(j);
    this.peakCost = this.cost;
    this.exact = true;
  }

  /** Finds the best place for each centre, and returns what moving there would save. */
  planMoves(): number {
    if (this.planned !== undefined) return this.planned;
    const { centers, sums, dims } = this.job;
    const { targets } = this;
    let saving = 0;
    for (let j = 0; j < this.k; j++) {
      const at = j * dims;
      const row = this.row(j);
      const weight = this.weight(j);
      for (let d = 0; d < dims; d++) targets[at + d] = centers[at + d] + sums[row + d] / weight;
      if (this.radius) liftToSurface(targets, centers, at, dims, this.radius);
      for (let d = 0; d < dims; d++) {
        const shift = targets[at + d] - centers[at + d];
        saving += shift * (2 * sums[row + d] - weight * shift);
      }
    }
    return (this.planned = saving);
  }

  /** One iteration. Returns what moving the centres saved. */
  step(): number {
    const { job, k, targets, moved } = this;
    const { centers, sums, dims } = job;
    const saving = this.planMoves();
    for (let j = 0; j < k; j++) {
      const row = this.row(j);
      const weight = this.weight(j);
      let squared = 0;
      for (let d = 0; d < dims; d++) {
        const shift = targets[j * dims + d] - centers[j * dims + d];
        centers[j * dims + d] = targets[j * dims + d];
        sums[row + d] -= weight * shift;
        squared += shift * shift;
      }
      moved[j] = Math.sqrt(squared);
    }
    sums[this.row(k)] -= saving;
    this.exact = false;

    if (this.strategy === 'plain') {
      labelPoints(job, 0, k);
      this.recount();
    } else {
      reassign(job, this.strategy, k, moved);
      this.collect();
      if (this.hasLostPrecision()) this.recount();
    }
    this.mend();
    return saving;
  }

  private row(j: number): number {
    return j * (this.job.dims + 2);
  }

  private collect(): void {
    const { kernels, tallies, blocks, dims, sums } = this.job;
    kernels.addTallies({ tallies, blocks, length: tallyLength(this.k, dims), sums });
    this.planned = undefined;
  }

  private hasLostPrecision(): boolean {
    for (let j = 0; j < this.k; j++) {
      this.peakWeights[j] = Math.max(this.peakWeights[j], this.weight(j));
      if (this.weight(j) <= CANCELLATION * this.peakWeights[j]) return true;
    }
    return this.cost < CANCELLATION * this.peakCost;
  }

  private emptyClusters(): number[] {
    const { sums, dims } = this.job;
    const empty: number[] = [];
    for (let j = 0; j < this.k; j++) if (sums[this.row(j) + dims + 1] === 0) empty.push(j);
    return empty;
  }

  /**
   * Moves each empty centre to the point that costs most, or drops it if no point costs anything.
   * Returns whether there was one.
   */
  private mend(): boolean {
    const { job } = this;
    let empty = this.emptyClusters();
    if (empty.length === 0) return false;
    for (; empty.length > 0; empty = this.emptyClusters()) {
      this.recount();
      // From the last, so that dropping one leaves the positions of the others alone.
      for (const j of empty.reverse()) {
        if (!relocate(job, j))
          job.centers.copyWithin(j * job.dims, (j + 1) * job.dims, this.k-- * job.dims);
      }
      labelPoints(job, 0, this.k);
      this.exact = false;
      this.recount();
    }
    resetBounds(job, this.strategy);
    return true;
  }
}

/** Puts centre `j` on the costliest point, if any has a cost, and lowers the distances to match. */
function relocate(job: LloydJob, j: number): boolean {
  const { weights, distances, spare, count, dims } = job;
  let worst = 0;
  for (let i = 1; i < count; i++) {
    if (weights[i] * distances[i] > weights[worst] * distances[worst]) worst = i;
  }
  if (weights[worst] * distances[worst] === 0) return false;
  placeCenter(job, j, job.points, worst);
  job.kernels.squaredDistances({
    point: job.centers.subarray(j * dims),
    points: job.points,
    count,
    dims,
    out: spare,
  });
  for (let i = 0; i < count; i++) distances[i] = Math.min(distances[i], spare[i]);
  return true;
}

/** Scales a mean out to the surface. The centre stays if the mean is itself or the globe's middle. */
function liftToSurface(
  targets: Float64Array,
  centers: Float64Array,
  at: number,
  dims: number,
  radius: number,
): void {
  const mean = targets.subarray(at, at + dims);
  const length = Math.hypot(...mean);
  const stays = length < 1e-9 * radius || mean.every((x, d) => x === centers[at + d]);
  for (let d = 0; d < dims; d++) mean[d] = stays ? centers[at + d] : (mean[d] * radius) / length;
}
