// Gives each client one site. It starts from the split solution, in which few clients are split, and
// anneals with a penalty for overload.
import { CLOSED, KEPT, NO_SITE, OPEN, type Packing, type Pairs } from '@facloc/core/internal';
import { cheapestSites } from '../bounds/plain-bound.js';
import { sumAt } from '../problem/sums.js';
import { ANNEALING } from './budgets.js';
import type { Flows } from './flows.js';
import { ROUNDING, type Assignment, type Model } from './model.js';
import { joinRows, listRows } from './pairs.js';

export interface Schedule {
  sweeps: number;
  /** Scales the temperatures. */
  heat: number;
  /** Where to start instead: a site for each client, as far as the rows allow. */
  from?: Uint32Array;
  /** Closed sites to which an open one may move, and the pairs that they are listed with. */
  spare?: { sites: Uint32Array; limits: Float64Array; prices: Float64Array };
}

/** Undefined if it finds no packing without overload. */
export function pack(
  model: Model,
  flows: Flows,
  { sweeps, heat, from, spare }: Schedule,
): Assignment | undefined {
  const { costs, clients, load, random } = model;
  const { workspace, clock } = costs;
  const { open } = flows;
  // The positions: the open sites, being unserved, and the spare sites.
  const sites = Uint32Array.from([...open, NO_SITE, ...(spare?.sites ?? [])]);
  const unit = typicalRegret(model, flows);
  const rows = spare
    ? joinRows(
        flows.rows,
        listRows(model, spare.sites, { ...spare, width: ANNEALING.spareWidth, bare: true }),
        open.length + 1,
      )
    : flows.rows;
  return workspace.scoped(() => {
    const pairs = {
      start: workspace.copy(Uint32Array, rows.start),
      index: workspace.copy(Uint32Array, rows.index),
      cost: workspace.copy(Float64Array, rows.cost),
    };
    const capacity = workspace.copy(
      Float64Array,
      Array.from(sites, (site) => model.capacity[site] ?? Number.MAX_VALUE),
    );
    const packing = packingOf(model, flows, from, sites, capacity);
    const { totals, penalties } = packing;
    const floor = (ANNEALING.floor * unit * clients) / load.reduce((sum, size) => sum + size);
    sites.forEach(
      (_, at) =>
        (penalties[at] =
          (from ? ANNEALING.firm : ANNEALING.loose) * floor + (flows.prices[at] ?? 0)),
    );
    const thresholds = workspace.floats(1024);
    for (let at = 0; at < 1024; at++) thresholds[at] = -Math.log((at + 0.5) / 1024);

    const args = {
      pairs,
      sizes: { load, capacity },
      packing,
      thresholds,
      floor,
      scratch: workspace.scratch,
    };
    const { stages, growth, relief, first, last } = ANNEALING;
    const anneal = (
      temperature: number,
      count: number,
      rates: { growth: number; relief: number },
    ): void => {
      // Short calls let the clock be heard.
      for (let part = Math.ceil(5e5 / clients); count > 0; count -= part) {
        clock.heed(workspace.work);
        workspace.kernels.anneal({
          ...args,
          ...rates,
          temperature,
          sweeps: Math.min(part, count),
          seed: Math.floor(random() * 2 ** 31),
        });
      }
    };
    clock.attempt(() => {
      for (let stage = 0; stage < stages; stage++) {
        // A given start is not the result, however good it is.
        if (from && stage === stages / 2) totals[1] = Infinity;
        anneal(
          unit * heat * first * (last / first) ** (stage / (stages - 1)),
          Math.ceil(sweeps / stages),
          { growth, relief },
        );
      }
      // The penalties now only rise, until the last overload has been pushed out.
      for (let turn = 0; turn < ANNEALING.lastTurns && (turn === 0 || totals[2] > 0); turn++)
        anneal(unit * last, Math.ceil(sweeps / stages) + 20, {
          growth: ANNEALING.lastGrowth,
          relief: 1,
        });
      if (totals[2] === 0) anneal(0, 10, { growth: 2, relief: 2 });
    });
    return totals[1] < Infinity
      ? assignmentOf(model, rows, sites, capacity, packing.best)
      : undefined;
  });
}

/** What a client typically loses at its second best site. It is the scale of the temperatures. */
function typicalRegret(
  { clients, load }: Model,
  { rows, entries, duals, prices, cost }: Flows,
): number {
  const regrets: number[] = [];
  for (let j = 0; j < clients; j += Math.ceil(clients / 1000)) {
    let least = Infinity;
    for (let entry = rows.start[j]; entry < rows.start[j + 1]; entry++)
      if (entry !== entries[j])
        least = Math.min(
          least,
          rows.cost[entry] + (prices[rows.index[entry]] ?? 0) * load[j] - duals[j],
        );
    if (least > 1e-9 * duals[j] && least < Infinity) regrets.push(least);
  }
  return Float64Array.from(regrets).sort()[regrets.length >> 1] ?? (cost / clients || 1);
}

function packingOf(
  model: Model,
  { open, rows, entries }: Flows,
  from: Uint32Array | undefined,
  sites: Uint32Array,
  capacity: Float64Array,
): Packing {
  const { clients, load } = model;
  const { workspace } = model.costs;
  const words = (): Uint32Array => workspace.words(clients);
  const kept = new Set([...model.keepOpen, NO_SITE]);
  const packing: Packing = {
    ...{ clients, sites: sites.length, site: words(), next: words(), previous: words() },
    ...{ best: words(), moved: words(), hasMoved: words(), paid: workspace.floats(clients) },
    member: workspace.take(Int32Array, sites.length).fill(-1),
    used: workspace.floats(sites.length),
    penalties: workspace.floats(sites.length),
    status: workspace.copy(
      Uint32Array,
      sites.map((site, at) => (kept.has(site) ? KEPT : at < open.length ? OPEN : CLOSED)),
    ),
    openingCosts: workspace.copy(
      Float64Array,
      Array.from(sites, (site) => model.openingCosts[site] ?? 0),
    ),
    totals: workspace.copy(Float64Array, [0, Infinity, 0, 0]),
  };
  const { next, previous, member, used, totals } = packing;
  for (let j = 0; j < clients; j++) {
    let entry = entries[j];
    for (let other = rows.start[j]; from && other < rows.start[j + 1]; other++)
      if (sites[rows.index[other]] === from[j]) entry = other;
    const at = (packing.best[j] = packing.site[j] = rows.index[entry]);
    const after = (member[at] = member[at] < 0 ? j : member[at]);
    const before = after === j ? j : previous[after];
    next[before] = previous[after] = j;
    next[j] = after;
    previous[j] = before;
    used[at] += load[j];
    totals[0] += packing.paid[j] = rows.cost[entry];
  }
  totals[2] = used.filter((amount, at) => amount > capacity[at]).length;
  workspace.charge(30 * clients + 100 * sites.length);
  return packing;
}

/** Adds the loads afresh, since the kernel's running sums may have drifted, and moves each client to a cheaper site that has room. */
function assignmentOf(
  model: Model,
  { start, index, cost }: Pairs,
  sites: Uint32Array,
  capacity: Float64Array,
  best: Uint32Array,
): Assignment | undefined {
  const { load, keepOpen, openingCosts } = model;
  const entries = best.map((at, j) => index.indexOf(at, start[j]));
  const used = new Float64Array(sites.length);
  best.forEach((at, j) => (used[at] += load[j]));
  if (used.some((amount, at) => amount > capacity[at] * (1 + 10 * ROUNDING))) return undefined;
  const inUse = new Set([
    ...best,
    sites.indexOf(NO_SITE),
    ...keepOpen.map((site) => sites.indexOf(site)),
  ]);
  for (let moved = true; moved; model.costs.workspace.charge(3 * index.length + 30 * best.length)) {
    moved = false;
    for (let j = 0; j < best.length; j++) {
      for (let entry = start[j]; entry < start[j + 1]; entry++) {
        const to = index[entry];
        if (cost[entry] >= cost[entries[j]] || used[to] + load[j] > capacity[to] || !inUse.has(to))
          continue;
        used[index[entries[j]]] -= load[j];
        used[to] += load[j];
        entries[j] = entry;
        moved = true;
      }
    }
  }
  const site = entries.map((entry) => sites[index[entry]]);
  const serving = new Set([...keepOpen, ...site]);
  serving.delete(NO_SITE);
  const open = cheapestSites({ ...model, k: model.k ?? 0 }, serving).sort();
  return { open, site, cost: sumAt(cost, entries) + sumAt(openingCosts, open), shares: new Map() };
}
