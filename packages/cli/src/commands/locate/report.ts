// What a plan means for each site, and in words.
import type { LocateResult, OpenSite } from '@facloc/facility';
import { ownColumns } from '../../input/own-columns.js';
import { costUnit, type Place, type Report } from '../../output/report.js';
import { count, readable } from '../../output/terminal.js';
import { hasLimits, type LocateFlags } from './flags.js';
import { limitProperties, limitResult, limitSummary } from './limits-report.js';
import { keepsOwnColumns, type Problem } from './problem.js';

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
  solution: LocateResult,
  flags: LocateFlags,
): Promise<Report> {
  const { clients, candidates } = problem;
  const { cost, openingCost, connectionCost, lowerBound, gap, stop, rounds, messageBits, backend } =
    solution;
  const open = [...solution.open];
  const described = describeSites(problem, open.length > 0 ? solution.sites : [IDLE], flags);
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
    input: flags.matrix ? { ...clients, metric: 'matrix' } : clients,
    noun: 'site',
    summary: summarize(problem, solution, flags),
    places,
    template: described[0],
    sizeProperty: 'load',
    result: {
      ...{ open, cost, openingCost, connectionCost, lowerBound, gap, stop, rounds, messageBits },
      ...{ method: flags.method, backend, sites, candidates: candidates.size },
      ...(hasLimits(flags) && limitResult(problem, solution)),
    },
  };
}

function describeSites(problem: Problem, sites: readonly OpenSite[], flags: LocateFlags): Place[] {
  const { points, names, columns, dataset, rowOf } = problem.candidates;
  const limits = limitProperties(problem, sites, flags);
  return sites.map(({ index: site, clients, demand, load, meanDistance }, i) => ({
    label: site,
    coordinates: points
      ? [...points.data.subarray(site * points.dims, (site + 1) * points.dims)]
      : [],
    properties: {
      ...(names && { name: names[site] }),
      ...(columns && { column: columns[site] }),
      ...(dataset && { line: dataset.lines[rowOf(site)] }),
      clients,
      load,
      ...limits[i],
      meanDistance: demand > 0 ? meanDistance : null,
    },
  }));
}

function summarize(problem: Problem, solution: LocateResult, flags: LocateFlags): string[] {
  const { clients, candidates } = problem;
  const { open, cost, openingCost, connectionCost, unservedCost, lowerBound, gap, backend } =
    solution;
  const { exponent = 1 } = flags;
  const unit =
    costUnit(flags.matrix ? 'matrix' : clients.metric, flags.weight) +
    (exponent === 1 ? '' : `^${exponent}`);
  const among = candidates.dataset === clients ? '' : `, of ${count(candidates.size, 'candidate')}`;
  return [
    `${count(open.length, 'site')} for ${count(clients.size, 'client')}${among} ` +
      `(${flags.method}, ${backend} backend)`,
    ...limitSummary(problem, solution, flags),
    `cost ${readable(cost)} = opening ${readable(openingCost)} + ` +
      `connection ${readable(connectionCost)}` +
      `${unservedCost === undefined ? '' : ` + unserved ${readable(unservedCost)}`} (${unit})`,
    `lower bound ${readable(lowerBound)}, proven gap ${percentAtLeast(gap)}: ` +
      // The bound keeps a margin for rounding, so it never quite meets the cost.
      (gap > 1e-10 ? 'no plan can save more than that' : 'this plan is optimal'),
    whyStopped(solution, flags),
  ];
}

function whyStopped({ stop, rounds, messageBits }: LocateResult, flags: LocateFlags): string {
  if (rounds !== undefined && messageBits !== undefined) {
    return `finished in ${count(rounds, 'round')}, with messages of at most ${count(messageBits, 'bit')}`;
  }
  return {
    gap: `stopped because the gap is within ${flags.gap === undefined ? 'the target' : `${readable(100 * flags.gap)}%`}`,
    'no-improvement': 'stopped because further search found nothing better',
    'effort-limit': 'stopped at the limit of its effort; with --time-limit it may narrow the gap',
    'time-limit': 'stopped at the time limit; more time may narrow the gap',
    cancelled: 'stopped on request',
    complete: 'finished without a search; --method local-search may find a cheaper plan',
  }[stop];
}

/** Rounded up, so that it claims no more than was proven. */
function percentAtLeast(share: number): string {
  if (share > 0 && share < 1e-6) return 'under 0.0001%';
  const scale = share < 1e-4 ? 1e4 : 100;
  return `${Math.ceil(Number((100 * share * scale).toPrecision(12))) / scale}%`;
}
