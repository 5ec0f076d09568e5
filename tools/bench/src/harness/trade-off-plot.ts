// Time against cost, one panel for each data set, both on logarithmic scales.

export interface Mark {
  method: string;
  seconds: number;
  /** The cost as a multiple of the lowest in the panel. */
  ratio: number;
  ours: boolean;
}

const PANEL = { width: 440, height: 290, left: 64, right: 16, top: 34, bottom: 44 };
const TIME_TICKS = [0.001, 0.01, 0.1, 1, 10, 100, 1000];
/** Excess cost, as a share. Anything below the first is drawn on it. */
const EXCESS_TICKS: [number, string][] = [
  [0.001, '≤ 0.1%'],
  [0.01, '1%'],
  [0.1, '10%'],
  [1, '100%'],
  [100, '100×'],
  [100_000, '100,000×'],
];
const LINE_HEIGHT = 13;

export function tradeOffPlot(panels: readonly { title: string; marks: Mark[] }[]): string {
  const size = `viewBox="0 0 ${2 * PANEL.width} ${Math.ceil(panels.length / 2) * PANEL.height}"`;
  const groups = panels.map(({ title, marks }, i) => {
    const place = `translate(${(i % 2) * PANEL.width} ${Math.floor(i / 2) * PANEL.height})`;
    return `<g transform="${place}">\n${panel(title, marks).join('\n')}\n</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="11" fill="#333">
<rect width="100%" height="100%" fill="white"/>\n${groups.join('\n')}\n</svg>\n`;
}

function panel(title: string, marks: readonly Mark[]): string[] {
  const { width, height, left, right, top, bottom } = PANEL;
  const worst = Math.max(...marks.map((mark) => mark.ratio - 1));
  const ticks = EXCESS_TICKS.slice(
    0,
    Math.max(3, 1 + EXCESS_TICKS.findIndex(([value]) => value >= worst) || Infinity),
  );
  const scale = (value: number, low: number, high: number, from: number, to: number): number =>
    Math.round(
      from +
        ((to - from) * Math.log(Math.min(high, Math.max(low, value)) / low)) / Math.log(high / low),
    );
  const x = (seconds: number): number => scale(seconds, TIME_TICKS[0], 1000, left, width - right);
  const y = (excess: number): number =>
    scale(excess, 0.001, ticks[ticks.length - 1][0], height - bottom - 10, top);
  const text = (atX: number, atY: number, content: string, attributes: string): string =>
    `<text x="${atX}" y="${atY}" ${attributes}>${content}</text>`;

  const labels: { x: number; y: number }[] = [];
  const dots = marks
    .toSorted((a, b) => b.seconds - a.seconds)
    .map(({ method, seconds, ratio, ours }) => {
      const dot = { x: x(seconds), y: y(ratio - 1) };
      const label = { x: Math.min(dot.x + 7, width - 6.2 * method.length), y: dot.y - 4 };
      const collides = (other: typeof label): boolean =>
        Math.abs(other.y - label.y) < LINE_HEIGHT - 1 &&
        other.x - label.x < 6.8 * method.length + 10;
      while (labels.some(collides)) label.y -= LINE_HEIGHT;
      labels.push(label);
      const colour = ours ? '#c2410c' : '#475569';
      return (
        `<path d="M${dot.x} ${dot.y}L${label.x} ${label.y}" stroke="${colour}" stroke-width="0.5"/>` +
        `<circle cx="${dot.x}" cy="${dot.y}" r="4" fill="${colour}"/>` +
        text(label.x, label.y, method, `fill="${colour}"${ours ? ' font-weight="bold"' : ''}`)
      );
    });
  return [
    text(left, 18, title, 'font-size="13" font-weight="bold"'),
    ...TIME_TICKS.map(
      (tick) =>
        `<path d="M${x(tick)} ${top}V${height - bottom}" stroke="#e5e7eb"/>` +
        text(x(tick), height - bottom + 14, `${tick}`, 'text-anchor="middle"'),
    ),
    ...ticks.map(
      ([value, name]) =>
        `<path d="M${left} ${y(value)}H${width - right}" stroke="#e5e7eb"/>` +
        text(left - 6, y(value) + 4, name, 'text-anchor="end"'),
    ),
    text(
      (left + width - right) / 2,
      height - 12,
      'seconds (across) against cost above the lowest (up)',
      'text-anchor="middle" fill="#666"',
    ),
    ...dots,
  ];
}
