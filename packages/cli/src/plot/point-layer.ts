// The points, each in the colour of its place. One path for each colour keeps the file small.
import { PALETTE } from './colors.js';
import type { Frame } from './frame.js';
import type { Flat } from './projection.js';
import { element, pixel } from './svg.js';

const MAX_DOTS = 5000;
const MAX_SPOKES = 1500;
/** More would hide the picture under them. */
const MAX_LARGE_SQUARES = 100;
const MAX_RUNS = 30_000;

/** A dot for each point or, for many, for each small cell that holds any. Positions are pixels. */
export function drawPoints(points: Flat, colors: Uint8Array, frame: Frame): string {
  if (colors.length > MAX_DOTS) return drawCells(points, colors, frame, 2);
  const paths = PALETTE.map(() => '');
  colors.forEach((color, i) => (paths[color] += `M${pixel(points.x[i])} ${pixel(points.y[i])}h0`));
  const size = Math.min(8, Math.max(3, 110 / Math.sqrt(colors.length)));
  return strokes(paths, { class: 'points', 'stroke-width': size, opacity: '.85' });
}

/** A hollow square for each point or, for many, for each cell of that size that holds any. */
export function drawUnserved({ x, y }: Flat): string {
  if (x.length === 0) return '';
  const size = x.length > MAX_LARGE_SQUARES ? 5 : 9;
  const corner = (at: number): number =>
    x.length > MAX_DOTS ? size * Math.floor(at / size) : pixel(at - size / 2);
  const squares = new Set(
    Array.from(x, (_, i) => `M${corner(x[i])} ${corner(y[i])}h${size}v${size}h-${size}z`),
  );
  const d = [...squares].join('');
  return element('path', { class: 'unserved', fill: 'none', stroke: '#111827', d });
}

/** A line from each point to its place, while that is legible, and no wider than `maxWidth`. */
export function drawSpokes(
  points: Flat,
  colors: Uint8Array,
  places: Flat,
  placeOf: Uint32Array,
  maxWidth: number,
): string {
  if (colors.length > MAX_SPOKES) return '';
  const paths = PALETTE.map(() => '');
  placeOf.forEach((place, i) => {
    if (Math.abs(points.x[i] - places.x[place]) > maxWidth) return;
    const ends = [points.x[i], points.y[i], places.x[place], places.y[place]];
    paths[colors[i]] += `M${ends.map(pixel).join(' ')}`;
  });
  return strokes(paths, { class: 'spokes', opacity: '.35' });
}

/** Cells of one colour that follow each other in a row are one stroke. */
function drawCells(points: Flat, colors: Uint8Array, frame: Frame, size: number): string {
  const columns = Math.ceil(frame.width / size) + 1;
  const cells = new Int8Array(columns * (Math.ceil(frame.height / size) + 1)).fill(-1);
  // A running vote, which a colour wins if it has the majority of a cell.
  const lead = new Uint32Array(cells.length);
  colors.forEach((color, i) => {
    const cell = Math.round(points.y[i] / size) * columns + Math.round(points.x[i] / size);
    if (lead[cell] === 0) cells[cell] = color;
    lead[cell] += cells[cell] === color ? 1 : -1;
  });

  const paths = PALETTE.map(() => 'M0 0');
  const pens = PALETTE.map(() => [0, 0]);
  let runs = 0;
  for (let cell = 0; cell < cells.length; cell++) {
    const color = cells[cell];
    if (color < 0) continue;
    if (++runs > MAX_RUNS) return drawCells(points, colors, frame, size + 1);
    const [x, y] = [cell % columns, Math.floor(cell / columns)];
    let length = 0;
    for (; x + length + 1 < columns && cells[cell + 1] === color; cell++) length++;
    paths[color] += `m${x - pens[color][0]} ${y - pens[color][1]}h${length}`;
    pens[color] = [x + length, y];
  }
  const attributes = { class: 'points', transform: `scale(${size})`, 'stroke-width': 1.2 };
  return strokes(paths, { ...attributes, opacity: '.75' });
}

function strokes(paths: readonly string[], attributes: Record<string, string | number>): string {
  return element(
    'g',
    { ...attributes, fill: 'none', 'stroke-linecap': 'round' },
    ...paths.map((d, color) => (d ? element('path', { stroke: PALETTE[color], d }) : '')),
  );
}
