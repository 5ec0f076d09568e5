// Hartigan's method on shortlists. A pass goes through the points in waves: threads look for moves
// that would pay while the centres stand still, and one thread then makes them in order, each
// checked against the centres as they are by then. So the result does not depend on the threads.
import {
  RIVALS,
  blockSizeFor,
  float64s,
  scratch,
  uint32s,
  type Arrays,
  type Slot,
} from '@facloc/core/internal';
import type { Job } from './job.js';

type MovesLayout = Record<'wakes', Slot<Float64Array>> &
  Record<'proposals' | 'counts', Slot<Uint32Array>>;

/** More waves let a point see more of the moves before it, but each has its overhead. */
const WAVES = 8;
/** Enough blocks in a wave for threads to share. */
const MIN_BLOCKS = 4;
/** Tracking a centre costs about as much as scoring a point against this many. */
const TRACKING_WORK = 64;
/**
 * A point sleeps until its two centres have gone this many times its margin, times the fourth root
 * of the dims. The more dims, the less of a centre's way leads towards any one point. Real data
 * spans fewer dims than it has, hence no square root. A point that oversleeps only costs a round.
 */
const PATIENCE = 0.35;

function wavesOf(count: number, dims: number): { blockSize: number; blocks: number } {
  const blockSize = blockSizeFor(RIVALS, dims);
  return { blockSize, blocks: Math.max(MIN_BLOCKS, Math.ceil(count / WAVES / blockSize)) };
}

export function movesLayout(count: number, dims: number): MovesLayout {
  const { blockSize, blocks } = wavesOf(count, dims);
  return {
    wakes: scratch(float64s(count)),
    proposals: scratch(uint32s(Math.min(count, blocks * blockSize))),
    counts: uint32s(blocks),
  };
}

export class PointMoves {
  private readonly patience: number;

  constructor(
    private readonly job: Job,
    private readonly arrays: Arrays<MovesLayout>,
  ) {
    this.patience = PATIENCE * Math.sqrt(Math.sqrt(job.cloud.dims));
  }

  /** Starts from an exact labelling. A point sleeps if no move comes close to paying. */
  restart(): void {
    const { tracked, centers, travel, moved, masses, weights, labels, rivals } = this.job.clusters;
    const { distances, seconds } = this.job.labeling;
    const { wakes } = this.arrays;
    const { patience } = this;
    tracked.set(centers);
    travel.fill(0);
    moved.fill(1);
    const shares = masses.map((mass) => 1 / mass);
    for (let i = 0, at = 0; i < wakes.length; i++, at += RIVALS) {
      const joining =
        shares[rivals[at]] +
        shares[rivals[at + 1]] +
        shares[rivals[at + 2]] +
        shares[rivals[at + 3]];
      // No more than √((1 - leaving share) ÷ (1 + joining share)), by which a move shrinks a distance.
      const shrink = 1 - weights[i] * (shares[labels[i]] + joining / 2);
      wakes[i] = patience * (shrink * Math.sqrt(seconds[i]) - Math.sqrt(distances[i]));
    }
  }

  /** Returns what it saved. */
  pass(): number {
    const { engine, cloud, clusters, labeling } = this.job;
    const { wakes, proposals, counts } = this.arrays;
    const { count, dims } = cloud;
    const { blockSize, blocks } = wavesOf(count, dims);
    const args = {
      ...{ cloud, clusters, blockSize, blocks, proposals, counts, wakes, from: 0, to: 0 },
      distances: labeling.distances,
      seconds: labeling.seconds,
      patience: this.patience,
    };
    const tracking = {
      cloud,
      clusters,
      blockSize: blockSizeFor(TRACKING_WORK, dims),
      measuring: 1,
    };
    let saved = 0;
    for (; args.from < count; args.from = args.to) {
      args.to = Math.min(count, args.from + blocks * blockSize);
      args.blocks = Math.ceil((args.to - args.from) / blockSize);
      if (tracking.measuring || cloud.coded)
        engine.eachBlock('trackCenters', Math.ceil(clusters.k / tracking.blockSize), tracking);
      tracking.measuring = 0;
      engine.eachBlock('proposeMoves', args.blocks, args);
      saved += engine.kernels.makeMoves(args);
    }
    return saved;
  }
}
