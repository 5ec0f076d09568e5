// Times as the command writes them.

/**
 * In UTC, with 3 or 6 decimals. It rounds up, so that a change just after a sample is never written
 * with that sample's time.
 */
export function formatDate(seconds: number, decimals: 3 | 6): string {
  const whole = Math.floor(seconds);
  const scale = 10 ** decimals;
  const nearest = Number(seconds.toFixed(decimals));
  const units = Math.round((nearest - whole) * scale) + (nearest < seconds ? 1 : 0);
  const start = new Date(1000 * (whole + Math.floor(units / scale))).toISOString().slice(0, -4);
  return `${start}${String(units % scale).padStart(decimals, '0')}Z`;
}

/** Whether three decimals are too few for a time or a step. */
export function needsMicroseconds(seconds: number): boolean {
  return Number(seconds.toFixed(3)) !== seconds;
}
