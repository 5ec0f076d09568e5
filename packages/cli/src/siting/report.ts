// What a plan means for each site, and in words.
import type { Flow, LocateStop, OpenSite } from '@facloc/facility';
import { ownColumns } from '../input/own-columns.js';
import type { Place, Report } from '../output/report.js';
import { count, percentAtLeast, readable } from '../output/terminal.js';
import type { SitingFlags } from './flags.js';
import { limitProperties } from './limits-report.js';
import { keepsOwnColumns, type Problem } from './problem.js';

/** What every model's result has. */
export interface Plan {
  open: Uint32Array;
  sites: OpenSite[];
  gap: number;
  stop: LocateStop;
  backend: string;
  flows?: Flow[];
}

/** What a command adds to the report. */
interface Findings {
  summary: string[];
  result: Record<string, unknown>;
  /** Whether each site shows the distance to its furthest client. */
  furthest: boolean;
}

/** Stands in when no site is open, so that a table of none still has its columns. */
const IDLE: OpenSite = {
  index: 0,
  clients: 0,
  demand: 0,
  load: 0,
  meanDistance: 0,
  maxDistance: 0,
};

export async function reportSites(
  problem: Problem,
  plan: Plan,
  flags: SitingFlags,
  { summary, result, furthest }: Findings,
): Promise<Report> {
  const { input, candidates } = problem;
  const { gap, stop, backend } = plan;
  const open = [...plan.open];
  const described = describeSites(problem, open.length > 0 ? plan.sites : [IDLE], flags, furthest);
  if (candidates.dataset && keepsOwnColumns(flags)) {
    const rows = await ownColumns(
      candidates.dataset,
      described.map(({ label }) => candidates.rowOf(label)),
    );
    described.forEach((place, i) => (place.row = rows[i]));
  }
  const places = described.slice(0, open.length);
  const sites = places.map(({ label, coordinates, properties, row }) => ({
    site: label,
    ...properties,
    coordinates: candidates.points && coordinates,
    row: row && Object.fromEntries(row),
  }));
  return {
    ...{ input, noun: 'site', summary, places, template: described[0], sizeProperty: 'load' },
    result: { open, ...result, gap, stop, backend, sites, ...problemFields(problem) },
  };
}

/** What the JSON says of the input, beyond what that of every command does. */
export function problemFields({ candidates, roads, measure }: Problem): Record<string, unknown> {
  return {
    candidates: candidates.size,
    unit: measure.unit,
    ...(roads && { metric: 'network', network: roads.facts }),
  };
}

function describeSites(
  problem: Problem,
  sites: readonly OpenSite[],
  flags: SitingFlags,
  furthest: boolean,
): Place[] {
  const { points, names, nodes, columns, dataset, rowOf } = problem.candidates;
  const limits = limitProperties(problem, sites, flags);
  return sites.map(({ index: site, clients, demand, load, meanDistance, maxDistance }, i) => ({
    label: site,
    coordinates: points
      ? [...points.data.subarray(site * points.dims, (site + 1) * points.dims)]
      : [],
    properties: {
      ...(names && { name: names[site] }),
      ...(nodes && { node: nodes[site] }),
      ...(columns && { column: columns[site] }),
      ...(dataset && { line: dataset.lines[rowOf(site)] }),
      clients,
      load,
      ...limits[i],
      ...(furthest && { maxDistance: clients > 0 ? maxDistance : null }),
      meanDistance: demand > 0 ? meanDistance : null,
    },
  }));
}

/** The first line of a summary. `sites` is such as "3 sites". */
export function headline({ clients, candidates }: Problem, sites: string, how: string): string {
  const among = candidates.atClients ? '' : `, of ${count(candidates.size, 'candidate')}`;
  return `${sites} for ${count(clients.size, 'client')}${among} (${how})`;
}

/** Such as "lower bound 7, proven gap 1%: no plan can save more than that". */
export function proof(bound: string, gap: number, verb = 'save'): string {
  // The bound keeps a margin for rounding, so it never quite meets the cost.
  const verdict = gap > 1e-10 ? `no plan can ${verb} more than that` : 'this plan is optimal';
  return `${bound}, proven gap ${percentAtLeast(gap)}: ${verdict}`;
}

export function whyStopped(stop: LocateStop, flags: SitingFlags): string {
  return {
    gap: `stopped because the gap is within ${flags.gap === undefined ? 'the target' : `${readable(100 * flags.gap)}%`}`,
    'no-improvement': 'stopped because further search found nothing better',
    'effort-limit': 'stopped at the limit of its effort; with --time-limit it may narrow the gap',
    'time-limit': 'stopped at the time limit; more time may narrow the gap',
    cancelled: 'stopped on request',
    complete: 'finished without a search; --method local-search may find a cheaper plan',
  }[stop];
}
