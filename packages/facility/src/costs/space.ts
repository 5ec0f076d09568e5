// What the solver may ask of its input, of whatever kind that is.
import type { Float64Points } from '@facloc/core';
import type { KdTree } from '@facloc/core/internal';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import type { Costs } from './costs.js';
import type { Power } from './power.js';

/** The clients and the candidates, checked. */
export interface Space {
  readonly clientCount: number;
  readonly candidateCount: number;
  readonly power: Power;
  /** Whether each client is also the candidate of the same index. */
  readonly selfServed: boolean;
  /** The coordinates of a point, and the bytes of the workspace that `costs` and its aggregations take. */
  readonly needs: { dims: number; bytes: number };

  /** One pair, for reports and rare cases. Infinity where it is forbidden. */
  distance(client: number, candidate: number): number;
  /** All pairs, in blocks. */
  costs(workspace: Workspace, clock: Clock, demand: Float64Array): Costs;
  /** For the algorithms of the thesis, which look at one ball at a time. Balls of more than `exactUpTo` clients may be approximate. */
  balls(demand: Float64Array, exactUpTo: number): Balls;
  emptySiteSet(): SiteSet;
}

/** A space of points, which can be searched through k-d trees. */
export interface Geometry extends Space {
  readonly dims: number;
  readonly candidates: Float64Points;
  readonly clientTree: KdTree;
  readonly candidateTree: KdTree;
  /** The distance under the metric at a squared straight-line distance, and the reverse. */
  distanceAt(square: number): number;
  squareAt(distance: number): number;
}

/** Finds Mettu-Plaxton radii, as unit costs. */
export interface Balls {
  /** The order in which to ask for the candidates, and how many to take between looks at the clock. */
  readonly order: Uint32Array;
  readonly stride: number;
  radius(site: number, openingCost: number): number;
}

/** A growing set of sites that can say whether one of them is near a given candidate. */
export interface SiteSet {
  add(site: number): void;
  hasWithin(site: number, distance: number): boolean;
}

/** Throws if the client may use none. */
export function nearestCandidate(space: Space, client: number): number {
  let nearest = -1;
  for (let site = 0, least = Infinity; site < space.candidateCount; site++) {
    const distance = space.distance(client, site);
    if (distance < least) [nearest, least] = [site, distance];
  }
  if (nearest < 0)
    throw new RangeError(
      `client ${client} cannot be served: its cost is Infinity at every candidate`,
    );
  return nearest;
}

/** How many steps of `pairs` pairs each to take between two looks at the clock. */
export function strideFor(pairs: number): number {
  return Math.ceil(250_000 / Math.max(1, pairs));
}
