// The roads under a picture of places.
import { position, type Frame } from './frame.js';
import { eastOf } from './projection.js';
import { element } from './svg.js';

/** At about 10 bytes each, this bounds the size of the file. */
const MAX_SEGMENTS = 60_000;

/** Each line is x, y, x, y and so on. Vertices go to a grid of `cell` pixels, which grows until they are few enough. */
export function drawRoads(
  lines: readonly Float64Array[],
  frame: Frame,
  map: boolean,
  cell = 0.5,
): string {
  const [width, height] = [frame.width / cell, frame.height / cell];
  const west = (frame.x.from + frame.x.to) / 2 - 180;
  const halfTurn = map ? (180 * width) / (frame.x.to - frame.x.from) : Infinity;
  const drawn = new Set<string>();
  let [d, pen] = ['', ''];
  for (const line of lines) {
    let [x0, y0] = [NaN, NaN];
    for (let at = 0; at < line.length; at += 2) {
      const x = Math.round(position(frame.x, map ? eastOf(west, line[at]) : line[at]) / cell);
      const y = Math.round(position(frame.y, line[at + 1]) / cell);
      const inView =
        Math.max(x, x0) >= 0 &&
        Math.min(x, x0) <= width &&
        Math.max(y, y0) >= 0 &&
        Math.min(y, y0) <= height;
      if (inView && (x !== x0 || y !== y0) && Math.abs(x - x0) < halfTurn) {
        const [from, to] = [`${x0} ${y0}`, `${x} ${y}`];
        const key = from < to ? `${from} ${to}` : `${to} ${from}`;
        if (!drawn.has(key)) {
          if (drawn.add(key).size > MAX_SEGMENTS) return drawRoads(lines, frame, map, 2 * cell);
          d += `${pen === from ? '' : `M${from}`}l${x - x0} ${y - y0}`;
          pen = to;
        }
      }
      [x0, y0] = [x, y];
    }
  }
  const stroke = {
    fill: 'none',
    stroke: '#b4bac4',
    'stroke-width': String(0.9 / cell),
    'stroke-linejoin': 'round',
  };
  // An inner svg cuts off what lies beyond the frame.
  return element(
    'svg',
    { width: frame.width, height: frame.height },
    element('path', { class: 'roads', transform: `scale(${cell})`, ...stroke, d }),
  );
}
