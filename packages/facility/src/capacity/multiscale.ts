// Solves a transportation problem from coarse to fine. A path moves one client, so where many must
// move, a sample of them finds the prices first.
import type { Pairs } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import { sumOf } from '../problem/sums.js';
import { FLOWS } from './budgets.js';
import { Transport } from './transport.js';

export interface Shipping extends Pick<Transport, 'flow' | 'prices'> {
  /** Empty if the flow is optimal. Else the sites whose clients have no others, and do not fit. */
  stuck: Set<number>;
}

export function transport(
  costs: Costs,
  rows: Pairs,
  load: Float64Array,
  capacity: Float64Array,
  guess: Float64Array,
): Shipping {
  const { thinning, warmFrom, pathsPerSite } = FLOWS;
  const [clients, sites] = [rows.start.length - 1, capacity.length];
  // The last site stands for being unserved, and has no price.
  const prices = guess.subarray(0, clients >= warmFrom * sites ? sites - 1 : 0);
  let solver = new Transport(rows, load, capacity, prices);
  if (
    clients >= (thinning * warmFrom * sites) / 2 &&
    solver.overload * clients > pathsPerSite * sites * sumOf(load)
  ) {
    const sample = sampleOf(rows, load);
    const share = sumOf(sample.load) / sumOf(load);
    const coarse = transport(
      costs,
      sample.rows,
      sample.load,
      capacity.map((holds) => holds * share),
      prices,
    );
    solver = new Transport(rows, load, capacity, coarse.prices.subarray(0, sites - 1));
  }
  return { stuck: solver.solve(costs), flow: solver.flow, prices: solver.prices };
}

/** Neighbours stand together in the order of the clients, so even steps along it make an even sample. */
function sampleOf(
  { start, index, cost }: Pairs,
  load: Float64Array,
): { rows: Pairs; load: Float64Array } {
  const { thinning } = FLOWS;
  const count = Math.floor((start.length - 1) / thinning);
  const starts = new Uint32Array(count + 1);
  for (let at = 0; at < count; at++)
    starts[at + 1] = starts[at] + start[at * thinning + 1] - start[at * thinning];
  const rows = {
    start: starts,
    index: new Uint32Array(starts[count]),
    cost: new Float64Array(starts[count]),
  };
  for (let at = 0; at < count; at++) {
    for (let to = starts[at], entry = start[at * thinning]; to < starts[at + 1]; to++, entry++) {
      rows.index[to] = index[entry];
      rows.cost[to] = cost[entry];
    }
  }
  return { rows, load: new Float64Array(count).map((_, at) => load[at * thinning]) };
}
