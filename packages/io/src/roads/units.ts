import type { LengthUnit } from './roads.js';

/** How many metres each unit has. */
export const METRES: ReadonlyMap<string, number> = new Map<LengthUnit, number>([
  ['km', 1000],
  ['m', 1],
  ['mi', 1609.344],
  ['ft', 0.3048],
]);
