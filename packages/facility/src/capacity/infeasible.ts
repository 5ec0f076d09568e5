// Says why not everyone can be served, in the caller's terms and with the option that would help.
// "There is no way" is said only with a proof.
import { nearestCandidate } from '../costs/space.js';
import type { Limits } from '../problem/limits.js';
import { sumAt, sumOf } from '../problem/plan.js';
import type { Problem } from '../problem/problem.js';
import type { Shortage } from './flows.js';
import { ROUNDING, type Model } from './model.js';

const LEAVE_OUT = 'or set unservedCost to leave some unserved';
/** How many clients a message names. */
const NAMED = 3;

const plain = (value: number): number => Number(value.toPrecision(12));

const sitesNamed = (k?: number): string =>
  k === undefined ? 'all candidates have together' : `k = ${k} sites can have`;

/** The capacities of the sites that hold most together. */
function largestSites(
  capacity: Float64Array,
  keepOpen: Uint32Array,
  k = capacity.length,
): Float64Array {
  const others = capacity.slice();
  for (const site of keepOpen) others[site] = -1;
  return Float64Array.from(
    [...Array.from(keepOpen, (site) => capacity[site]), ...others.sort().reverse()].slice(0, k),
  );
}

/** Throws if the load exceeds what any choice of sites holds, or if one client exceeds every site. */
export function checkCapacity(
  { load, keepOpen, k }: Problem,
  { capacity, split, unservedCost }: Limits,
): void {
  if (unservedCost) return;
  const sites = largestSites(capacity, keepOpen, k);
  const [total, holds] = [sumOf(load), sumOf(sites)];
  if (total > holds * (1 + ROUNDING)) {
    throw new RangeError(
      `the total load of ${plain(total)} exceeds the capacity of ${plain(holds)} that ${sitesNamed(k)}; ` +
        `raise capacity${k === undefined || k === capacity.length ? '' : ' or k'}, ${LEAVE_OUT}`,
    );
  }
  const largest = sites.reduce((a, b) => Math.max(a, b));
  const client = split ? -1 : load.findIndex((size) => size > largest * (1 + ROUNDING));
  if (client < 0) return;
  throw new RangeError(
    `client ${client} fits nowhere: its load is ${plain(load[client])}, and the largest capacity is ${plain(largest)}; raise capacity, set split, ${LEAVE_OUT}`,
  );
}

/** Throws if the load would fit only with the parts of the capacities that are too small for a client. */
export function checkWholeClients(
  { load }: Problem,
  { capacity, keepOpen, k, required }: Model,
): void {
  const holds = sumOf(largestSites(capacity, keepOpen, k));
  if (required <= holds * (1 + 10 * ROUNDING)) return;
  const total = sumOf(load);
  throw new RangeError(
    `the total load of ${plain(total)} exceeds the capacity of ${plain((holds * total) / required)} that ${sitesNamed(k)} in whole clients; ` +
      `raise capacity${k === undefined || k === capacity.length ? '' : ' or k'}, set split, ${LEAVE_OUT}`,
  );
}

/** For clients that do not fit even with every candidate open. */
export function shortageError(
  { load }: Problem,
  limits: Limits,
  model: Model,
  shortage: Shortage,
): RangeError {
  const { space, maxDistance } = model;
  const { clientOrder, candidateOrder } = model.costs.numbering;
  const clients = Uint32Array.from(shortage.clients, (j) => clientOrder[j]).sort();
  const [first] = clients;
  const raise = `raise capacity${maxDistance < Infinity ? ' or maxDistance' : ''}`;
  if (shortage.sites.length === 0) {
    const distance = space.distance(first, nearestCandidate(space, first));
    return new RangeError(
      distance > maxDistance
        ? `client ${first} cannot be served: its nearest candidate is ${plain(distance)} away, and maxDistance is ${maxDistance}; raise maxDistance, ${LEAVE_OUT}`
        : `client ${first} fits nowhere: its load of ${plain(load[first])} exceeds the capacity of every candidate that it can reach; ${raise}, ${limits.split ? '' : 'set split, '}${LEAVE_OUT}`,
    );
  }
  const named = Array.from(clients.subarray(0, NAMED), (client) => `client ${client}`).join(', ');
  const total = sumAt(load, clients);
  const holds = sumAt(
    limits.capacity,
    Uint32Array.from(shortage.sites, (site) => candidateOrder[site]),
  );
  return new RangeError(
    `too little capacity is within reach of ${named}${clients.length > NAMED ? ` and ${clients.length - NAMED} more` : ''}: ` +
      `their load is ${plain(total)}, and the candidates that can take them hold ${plain(holds)}` +
      (total > holds ? `; ${raise}, ` : `, but not in whole clients; ${raise}, set split, `) +
      LEAVE_OUT,
  );
}

/** For a search that has ended without a plan. */
export function noPlanError(
  { k, maxDistance, binding, split, capacity, costs }: Model,
  proven: boolean,
): RangeError {
  const limits = [
    binding && 'capacity',
    maxDistance < Infinity && 'maxDistance',
    (k ?? Infinity) < capacity.length && 'k',
  ].filter(Boolean);
  return new RangeError(
    `${proven ? 'there is' : 'found'} no way to serve every client${k === undefined ? '' : ` with k = ${k}`}` +
      `${binding ? ' within the capacities' : ''}${costs.clock.stop && !proven ? ' before being stopped' : ''}; ` +
      `raise ${limits.join(' or ')}, ${binding && !split ? 'set split, ' : ''}${LEAVE_OUT}`,
  );
}
