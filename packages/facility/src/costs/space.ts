// What the solver may ask of its input, of whatever kind that is.
import type { Float64Points } from '@facloc/core';
import type { KdTree } from '@facloc/core/internal';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import type { Costs } from './costs.js';
import { toInput, type Numbering } from './numbering.js';
import type { Power } from './power.js';

export type PairVisitor = (candidate: number, distance: number) => void;

/** The clients and the candidates, checked. */
export interface Space {
  readonly clientCount: number;
  readonly candidateCount: number;
  readonly power: Power;
  /** Whether each client is also the candidate of the same index. */
  readonly selfServed: boolean;
  /** The coordinates of a point, and the bytes of the workspace that `costs` and its aggregations take. */
  readonly needs: { dims: number; bytes: number };
  /** After `among`, the number that the caller knows each client by. */
  readonly numbers?: Uint32Array;
  /** The share by which a distance from `around` may differ from that of `distance`. */
  readonly rounding?: number;

  /** One pair, for reports and rare cases. Infinity where it is forbidden. */
  distance(client: number, candidate: number): number;
  /** The same for each client and its site in `assignment`, where that is quicker than pair by pair. */
  distances?(assignment: Uint32Array): Float64Array;
  /** Visits the candidates within `radius` of a client. With `nearest`, it may stop after the nearest. */
  around(client: number, radius: number, visit: PairVisitor, nearest?: boolean): void;
  /** Where a client without demand need not be served: the same space with only these clients. */
  among?(clients: Uint32Array): Space;
  /** For a network: a small one like it, of about `count` nodes. Undefined if it has islands. */
  coarsened?(count: number, siting: CoarseSiting): Coarse | undefined;
  /** All pairs, in blocks. */
  costs(workspace: Workspace, clock: Clock, demand: Float64Array): Costs;
  /** For the algorithms of the thesis, which look at one ball at a time. Balls of more than `exactUpTo` clients may be approximate. */
  balls(demand: Float64Array, exactUpTo: number): Balls;
  emptySiteSet(): SiteSet;
}

export type CoarseSiting = {
  demand: Float64Array;
  openingCosts: Float64Array;
  keepOpen: Uint32Array;
};

export interface Coarse {
  space: Space;
  demand: Float64Array;
  /** The candidate that each of its own stands for. Those to keep open come first. */
  sites: Uint32Array;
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

/** For messages. */
export function clientName({ numbers }: Space, client: number): string {
  return `client ${numbers?.[client] ?? client}`;
}

/** Throws if the client may use none. */
export function nearestCandidate(space: Space, client: number): number {
  let [nearest, least] = [-1, Infinity];
  const keep: PairVisitor = (site, distance) => {
    if (distance < least) [nearest, least] = [site, distance];
  };
  space.around(client, Number.MAX_VALUE, keep, true);
  if (nearest < 0)
    throw new RangeError(
      `${clientName(space, client)} cannot be served: its cost is Infinity at every candidate`,
    );
  return nearest;
}

/** Each client's distance to its site, and Infinity where `assignment` names no candidate. */
export function distancesOf(space: Space, assignment: Uint32Array): Float64Array {
  if (space.distances) return space.distances(assignment);
  const distances = new Float64Array(assignment.length);
  for (let j = 0; j < distances.length; j++)
    distances[j] =
      assignment[j] < space.candidateCount ? space.distance(j, assignment[j]) : Infinity;
  return distances;
}

/** What a unit of each client's demand pays at its site, with both in the solver's numbering. */
export function unitCostsOf(space: Space, numbering: Numbering, site: Uint32Array): Float64Array {
  const distances = distancesOf(space, toInput(numbering, site));
  return Float64Array.from(numbering.clientOrder, (client) => space.power.cost(distances[client]));
}

/** How many steps of `pairs` pairs each to take between two looks at the clock. */
export function strideFor(pairs: number): number {
  return Math.ceil(250_000 / Math.max(1, pairs));
}
