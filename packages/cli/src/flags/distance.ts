// A distance from the command line, in the unit of the data.
import { METRES, type LengthUnit } from '@facloc/io/internal';
import { UsageError } from '../failure.js';
import { readable } from '../output/terminal.js';
import type { Distance } from './values.js';

/** What distances are counted in. */
export interface Measure {
  /** Absent if it is not known, or not a length. */
  unit?: LengthUnit;
  /** What to call a distance without a unit, such as "matrix entry". */
  noun: string;
  /** What to do in place of giving a unit that the data does not have. */
  advice: string;
  /** Whether the places are latitudes and longitudes, for which a bare number is otherwise in km. */
  geo?: boolean;
}

export function distanceFor(
  { unit, advice, geo }: Measure,
  flag: string,
  { value, hasUnit }: Distance,
): number {
  if (!hasUnit && geo && unit !== undefined && unit !== 'km' && value > 0) {
    throw new UsageError(`${flag} needs a unit here: write ${value}${unit} or ${value}km`);
  }
  if (!hasUnit || unit === 'km') return value;
  if (unit === undefined) throw new UsageError(`${flag} takes a unit only ${advice}`);
  // Rounding takes off the noise of the conversion, so that a client at exactly this distance is within it.
  return Number(((1000 * value) / (METRES.get(unit) ?? NaN)).toPrecision(15));
}

/** Such as "800 m", or "8" where there is no unit. */
export function withUnit(value: number, { unit }: Pick<Measure, 'unit'>): string {
  return unit === undefined ? readable(value) : `${readable(value)} ${unit}`;
}
