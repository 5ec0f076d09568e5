import { parseNumber, type DecimalMark } from './cells.js';

/**
 * How a column writes numbers. Where the first rows do not show it, it is `assumed` to use points,
 * unless there is a sign that 1.234 may be over a thousand: then it is `unknown`.
 */
export type NumberStyle = DecimalMark | 'assumed' | 'unknown';

/** The style of each numeric column: by its own cells, or failing that by the other columns'. */
export function detectStyles(
  rows: readonly string[][],
  numeric: readonly boolean[],
  delimiter: string,
): NumberStyle[] {
  const own = numeric.map((isNumeric, column) => (isNumeric ? markOf(rows, column) : undefined));
  const [first, second] = new Set(own.filter((mark) => mark !== undefined));
  const shared = second === undefined ? first : undefined;
  return own.map(
    (mark, column) =>
      mark ?? shared ?? (mayGroupWithPoints(rows, column, delimiter) ? 'unknown' : 'assumed'),
  );
}

/** The value of a cell: NaN if it is no number, undefined if that hangs on the decimal mark. */
export function readNumber(cell: string, style: NumberStyle): number | undefined {
  if (style === '.' || style === ',') return parseNumber(cell, style);
  const withPoint = parseNumber(cell, '.');
  const withComma = parseNumber(cell, ',');
  if (Number.isNaN(withComma) || withPoint === withComma) return withPoint;
  if (style === 'assumed') return cell.includes(',') ? undefined : withPoint;
  return Number.isNaN(withPoint) ? withComma : undefined;
}

/** Semicolons come from locales that write so. Their other exports mix 1.200 with a bare 987. */
function mayGroupWithPoints(rows: readonly string[][], column: number, delimiter: string): boolean {
  if (delimiter === ';') return true;
  if (delimiter === ',' || delimiter === ' ') return false;
  const has = (pattern: RegExp): boolean => rows.some((cells) => pattern.test(cells[column] ?? ''));
  return has(/^-?\d+\.\d{3}$/) && has(/^-?\d{1,3}$/);
}

function markOf(rows: readonly string[][], column: number): DecimalMark | undefined {
  let points = 0;
  let commas = 0;
  for (const cells of rows) {
    const cell = cells[column] ?? '';
    if (!/[.,]/.test(cell)) continue;
    const withPoint = !Number.isNaN(parseNumber(cell, '.'));
    const withComma = !Number.isNaN(parseNumber(cell, ','));
    if (withPoint && !withComma) points++;
    if (withComma && !withPoint) commas++;
    if (points + commas === 25) break;
  }
  if (points + commas === 0) return undefined;
  return points >= commas ? '.' : ',';
}
