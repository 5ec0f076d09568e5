// A problem with capacities, a greatest distance or a price for unserved clients, in the solver's numbering.
import type { Random } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import { fromInput } from '../costs/numbering.js';
import { inOrder } from '../costs/point-tree.js';
import type { Space } from '../costs/space.js';
import { roomForEntries, type Entries } from '../lists/lists.js';
import type { Limits } from '../problem/limits.js';
import { sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';
import type { Shares } from '../problem/report.js';
import { ROOM } from './budgets.js';

/** Loads that add up to a capacity on paper may exceed it by this share in float64. */
export const ROUNDING = 1e-12;
/** Stands in for a demand of 0, so that such a client's costs still tell near from far. */
export const TRACE = 2 ** -400;

export interface Model {
  costs: Costs;
  space: Space;
  random: Random;
  /** Each client's nearest candidate, or `NO_SITE`. */
  homes: Uint32Array;
  /** The number of clients. Their arrays are filled up to `costs.clients`. */
  clients: number;
  load: Float64Array;
  /** What a client pays if it is not served: Infinity if it must be. */
  penalty: Float64Array;
  /** What it pays at the greatest distance. */
  reach: Float64Array;
  /** By candidate. No capacity exceeds the total load. */
  capacity: Float64Array;
  openingCosts: Float64Array;
  keepOpen: Uint32Array;
  k: number | undefined;
  maxDistance: number;
  split: boolean;
  advice: Limits['advice'];
  /** The load that must be served. */
  required: number;
  /** Whether keeping clients whole makes a difference: it does not if they are split, or all of one size. */
  whole: boolean;
  /** Whether capacities can bind at all. */
  binding: boolean;
  room: Entries;
}

export function modelOf(
  { space, openingCosts, keepOpen, k, load: given }: Problem,
  limits: Limits,
  costs: Costs,
  random: Random,
): Model {
  const { workspace, numbering } = costs;
  const { clientOrder, candidateOrder } = numbering;
  const load = inOrder(workspace, given, clientOrder);
  const size = load.find((value) => value > 0) ?? 1;
  // Clients of one size count as 1 each. A flow in whole numbers then splits none of them.
  const alike = !limits.split && load.every((value) => value === 0 || value === size);
  if (alike) load.forEach((value, j) => (load[j] = Math.sign(value)));
  const total = sumOf(load);
  const integral = !limits.split && load.every(Number.isInteger) && total < 1 / ROUNDING;
  const capacity = Float64Array.from(candidateOrder, (site) => {
    const holds = Math.min(total, limits.capacity[site] / (alike ? size : 1));
    return integral
      ? Math.floor(holds * (1 + ROUNDING))
      : limits.split
        ? holds
        : holds * (1 + ROUNDING);
  });
  const { unservedCost, maxDistance, split, advice } = limits;
  const binding = capacity.some((holds) => holds < total);
  return {
    ...{ costs, space, random, load, capacity, k, maxDistance, split, binding, advice },
    clients: clientOrder.length,
    homes: space.selfServed
      ? costs.candidates
      : workspace.scoped(() =>
          costs.nearest(costs.candidates, 1).site.slice(0, clientOrder.length),
        ),
    penalty: Float64Array.from(clientOrder, (client, j) =>
      unservedCost ? unservedCost[client] * costs.demand[j] : Infinity,
    ),
    reach: Float64Array.from(
      clientOrder,
      (_, j) => costs.demand[j] * maxDistance ** space.power.exponent,
    ),
    openingCosts: Float64Array.from(candidateOrder, (site) => openingCosts[site]),
    keepOpen: fromInput(numbering, keepOpen),
    required: unservedCost
      ? sumOf(load.filter((_, j) => unservedCost[clientOrder[j]] === Infinity))
      : total,
    whole: !limits.split && !alike && binding,
    room: roomForEntries(workspace, ROOM.entries(space, binding)),
  };
}

/** The largest load that may use a site. */
export function largestAt({ capacity, whole }: Model, site: number): number {
  return whole || capacity[site] === 0 ? capacity[site] : Infinity;
}

/** Who is served where. */
export interface Assignment {
  open: Uint32Array;
  cost: number;
  /** For each client, the site of its largest share, or `NO_SITE`. */
  site: Uint32Array;
  shares: Shares;
}
