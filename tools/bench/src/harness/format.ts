type Cell = string | number;

/** A Markdown table. */
export function table(heads: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return [heads, heads.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** Three significant digits, with thousands marked. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${figure(seconds * 1000)} ms` : `${figure(seconds)} s`;
}

/** The least and the greatest of some values, or one if they read the same. */
export function span(values: readonly number[], format: (value: number) => string): string {
  return [
    ...new Set([Math.min(...values), Math.max(...values)].map((value) => format(value))),
  ].join(' to ');
}

export function scientific(value: number, digits = 3): string {
  return value.toExponential(digits).replace('e+', 'e');
}

export function percent(share: number, digits = 2): string {
  return `${(100 * share).toFixed(digits).replace(/^-(?=[0.]+$)/, '')}%`;
}

/** How far `value` is above `reference`: a signed percentage, or a factor if it is far off. */
export function excess(value: number, reference: number): string {
  if (value > 2 * reference) return `${figure(value / reference)}×`;
  const text = percent(value / reference - 1);
  return text.startsWith('-') ? text : `+${text}`;
}
