/** A number for a message, without the last digits that rounding leaves. */
export function plain(value: number): number {
  return Number(value.toPrecision(12));
}
