// The sites or centres: a marker for each, and names for the largest where there is room.
import type { Place, Report } from '../output/report.js';
import { clip, printable, readable } from '../output/terminal.js';
import { PALETTE } from './colors.js';
import type { Frame } from './frame.js';
import type { Flat } from './projection.js';
import { element, pixel, text, title } from './svg.js';

export const MAX_MARKERS = 2000;
const MAX_NAMES = 40;
const MAX_NAME_LENGTH = 24;
const FONT_SIZE = 11.5;
/** How far the ring that shows a site's utilization reaches beyond its marker. */
const RING = 4.5;
const INK = '#1f2937';

interface Marker {
  place: Place;
  x: number;
  y: number;
  radius: number;
}

type Box = [left: number, top: number, right: number, bottom: number];

/** `order` lists the places from the largest down. Positions are pixels. */
export function drawPlaces(
  { places, noun, sizeProperty }: Report,
  at: Flat,
  order: readonly number[],
  colors: Uint8Array,
  frame: Frame,
): string {
  const shown = order.slice(0, MAX_MARKERS);
  const sizeOf = (index: number): number => Number(places[index].properties[sizeProperty]);
  const largest = Math.min(11, Math.max(4, 60 / Math.sqrt(shown.length)));
  const markers = shown.map((index) => ({
    place: places[index],
    x: at.x[index],
    y: at.y[index],
    radius: largest * (0.3 + 0.7 * Math.sqrt(sizeOf(index) / sizeOf(shown[0]) || 0)),
  }));
  const circles = markers.map(({ place, x, y, radius }, rank) =>
    element(
      'circle',
      { cx: x, cy: y, r: radius, fill: PALETTE[colors[shown[rank]]] },
      title(describe(place, noun)),
    ),
  );
  const outline = { stroke: INK, 'stroke-width': Math.min(1.4, largest / 5) };
  return (
    markers.map(drawRing).join('') +
    element('g', { class: 'places', ...outline }, ...circles) +
    drawNames(markers, frame)
  );
}

/** A ring that is dark, clockwise from the top, for the share of the capacity that is used. */
function drawRing({ place, x, y, radius }: Marker): string {
  const { utilization } = place.properties;
  if (typeof utilization !== 'number') return '';
  const r = pixel(radius + RING - 1.25);
  const d = `M${pixel(x)} ${pixel(y - r)}a${r} ${r} 0 0 1 0 ${2 * r}a${r} ${r} 0 0 1 0 ${-2 * r}`;
  const used = { pathLength: 100, 'stroke-dasharray': `${pixel(100 * utilization)} 100` };
  return element(
    'g',
    { class: 'ring', fill: 'none', 'stroke-width': 2.5 },
    element('path', { d, stroke: '#d1d5db' }),
    element('path', { d, stroke: INK, ...used }),
  );
}

/** Small crosses. */
export function drawUnused({ x, y }: Flat): string {
  const crosses = Array.from(
    x,
    (_, i) => `M${pixel(x[i] - 2.5)} ${pixel(y[i] - 2.5)}l5 5m0-5l-5 5`,
  );
  return x.length === 0
    ? ''
    : element('path', { class: 'unused', stroke: '#4b5563', d: crosses.join('') });
}

function describe({ label, properties: { name, ...rest } }: Place, noun: string): string {
  const facts = Object.entries(rest).flatMap(([key, value]) =>
    typeof value === 'number' ? [`${key} ${readable(value)}`] : [],
  );
  return `${name ? clip(String(name), 2 * MAX_NAME_LENGTH) : `${noun} ${label}`}: ${facts.join(', ')}`;
}

function drawNames(markers: readonly Marker[], { width, height }: Frame): string {
  const named = markers.slice(0, MAX_NAMES).map((marker) => ({
    ...marker,
    radius: marker.radius + (marker.place.properties.capacity ? RING : 0),
  }));
  const taken = named.map(({ x, y, radius: r }): Box => [x - r, y - r, x + r, y + r]);
  const isFree = ([left, top, right, bottom]: Box): boolean =>
    left >= 0 &&
    top >= 0 &&
    right <= width &&
    bottom <= height &&
    taken.every((box) => left > box[2] || right < box[0] || top > box[3] || bottom < box[1]);

  const names = named.flatMap(({ place, x, y, radius }) => {
    // Numbers help to find a few places in the table; many would only be clutter.
    const fallback = markers.length <= MAX_NAMES ? place.label : '';
    const { load, capacity } = place.properties;
    let name = clip(printable(String(place.properties.name ?? fallback)), MAX_NAME_LENGTH);
    if (name && typeof capacity === 'number')
      name += `: ${readable(Number(load))} / ${readable(capacity)}`;
    const [w, h] = [textWidth(name) / 2, FONT_SIZE / 2 + 1];
    const [dx, dy] = [radius + 3 + w, radius + 2 + h];
    const box = [
      [x + dx, y],
      [x - dx, y],
      [x, y - dy],
      [x, y + dy],
    ]
      .map(([cx, cy]): Box => [cx - w, cy - h, cx + w, cy + h])
      .find(isFree);
    if (!box || name === '') return [];
    taken.push(box);
    return [text(name, { x: box[0] + w, y: box[3] - 2.5 })];
  });
  const font = { 'font-size': FONT_SIZE, 'font-weight': 600, 'text-anchor': 'middle', fill: INK };
  const halo = {
    stroke: '#fff',
    'stroke-width': 3,
    'stroke-linejoin': 'round',
    'paint-order': 'stroke',
  };
  return element('g', { class: 'names', ...font, ...halo }, ...names);
}

/** An estimate, as the viewer chooses the font. East Asian letters are square. */
function textWidth(name: string): number {
  return [...name].reduce((sum, letter) => sum + (letter < '\u2e80' ? 0.68 : 1) * FONT_SIZE, 0);
}
