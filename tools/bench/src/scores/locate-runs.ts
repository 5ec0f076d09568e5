import { createHash } from 'node:crypto';
import type { LocateOptions } from '@facloc/facility';
import { SITING_INPUTS, type SitingInput } from '../data/siting.js';
import { isolate, type Isolated } from '../harness/isolate.js';
import { timed } from '../harness/measure.js';

export interface LocateRun {
  sites: number;
  cost: number;
  gap: number;
  seconds: number;
  /** Equal for equal plans and bounds. */
  digest: string;
}

/** Calls `locate` once for each of the settings, one after the other in a new process. */
export function runLocate(
  input: SitingInput,
  settings: LocateOptions[],
  library = '@facloc/facility',
): Isolated<LocateRun[]> {
  return isolate(import.meta.url, runHere, input, settings, library);
}

export async function runHere(
  input: SitingInput,
  settings: LocateOptions[],
  library: string,
): Promise<LocateRun[]> {
  const { locate } = (await import(library)) as typeof import('@facloc/facility');
  const { points, ...given } = SITING_INPUTS[input]();
  return settings.map((options) => {
    const { value, seconds } = timed(() => locate(points, { ...given, ...options }));
    const digest = createHash('sha256')
      .update(value.assignment)
      .update(`${value.lowerBound}`)
      .digest('hex');
    return { sites: value.open.length, cost: value.cost, gap: value.gap, seconds, digest };
  });
}

export function describeCase(input: SitingInput, options: LocateOptions): string {
  const settings = Object.entries(options).map(
    ([key, value]) => `${key} ${Number(value).toLocaleString('en-US')}`,
  );
  return [input, ...settings].join(', ');
}
