// The cheapest way to serve the clients from given sites if they may be split. It works on a few
// sites for each client, and widens a row only where the duals ask for it.
import { NO_SITE, type Pairs } from '@facloc/core/internal';
import { sumAt } from '../problem/sums.js';
import { FLOWS, ROOM } from './budgets.js';
import { ROUNDING, type Assignment, type Model } from './model.js';
import { joinRows, listRows } from './pairs.js';
import { transport, type Shipping } from './multiscale.js';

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
  /** A site for each client. With these in their rows, clients at one place do not all crowd into the same few. */
  favourites?: Uint32Array;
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
  const room = ROOM.rows(model.space);
  const dense = clients * open.length <= FLOWS.allPairs || open.length <= FLOWS.width;
  const limits = dense
    ? new Float64Array(clients).fill(Infinity)
    : limitsAround(model, open, guess.duals);
  let prices: Float64Array = Float64Array.from([...open, -1], (site) => guess.prices[site] ?? 0);
  let rows = listRows(model, open, {
    limits,
    prices,
    favourites: guess.favourites,
    width: dense && !guess.duals ? open.length : FLOWS.width,
  });
  for (let width: number = FLOWS.added; ; width *= FLOWS.growth) {
    const { start, index } = rows;
    let cramped = clientsWhere(clients, (j) => start[j] === start[j + 1]);
    let stuck = new Set<number>();
    if (cramped.length === 0) {
      const solved = transport(costs, rows, load, capacity, prices);
      ({ stuck, prices } = solved);
      if (stuck.size === 0) {
        const flows = flowsOf(model, open, rows, solved);
        const cheaper = exact
          ? cheaperPairs(model, flows, Math.min(Math.ceil(width), FLOWS.width))
          : undefined;
        if (!cheaper?.index.length) return flows;
        rows = joinRows(rows, cheaper);
        continue;
      }
      cramped = clientsWhere(
        clients,
        (j) =>
          load[j] > 0 && index.subarray(start[j], start[j + 1]).every((site) => stuck.has(site)),
      );
    }
    const shortage = { clients: cramped, sites: Array.from(stuck, (at) => open[at]) };
    if (index.length + cramped.length > room) return { ...shortage, proven: false };
    const exits = exitsOf(
      model,
      open,
      shortage,
      Math.ceil(Math.min(width, (room - index.length) / cramped.length)),
    );
    if (exits.index.length === 0) return { ...shortage, proven: true };
    rows = joinRows(rows, exits);
  }
}

/** For clients that are short, pairs with their nearest other sites. There are none only if none is allowed. */
function exitsOf(
  model: Model,
  open: Uint32Array,
  { clients, sites }: Omit<Shortage, 'proven'>,
  width: number,
): Pairs {
  const full = new Set(sites);
  const positions = Uint32Array.from(open.keys()).filter((at) => !full.has(open[at]));
  const others = positions.map((at) => open[at]);
  const near = limitsAround(model, others);
  const list = (reach: number): Pairs => {
    const limits = new Float64Array(model.clients);
    for (const j of clients) limits[j] = reach * near[j];
    return listRows(model, others, {
      limits,
      width,
      prices: new Float64Array(others.length),
      bare: true,
    });
  };
  let exits = list(Math.sqrt(width / FLOWS.added) + 0.01);
  if (exits.index.length < clients.length) exits = list(Infinity);
  return { ...exits, index: exits.index.map((at) => positions[at]) };
}

function clientsWhere(count: number, holds: (client: number) => boolean): number[] {
  const found: number[] = [];
  for (let j = 0; j < count; j++) if (holds(j)) found.push(j);
  return found;
}

/** Limits that take in each client's three nearest sites, and those below its dual value. */
function limitsAround(
  { costs, clients, penalty }: Model,
  open: Uint32Array,
  duals?: Float64Array,
): Float64Array {
  if (open.length === 0) return new Float64Array(clients).fill(Infinity);
  return costs.workspace.scoped(() => {
    const third = costs.nearest(open, 3).costs[2];
    const limits = new Float64Array(clients);
    for (let j = 0; j < clients; j++)
      limits[j] = Math.min(penalty[j], FLOWS.margin * Math.max(third[j], duals?.[j] ?? 0)) + 1e-300;
    return limits;
  });
}

function flowsOf(model: Model, open: Uint32Array, rows: Pairs, { flow, prices }: Shipping): Flows {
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

/** Pairs that the rows leave out and that have a negative reduced cost, up to `width` for each client. */
function cheaperPairs(model: Model, { open, duals, prices, rows }: Flows, width: number): Pairs {
  const below = duals.map((dual) => dual * (1 - ROUNDING));
  return listRows(model, open, { limits: duals, below, prices, width, without: rows, bare: true });
}
