// What capacities, a reach and unserved clients add to the report.
import { UNSERVED, type LocateResult, type OpenSite } from '@facloc/facility';
import type { Place } from '../../output/report.js';
import { count, percent, readable } from '../../output/terminal.js';
import type { LocateFlags } from './flags.js';
import { capacities, type Problem } from './problem.js';

/** Shares that add up to within this of 1 are the whole. */
const ROUNDING = 1e-9;

/** The further fields of each open site. */
export function limitProperties(
  { candidates }: Problem,
  sites: readonly OpenSite[],
  flags: LocateFlags,
): Place['properties'][] {
  const holds = capacities(candidates, flags);
  return sites.map(({ index, clients, demand, load, maxDistance }) => ({
    ...(holds && {
      capacity: holds[index] < Infinity ? holds[index] : null,
      utilization: holds[index] > 0 && holds[index] < Infinity ? load / holds[index] : null,
    }),
    ...(flags.load !== undefined && { weight: demand }),
    ...(flags.maxDistance && { maxDistance: clients > 0 ? maxDistance : null }),
  }));
}

/** The further fields of the JSON. A client's site need not be its nearest, so they include it. */
export function limitResult(
  { clients: { lines } }: Problem,
  { assignment, unserved, unservedCost, flows }: LocateResult,
): Record<string, unknown> {
  return {
    unservedCost,
    unserved: Array.from(unserved, (client) => ({ client, line: lines[client] })),
    assignment: Array.from(assignment, (site) => (site === UNSERVED ? null : site)),
    flows: flows?.map(({ client, site, share }) => ({ client, line: lines[client], site, share })),
  };
}

/** The clients that are not served, or only in part. */
export function notFullyServed({ assignment, unserved, flows }: LocateResult): number[] {
  if (!flows) return [...unserved];
  const served = new Float64Array(assignment.length);
  for (const { client, share } of flows) served[client] += share;
  return [...served.keys()].filter((client) => served[client] < 1 - ROUNDING);
}

/** A line of the summary for each limit that is set. */
export function limitSummary(
  { clients, candidates }: Problem,
  solution: LocateResult,
  flags: LocateFlags,
): string[] {
  const { sites, flows, unserved } = solution;
  const lines: string[] = [];
  const holds = capacities(candidates, flags);
  if (holds) {
    const load = sites.reduce((sum, site) => sum + site.load, 0);
    const total = sites.reduce((sum, { index }) => sum + holds[index], 0);
    const full = sites.filter((site) => site.load >= holds[site.index] * (1 - ROUNDING));
    const shared = flows?.filter(({ client }, i) => client === flows[i - 1]?.client);
    lines.push(
      `load ${readable(load)}` +
        (total > 0 && total < Infinity
          ? ` of capacity ${readable(total)} (${percent(load / total)})`
          : '') +
        `, ${count(full.length, 'site')} full` +
        (shared
          ? `, ${count(new Set(shared.map(({ client }) => client)).size, 'client')} split`
          : ''),
    );
  }
  if (flags.maxDistance) {
    const unit = clients.metric === 'geo' ? ' km' : '';
    const furthest = sites.reduce((most, site) => Math.max(most, site.maxDistance), 0);
    lines.push(
      `longest distance ${readable(furthest)}${unit}, of ${readable(flags.maxDistance.value)}${unit} allowed`,
    );
  }
  if (flags.unservedCost !== undefined) {
    const partly = notFullyServed(solution).length - unserved.length;
    lines.push(
      `${count(unserved.length, 'client')} unserved` +
        (partly > 0 ? `, and ${readable(partly)} served only in part` : ''),
    );
  }
  return lines;
}
