// What surrounds every drawing: the SVG document, its heading and its legend.
import { element, text, title } from './svg.js';

const LEFT = 56;
const RIGHT = 24;
const BOTTOM = 72;
const LINE_HEIGHT = 18;

/** `layers` are markup within `size`. The margins have room for the values and names of axes. */
export function page(
  summary: readonly string[],
  size: { width: number; height: number },
  legend: string | readonly string[],
  layers: readonly string[],
): string[] {
  const top = 28 + LINE_HEIGHT * summary.length;
  const notes = [legend].flat();
  const bottom = top + size.height + BOTTOM;
  const [width, height] = [LEFT + size.width + RIGHT, bottom + LINE_HEIGHT * (notes.length - 1)];
  const heading = summary.map((line, i) =>
    i === 0
      ? text(line, { x: LEFT, y: 28, 'font-size': 16, 'font-weight': 600, fill: '#111827' })
      : text(line, { x: LEFT, y: 31 + LINE_HEIGHT * i }),
  );
  return [
    element(
      'svg',
      {
        xmlns: 'http://www.w3.org/2000/svg',
        ...{ width, height, viewBox: `0 0 ${width} ${height}` },
        'font-family': 'system-ui, Helvetica, Arial, sans-serif',
        ...{ 'font-size': 12, fill: '#4b5563' },
      },
      title(summary[0]),
      element('rect', { width, height, fill: '#fff' }),
      ...heading,
      element('g', { transform: `translate(${LEFT} ${top})` }, ...layers),
      ...notes.map((line, i) =>
        text(line, { x: LEFT, y: bottom - 12 + LINE_HEIGHT * i, 'font-size': 11 }),
      ),
    ),
  ];
}
