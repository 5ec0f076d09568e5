/** The `gap` of a result: the share of `high` by which `low` falls short of it. */
export function gapBetween(low: number, high: number): number {
  return high > 0 ? 1 - low / high : 0;
}
