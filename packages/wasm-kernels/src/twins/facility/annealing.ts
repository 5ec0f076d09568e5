import type { CapacityKernels } from '../../kernels/facility/capacity.js';
import { CLOSED, OPEN } from '../../kernels/facility/sizes.js';
import { countWork, greater, positive } from './lanes.js';

const PARTNERS = 3;

export const anneal: CapacityKernels['anneal'] = (args) => {
  const { start, index, cost } = args.pairs;
  const { load, capacity } = args.sizes;
  const { site, paid, next, previous, member, used, penalties, status, openingCosts } =
    args.packing;
  const { clients, sites, best, moved, hasMoved, totals } = args.packing;
  let state = args.seed | 1;
  let work = 0;

  const costAt = (client: number, wanted: number): number => {
    work += 12;
    for (let entry = start[client]; entry < start[client + 1]; entry++)
      if (index[entry] >= wanted) return index[entry] === wanted ? cost[entry] : Infinity;
    return Infinity;
  };
  const penalty = (at: number, added: number): number =>
    penalties[at] * (positive(used[at] + added - capacity[at]) - positive(used[at] - capacity[at]));
  const fill = (at: number, amount: number): void => {
    totals[2] += Number(amount > capacity[at]) - Number(used[at] > capacity[at]);
    used[at] = amount;
  };
  const shift = (client: number, to: number, price: number): void => {
    const from = site[client];
    next[previous[client]] = next[client];
    previous[next[client]] = previous[client];
    member[from] = next[client] === client ? -1 : next[client];
    const after = member[to] < 0 ? client : member[to];
    const before = member[to] < 0 ? client : previous[after];
    next[before] = previous[after] = client;
    next[client] = member[to] = after;
    previous[client] = before;
    fill(from, member[from] < 0 ? 0 : used[from] - load[client]);
    fill(to, used[to] + load[client]);
    totals[0] += price - paid[client];
    paid[client] = price;
    site[client] = to;
    if (!hasMoved[client]) moved[totals[3]++] = client;
    hasMoved[client] = 1;
    work += 30;
  };
  const relocate = (client: number, from: number, to: number, limit: number): void => {
    const overload = positive(used[from] - capacity[to]) - positive(used[from] - capacity[from]);
    let change = openingCosts[to] - openingCosts[from] + penalties[from] * overload;
    let other = client;
    do change += costAt(other, to) - paid[other];
    while ((other = next[other]) !== client && change < Infinity);
    if (!(change <= limit)) return;
    while (member[from] >= 0) shift(member[from], to, costAt(member[from], to));
    totals[0] += openingCosts[to] - openingCosts[from];
    penalties[to] = penalties[from];
    status[from] = CLOSED;
    status[to] = OPEN;
  };
  const exchange = (
    client: number,
    from: number,
    to: number,
    price: number,
    limit: number,
  ): void => {
    const own = price - paid[client];
    if (own + penalty(from, -load[client]) + penalty(to, load[client]) <= limit)
      return shift(client, to, price);
    for (let turn = 0; turn < PARTNERS && member[to] >= 0; turn++) {
      const other = (member[to] = next[member[to]]);
      const added = load[client] - load[other];
      const change = own - paid[other] + penalty(from, -added) + penalty(to, added);
      work += 8;
      if (change > limit) continue;
      const back = costAt(other, from);
      if (change + back > limit) continue;
      shift(client, to, price);
      return shift(other, from, back);
    }
  };

  for (let sweep = 0; sweep < args.sweeps; sweep++) {
    let feasible = false;
    for (let client = 0; client < clients; client++) {
      feasible ||= totals[2] === 0;
      if (totals[2] === 0 && totals[0] < totals[1]) {
        for (totals[1] = totals[0]; totals[3] > 0;) {
          const other = moved[--totals[3]];
          best[other] = site[other];
          hasMoved[other] = 0;
        }
      }
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      const entry = start[client] + ((state >>> 10) % (start[client + 1] - start[client]));
      const limit = args.temperature * args.thresholds[state & 1023];
      const from = site[client];
      const to = index[entry];
      if (to === from) continue;
      if (status[to] !== CLOSED) exchange(client, from, to, cost[entry], limit);
      else if (status[from] === OPEN && member[from] === client) relocate(client, from, to, limit);
    }
    for (let at = 0; at < sites; at++)
      penalties[at] = Math.min(
        1e290,
        greater(
          args.floor,
          penalties[at] * (feasible ? args.relief : used[at] > capacity[at] ? args.growth : 1),
        ),
      );
    work += 15 * clients + 2 * sites;
  }
  countWork(args.scratch, work);
};
