// Says why not everyone can be served, in the caller's terms and with the option that would help.
// "There is no way" is said only with a proof.
import { clientName, nearestCandidate } from '../costs/space.js';
import type { Limits } from '../problem/limits.js';
import { plain } from '../problem/plain-number.js';
import { sumAt, sumOf } from '../problem/sums.js';
import type { Problem } from '../problem/problem.js';
import type { Shortage } from './flows.js';
import { ROUNDING, type Model } from './model.js';

/** How many clients a message names. */
const NAMED = 3;

function overload(
  total: number,
  holds: number,
  { k, space }: Problem,
  how: string,
  advice: string,
): RangeError {
  const sites = k === undefined ? 'all candidates have together' : `k = ${k} sites can have`;
  const more = k === undefined || k === space.candidateCount ? '' : ' or k';
  return new RangeError(
    `the total load of ${plain(total)} exceeds the capacity of ${plain(holds)} that ${sites}${how}; raise capacity${more}, ${advice}`,
  );
}

/** The capacities of the sites that hold most together. */
export function largestSites(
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
  problem: Problem,
  { capacity, split, unservedCost, advice }: Limits,
): void {
  const { space, load, keepOpen, k } = problem;
  if (unservedCost) return;
  const sites = largestSites(capacity, keepOpen, k);
  const [total, holds] = [sumOf(load), sumOf(sites)];
  if (total > holds * (1 + ROUNDING)) throw overload(total, holds, problem, '', advice.leaveOut);
  const largest = sites.reduce((a, b) => Math.max(a, b));
  const client = split ? -1 : load.findIndex((size) => size > largest * (1 + ROUNDING));
  if (client < 0) return;
  throw new RangeError(
    `${clientName(space, client)} fits nowhere: its load is ${plain(load[client])}, and the largest capacity is ${plain(largest)}; raise capacity, set split, ${advice.leaveOut}`,
  );
}

/** Throws if the load would fit only with the parts of the capacities that are too small for a client. */
export function checkWholeClients(
  problem: Problem,
  { capacity, keepOpen, k, required, advice }: Model,
): void {
  const holds = sumOf(largestSites(capacity, keepOpen, k));
  if (required <= holds * (1 + 10 * ROUNDING)) return;
  const total = sumOf(problem.load);
  throw overload(
    total,
    (holds * total) / required,
    problem,
    ' in whole clients',
    `set split, ${advice.leaveOut}`,
  );
}

/** For clients that do not fit even with every candidate open. */
export function shortageError(
  { load }: Problem,
  limits: Limits,
  model: Model,
  shortage: Shortage,
): RangeError {
  const { space, maxDistance, advice } = model;
  const { clientOrder, candidateOrder } = model.costs.numbering;
  const clients = Uint32Array.from(shortage.clients, (j) => clientOrder[j]).sort();
  const [first] = clients;
  const raise = `raise capacity${maxDistance < Infinity ? ` or ${advice.reach}` : ''}`;
  if (shortage.sites.length === 0) {
    const distance = space.distance(first, nearestCandidate(space, first));
    return new RangeError(
      distance > maxDistance
        ? `${clientName(space, first)} cannot be served: its nearest candidate is ${plain(distance)} away, and ${advice.reach} is ${maxDistance}; raise ${advice.reach}, ${advice.leaveOut}`
        : `${clientName(space, first)} fits nowhere: its load of ${plain(load[first])} exceeds the capacity of every candidate that it can reach; ${raise}, ${limits.split ? '' : 'set split, '}${advice.leaveOut}`,
    );
  }
  const named = Array.from(clients.subarray(0, NAMED), (client) => clientName(space, client)).join(
    ', ',
  );
  const total = sumAt(load, clients);
  const holds = sumAt(
    limits.capacity,
    Uint32Array.from(shortage.sites, (site) => candidateOrder[site]),
  );
  return new RangeError(
    `too little capacity is within reach of ${named}${clients.length > NAMED ? ` and ${clients.length - NAMED} more` : ''}: ` +
      `their load is ${plain(total)}, and the candidates that can take them hold ${plain(holds)}` +
      (total > holds ? `; ${raise}, ` : `, but not in whole clients; ${raise}, set split, `) +
      advice.leaveOut,
  );
}

/** For a search that has ended without a plan. */
export function noPlanError(
  { k, maxDistance, binding, split, capacity, costs, advice }: Model,
  proven: boolean,
): RangeError {
  const limits = [
    binding && 'capacity',
    maxDistance < Infinity && advice.reach,
    (k ?? Infinity) < capacity.length && 'k',
  ].filter(Boolean);
  return new RangeError(
    `${proven ? 'there is' : 'found'} no way to serve every client${k === undefined ? '' : ` with k = ${k}`}` +
      `${binding ? ' within the capacities' : ''}${costs.clock.stop && !proven ? ' before being stopped' : ''}; ` +
      `raise ${limits.join(' or ')}, ${binding && !split ? 'set split, ' : ''}${advice.leaveOut}`,
  );
}
