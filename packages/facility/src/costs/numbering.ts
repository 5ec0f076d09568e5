// The solver numbers clients and candidates anew, so that neighbours lie together in memory.
import { NO_SITE } from '@facloc/core/internal';

/** The `assignment` of a client that no site serves. */
export const UNSERVED = 0xffffffff;

/** For each of the solver's clients and candidates, the number that it has in the input. */
export interface Numbering {
  clientOrder: Uint32Array;
  candidateOrder: Uint32Array;
}

/** The position of each item in an order. */
export function inverseOf(order: Uint32Array): Uint32Array {
  const positions = new Uint32Array(order.length);
  for (let at = 0; at < order.length; at++) positions[order[at]] = at;
  return positions;
}

/** The solver's numbers for some candidates of the input. */
export function fromInput({ candidateOrder }: Numbering, sites: Uint32Array): Uint32Array {
  if (sites.length === 0) return sites;
  const numbers = inverseOf(candidateOrder);
  return sites.map((site) => numbers[site]);
}

/** Each client's site, from the solver's numbering to that of the input. */
export function toInput(
  { clientOrder, candidateOrder }: Numbering,
  site: Uint32Array,
): Uint32Array {
  const assignment = new Uint32Array(clientOrder.length);
  for (let j = 0; j < clientOrder.length; j++)
    assignment[clientOrder[j]] = site[j] === NO_SITE ? UNSERVED : candidateOrder[site[j]];
  return assignment;
}
