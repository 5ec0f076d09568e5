import { coordinateNames, type Cell, type Report } from './report.js';
import { clip, count, percent, percentAtLeast, printable, readable } from './terminal.js';

const MAX_ROWS = 20;
const ROWS_WHEN_CUT = 10;
const MAX_COORDINATES = 6;
const MAX_TEXT = 32;
const SHARES = new Map([
  ['utilization', percent],
  ['gap', percentAtLeast],
]);

/** The result for a person at a terminal: a summary, and as much as fits one screen. */
export function shortTable({ input, noun, summary, places, sizeProperty, series }: Report): string {
  if (places.length === 0) return [...summary, ''].join('\n');
  const size = (index: number): number => Number(places[index].properties[sizeProperty]);
  const cut = !series && places.length > MAX_ROWS;
  const shown = cut
    ? [...places.keys()]
        .sort((a, b) => size(b) - size(a))
        .slice(0, ROWS_WHEN_CUT)
        .map((index) => places[index])
    : places;
  const names = series ? [] : coordinateNames(input);
  const keys = Object.keys(places[0]?.properties ?? {});
  const lines = align(
    [noun, ...keys, ...names.slice(0, MAX_COORDINATES)],
    shown.map(({ label, properties, coordinates }) => [
      label,
      ...Object.values(properties),
      ...coordinates.slice(0, MAX_COORDINATES),
    ]),
    (name, column) => column === 0 || name === 'line' || name === 'column',
    (name) => (keys.includes(name) ? SHARES.get(name) : undefined),
  );
  const omitted = [
    ...(cut ? [count(places.length - shown.length, `smaller ${noun}`)] : []),
    ...(names.length > MAX_COORDINATES
      ? [count(names.length - MAX_COORDINATES, 'more column')]
      : []),
  ];
  if (omitted.length > 0) lines.push(`… and ${omitted.join(' and ')}: --out or --json gives all`);
  return [...summary, '', ...lines, ''].join('\n');
}

function align(
  heads: readonly string[],
  rows: readonly Cell[][],
  isIndex: (head: string, column: number) => boolean,
  asShare: (head: string) => typeof percent | undefined,
): string[] {
  const columns = heads.map((head, column) => {
    const cells = [head, ...rows.map((row) => row[column])].map((cell) => {
      if (cell === null) return '-';
      if (typeof cell === 'string') return clip(printable(cell), MAX_TEXT);
      return isIndex(head, column) ? String(cell) : (asShare(head) ?? readable)(cell);
    });
    const width = Math.max(...cells.map((cell) => cell.length));
    const isText = typeof rows[0]?.[column] === 'string';
    return cells.map((cell) => (isText ? cell.padEnd(width) : cell.padStart(width)));
  });
  return columns[0].map((_, row) => columns.map((cells) => cells[row]).join('  '));
}
