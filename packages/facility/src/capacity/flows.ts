// The cheapest way to serve the clients from given sites if they may be split. It works on a few
// sites for each client, and widens a row only where the duals ask for it.
import { NO_SITE, type Pairs } from '@facloc/core/internal';
import { sumAt } from '../problem/plan.js';
import { FLOWS, ROOM } from './budgets.js';
import { ROUNDING, largestAt, type Assignment, type Model } from './model.js';
import { eachColumn, listRows } from './pairs.js';
import { Transport } from './transport.js';

export interface Flows extends Assignment {
  rows: Pairs;
  /** For each client, its entry of the largest share, and the dual value of its row. */
  entries: Uint32Array;
  duals: Float64Array;
  /** For each open site, the price of a unit of its capacity. */
  prices: Float64Array;
}

/** Clients that cannot all be served by the sites that they may use, even if they are split. */
export interface Shortage {
  clients: number[];
  sites: number[];
  /** False if the rows ran out of room first. */
  proven: boolean;
}

/** What is known from other plans: the clients' dual values, and a price for each candidate. */
export interface Guess {
  duals?: Float64Array;
  prices: Float64Array;
}

/** Unless `exact`, it stops at the first rows that serve everyone, which is at most a little dearer. */
export function findFlows(
  model: Model,
  open: Uint32Array,
  guess: Guess,
  exact: boolean,
): Flows | Shortage {
  const { costs, clients, load } = model;
  const capacity = Float64Array.from([...open, -1], (site) => model.capacity[site] ?? Infinity);
  if (sumAt(model.capacity, open) * (1 + 10 * ROUNDING) < model.required)
    return { clients: clientsWhere(clients, (j) => load[j] > 0), sites: [...open], proven: true };
  const furthest = 1.001 * model.maxDistance ** model.space.power.exponent;
  const widest = Math.max(FLOWS.width, Math.floor(ROOM.pairs(model.space) / clients));
  const dense = clients * open.length <= FLOWS.allPairs || open.length <= FLOWS.width;
  const choice = {
    limits: dense
      ? new Float64Array(clients).fill(Infinity)
      : firstLimits(model, open, guess.duals),
    width: dense && !guess.duals ? open.length : FLOWS.width,
    prices: Float64Array.from([...open, -1], (site) => guess.prices[site] ?? 0),
  };
  const { limits } = choice;
  const widen = (j: number): void => void (limits[j] = 2 * limits[j] + 1e-300);
  for (let attempt = 0; ; attempt++) {
    const rows = listRows(model, open, choice);
    const { start, index } = rows;
    let cramped = clientsWhere(clients, (j) => start[j] === start[j + 1]);
    let sites: number[] = [];
    if (cramped.length === 0) {
      // With few clients for each site, paths are short anyway, and prices would only lengthen them.
      const warm = clients >= FLOWS.warmFrom * open.length;
      const transport = new Transport(
        rows,
        load,
        capacity,
        warm ? choice.prices : new Float64Array(0),
      );
      const stuck = transport.solve(costs);
      choice.prices = transport.prices.slice(0, -1);
      if (!stuck) {
        const flows = flowsOf(model, open, rows, transport);
        if (!exact || !hasCheaperPair(model, flows)) return flows;
        if (choice.width >= widest && attempt > 2 * FLOWS.doublings)
          throw new RangeError(
            'each client has too many sites that are equally good; set maxDistance, or merge nearby clients',
          );
        flows.duals.forEach((dual, j) => (limits[j] = Math.max(limits[j], FLOWS.margin * dual)));
        choice.width = Math.min(widest, choice.width + FLOWS.width / 2);
        continue;
      }
      const isStuck = new Set((sites = stuck));
      cramped = clientsWhere(
        clients,
        (j) =>
          load[j] > 0 && index.subarray(start[j], start[j + 1]).every((site) => isStuck.has(site)),
      );
    }
    const narrow =
      cramped.some((j) => start[j + 1] - start[j] === choice.width) && choice.width < open.length;
    const unlimited = cramped.every(
      (j) => limits[j] === Infinity || limits[j] > furthest * costs.demand[j],
    );
    if (unlimited && (!narrow || choice.width >= widest))
      return { clients: cramped, sites: sites.map((at) => open[at]), proven: !narrow };
    if (narrow) choice.width = Math.min(widest, 2 * choice.width);
    for (const j of cramped)
      if (attempt < FLOWS.doublings) widen(j);
      else limits[j] = Infinity;
  }
}

function clientsWhere(count: number, holds: (client: number) => boolean): number[] {
  const found: number[] = [];
  for (let j = 0; j < count; j++) if (holds(j)) found.push(j);
  return found;
}

function firstLimits(
  { costs, clients, penalty }: Model,
  open: Uint32Array,
  duals?: Float64Array,
): Float64Array {
  return costs.workspace.scoped(() => {
    const third = costs.nearest(open, 3).costs[2];
    const limits = new Float64Array(clients);
    for (let j = 0; j < clients; j++)
      limits[j] = Math.min(penalty[j], FLOWS.margin * Math.max(third[j], duals?.[j] ?? 0)) + 1e-300;
    return limits;
  });
}

function flowsOf(model: Model, open: Uint32Array, rows: Pairs, { flow, prices }: Transport): Flows {
  const { clients, load } = model;
  const { start, index } = rows;
  const site = new Uint32Array(clients);
  const entries = new Uint32Array(clients);
  const duals = new Float64Array(clients);
  const shares: Assignment['shares'] = new Map();
  let cost = sumAt(model.openingCosts, open);
  for (let j = 0; j < clients; j++) {
    const size = load[j] || 1;
    let largest = start[j];
    for (let entry = largest; entry < start[j + 1]; entry++)
      if (flow[entry] > flow[largest]) largest = entry;
    entries[j] = largest;
    site[j] = open[index[largest]] ?? NO_SITE;
    duals[j] = rows.cost[largest] + prices[index[largest]] * load[j];
    // Crumbs that rounding has left elsewhere count as part of the largest share.
    if (flow[largest] >= size * (1 - ROUNDING)) {
      cost += rows.cost[largest];
      continue;
    }
    const parts: [number, number][] = [];
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      cost += (flow[entry] / size) * rows.cost[entry];
      if (flow[entry] > 0 && index[entry] < open.length)
        parts.push([open[index[entry]], flow[entry] / size]);
    }
    shares.set(
      j,
      parts.sort((a, b) => b[1] - a[1]),
    );
    site[j] = parts[0][0];
  }
  model.costs.workspace.charge(5 * index.length);
  return {
    open,
    cost,
    site,
    shares,
    rows,
    entries,
    duals,
    prices: prices.subarray(0, open.length),
  };
}

/** Whether a pair that the rows leave out has a negative reduced cost. */
function hasCheaperPair(model: Model, { open, duals, prices, rows }: Flows): boolean {
  const { load } = model;
  return !eachColumn(model, open, duals, (column, clients, costs, length) => {
    for (let at = 0; at < length; at++) {
      const j = clients[at];
      if (costs[at] + prices[column] * load[j] >= duals[j] * (1 - ROUNDING)) continue;
      if (load[j] > largestAt(model, open[column])) continue;
      if (!rows.index.subarray(rows.start[j], rows.start[j + 1]).includes(column)) return false;
    }
    return true;
  });
}
