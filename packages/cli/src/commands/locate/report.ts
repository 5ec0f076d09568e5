// The costs of a plan, in words and as fields.
import type { LocateResult } from '@facloc/facility';
import { withUnit } from '../../flags/distance.js';
import type { Report } from '../../output/report.js';
import { count, readable } from '../../output/terminal.js';
import {
  assignmentFields,
  capacitySummary,
  clientEntry,
  notFullyServed,
} from '../../siting/limits-report.js';
import type { Problem } from '../../siting/problem.js';
import { headline, proof, reportSites, whyStopped } from '../../siting/report.js';
import { hasLimits, type LocateFlags } from './flags.js';

/** `reach` is --max-distance in the unit of the data. */
export function reportPlan(
  problem: Problem,
  plan: LocateResult,
  reach: number | undefined,
  flags: LocateFlags,
): Promise<Report> {
  const { open, cost, openingCost, connectionCost, unservedCost, lowerBound, rounds, messageBits } =
    plan;
  const summary = [
    headline(problem, count(open.length, 'site'), `${flags.method}, ${plan.backend} backend`),
    ...capacitySummary(problem, plan, flags),
    ...limitSummary(problem, plan, reach, flags),
    `cost ${readable(cost)} = opening ${readable(openingCost)} + ` +
      `connection ${readable(connectionCost)}` +
      `${unservedCost === undefined ? '' : ` + unserved ${readable(unservedCost)}`} (${unitOfCost(problem, flags)})`,
    proof(`lower bound ${readable(lowerBound)}`, plan.gap),
    rounds !== undefined && messageBits !== undefined
      ? `finished in ${count(rounds, 'round')}, with messages of at most ${count(messageBits, 'bit')}`
      : whyStopped(plan.stop, flags),
  ];
  const result = {
    ...{ cost, openingCost, connectionCost, lowerBound, rounds, messageBits, method: flags.method },
    ...(hasLimits(flags) && {
      unservedCost,
      unserved: Array.from(plan.unserved, (client) => clientEntry(problem, client)),
      ...assignmentFields(problem, plan.assignment, plan.flows),
    }),
  };
  return reportSites(problem, plan, flags, { summary, result, furthest: reach !== undefined });
}

/** Such as "weight × km". */
export function unitOfCost(
  { measure: { unit, noun } }: Problem,
  { weight, exponent = 1 }: LocateFlags,
): string {
  return `${weight === undefined ? '' : 'weight × '}${unit ?? noun}${exponent === 1 ? '' : `^${exponent}`}`;
}

function limitSummary(
  { measure }: Problem,
  { sites, unserved, assignment, flows }: LocateResult,
  reach: number | undefined,
  flags: LocateFlags,
): string[] {
  const lines: string[] = [];
  if (reach !== undefined) {
    const furthest = sites.reduce((most, site) => Math.max(most, site.maxDistance), 0);
    lines.push(
      `longest distance ${withUnit(furthest, measure)}, of ${withUnit(reach, measure)} allowed`,
    );
  }
  if (flags.unservedCost !== undefined) {
    const partly = notFullyServed(assignment, flows).length - unserved.length;
    lines.push(
      `${count(unserved.length, 'client')} unserved` +
        (partly > 0 ? `, and ${readable(partly)} served only in part` : ''),
    );
  }
  return lines;
}
