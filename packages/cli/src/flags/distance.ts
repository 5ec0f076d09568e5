// A distance from the command line, in the unit of the data.
import { UsageError } from '../failure.js';
import type { Report } from '../output/report.js';
import type { Distance } from './values.js';

/** In km for latitude and longitude. Other data has no known unit, so it takes only a bare number. */
export function distanceFor(
  metric: Report['input']['metric'],
  flag: string,
  { value, hasUnit }: Distance,
): number {
  if (!hasUnit || metric === 'geo') return value;
  throw new UsageError(
    `${flag} takes a unit only for latitude and longitude; give a bare number in the unit of the ` +
      (metric === 'matrix' ? 'matrix' : 'coordinates, or name a position with --lat and --lon'),
  );
}
