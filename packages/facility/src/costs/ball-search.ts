import { squaredDistance } from '@facloc/core/internal';
import { Ball } from './ball.js';
import { MassTree } from './mass-tree.js';
import { strideFor, type Balls, type Geometry } from './space.js';

/** In a large ball, a tree node no wider than this share of the radius counts as one client. */
const NODE_SHARE = 1 / 8;
/** A guess is this much wider than the radius that suggested it. */
const MARGIN = 1.1;
/** Merged nodes can mislead a guess in both directions; after this many tries it may only grow. */
const MAX_SHRINKS = 64;

/** Finds radii among points by searching a ball of a guessed size, and correcting the guess. */
export class BallSearch implements Balls {
  /** In tree order, each radius is a good guess at the next. */
  readonly order: Uint32Array;
  readonly stride: number;
  private readonly mass: MassTree;
  private readonly ball = new Ball();
  private guess = 0;
  /** How many clients the last search covered, and whether it merged any that differ. */
  private population = 0;
  private merged = false;

  constructor(
    private readonly space: Geometry,
    demand: Float64Array,
    private readonly exactUpTo: number,
  ) {
    const { clientTree, dims, clientCount } = space;
    this.mass = new MassTree(clientTree, demand);
    this.order = space.candidateTree.ids;
    // In many dims a search comes to visit the whole tree.
    this.stride = Math.min(1024, 8 * strideFor(dims * Math.min(clientCount, 16 * 2 ** dims)));
  }

  radius(site: number, openingCost: number): number {
    const { space, ball, mass, exactUpTo } = this;
    const at = site * space.dims;
    // The guess takes in more clients than the final ball, hence the allowance.
    const small = (): boolean => this.population < 2 * exactUpTo;
    let exact = small();
    let mustBeExact = false;
    for (let shrinks = 0; ;) {
      const { guess } = this;
      const reach = space.squareAt(guess);
      ball.length = this.population = 0;
      this.merged = false;
      const limit = exact && !mustBeExact ? 2 * exactUpTo : Infinity;
      this.gather(1, at, reach, exact ? 0 : (NODE_SHARE * guess) ** 2, limit);
      if (ball.length > limit) {
        exact = false;
        continue;
      }
      if (ball.length === 0) {
        const toCentroid = squaredDistance(
          mass.centroids,
          space.dims,
          space.candidates.data,
          at,
          space.dims,
        );
        this.guess = guess > 0 ? 4 * guess : Math.sqrt(toCentroid + mass.extents[1]) || 1;
        continue;
      }
      const cost = ball.radius(openingCost);
      const radius = space.power.distance(cost);
      this.guess = Math.min(radius * MARGIN, Number.MAX_VALUE);
      if (radius > guess && reach < Infinity)
        this.guess = Math.min(this.guess, 4 * guess || Infinity);
      else if (!this.merged) return cost;
      else if (radius < guess / 2 && shrinks++ < MAX_SHRINKS) continue;
      else if (small()) exact = mustBeExact = true;
      else return cost;
    }
  }

  /** Adds the clients within `reach` to the ball, merging nodes up to `extent`, until it passes `limit`. */
  private gather(node: number, at: number, reach: number, extent: number, limit: number): void {
    const { space, ball, mass } = this;
    const { tree } = mass;
    const query = space.candidates.data;
    if (mass.demand[node] === 0 || ball.length > limit || tree.gapTo(node, query, at) > reach)
      return;
    if (mass.extents[node] <= extent) {
      const toCentroid = squaredDistance(mass.centroids, node * tree.dims, query, at, tree.dims);
      ball.add(space.power.cost(space.distanceAt(toCentroid)), mass.demand[node]);
      const copies = mass.extents[node] === 0;
      this.population += copies ? 1 : tree.end[node] - tree.start[node];
      this.merged ||= !copies;
    } else if (node < tree.firstLeaf) {
      this.gather(2 * node, at, reach, extent, limit);
      this.gather(2 * node + 1, at, reach, extent, limit);
    } else {
      for (let slot = tree.start[node]; slot < tree.end[node]; slot++) {
        const distance = tree.distanceTo(slot, query, at);
        if (distance > reach || mass.slotDemand[slot] === 0) continue;
        ball.add(space.power.cost(space.distanceAt(distance)), mass.slotDemand[slot]);
        this.population++;
      }
    }
  }
}
