// What capacities, and clients who go without a site, add to the report.
import { UNSERVED, type Flow, type OpenSite } from '@facloc/facility';
import type { Place } from '../output/report.js';
import { count, percent, readable } from '../output/terminal.js';
import type { SitingFlags } from './flags.js';
import { capacities, type Problem } from './problem.js';

/** Shares that add up to within this of 1 are the whole. */
const ROUNDING = 1e-9;

/** The further fields of each open site. */
export function limitProperties(
  { candidates }: Problem,
  sites: readonly OpenSite[],
  flags: SitingFlags,
): Place['properties'][] {
  const holds = capacities(candidates, flags);
  return sites.map(({ index, demand, load }) => ({
    ...(holds && {
      capacity: holds[index] < Infinity ? holds[index] : null,
      utilization: holds[index] > 0 && holds[index] < Infinity ? load / holds[index] : null,
    }),
    ...(flags.load !== undefined && { weight: demand }),
  }));
}

/** A client in the JSON: its index, and its line or, if it has no row of its own, its name. */
export function clientEntry(
  { clients: { dataset, names } }: Problem,
  client: number,
): Record<string, unknown> {
  return dataset ? { client, line: dataset.lines[client] } : { client, name: names?.[client] };
}

/** The fields of the JSON for clients whose site need not be their nearest. */
export function assignmentFields(
  problem: Problem,
  assignment: Uint32Array,
  flows: readonly Flow[] | undefined,
): Record<string, unknown> {
  return {
    assignment: Array.from(assignment, (site) => (site === UNSERVED ? null : site)),
    flows: flows?.map(({ client, site, share }) => ({
      ...clientEntry(problem, client),
      site,
      share,
    })),
  };
}

/** The clients that are not served, or only in part. */
export function notFullyServed(assignment: Uint32Array, flows?: readonly Flow[]): number[] {
  if (!flows) return [...assignment.keys()].filter((client) => assignment[client] === UNSERVED);
  const served = new Float64Array(assignment.length);
  for (const { client, share } of flows) served[client] += share;
  return [...served.keys()].filter((client) => served[client] < 1 - ROUNDING);
}

/** A line of the summary, if there are capacities. */
export function capacitySummary(
  { candidates }: Problem,
  { sites, flows }: { sites: readonly OpenSite[]; flows?: readonly Flow[] },
  flags: SitingFlags,
): string[] {
  const holds = capacities(candidates, flags);
  if (!holds) return [];
  const load = sites.reduce((sum, site) => sum + site.load, 0);
  const total = sites.reduce((sum, { index }) => sum + holds[index], 0);
  const full = sites.filter((site) => site.load >= holds[site.index] * (1 - ROUNDING));
  const shared = flows?.filter(({ client }, i) => client === flows[i - 1]?.client);
  return [
    `load ${readable(load)}` +
      (total > 0 && total < Infinity
        ? ` of capacity ${readable(total)} (${percent(load / total)})`
        : '') +
      `, ${count(full.length, 'site')} full` +
      (shared
        ? `, ${count(new Set(shared.map(({ client }) => client)).size, 'client')} split`
        : ''),
  ];
}
