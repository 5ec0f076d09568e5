// The cost and its lower bound against the number of sites.
import { drawAxes } from './axes.js';
import { PALETTE } from './colors.js';
import { WIDTH, position, type Frame, type Scale } from './frame.js';
import { page } from './page.js';
import { element, pixel } from './svg.js';
import { numberTicks } from './time-ticks.js';

const HEIGHT = 420;
const HEADROOM = 1.08;
/** Up to this many costs each get a dot. */
const MAX_DOTS = 100;

type Step = Record<'k' | 'cost' | 'lowerBound', number>;

export function curveSvg(
  summary: readonly string[],
  curve: readonly Step[],
  costName: string,
): string[] {
  const [first, last] = [curve[0].k, curve[curve.length - 1].k];
  const margin = Math.max(0.5, (last - first) / 40);
  const top = HEADROOM * (curve.reduce((most, { cost }) => Math.max(most, cost), 0) || 1);
  const x: Scale = { from: first - margin, to: last + margin, pixels: WIDTH };
  const y: Scale = { from: top, to: 0, pixels: HEIGHT };
  const frame: Frame = { width: WIDTH, height: HEIGHT, x, y };
  // Asking for the ticks of a longer axis gives closer ones, which short labels allow.
  const xs = numberTicks({ ...x, pixels: 2 * WIDTH }).filter(({ value }) =>
    Number.isInteger(value),
  );
  const line = (key: keyof Step): string =>
    `M${curve.map((step) => `${pixel(position(x, step.k))} ${pixel(position(y, step[key]))}`).join(' ')}`;
  const dots = curve.length > MAX_DOTS ? [] : curve;
  return page(
    summary,
    frame,
    'The solid line is the cost. No plan can cost less than the dashed line.',
    [
      drawAxes(frame, xs, [{ value: 0, label: '0' }, ...numberTicks(y)], ['sites', costName]),
      element('path', {
        class: 'cost',
        d: line('cost'),
        fill: 'none',
        stroke: PALETTE[0],
        'stroke-width': 2.5,
      }),
      element('path', {
        class: 'bound',
        d: line('lowerBound'),
        fill: 'none',
        stroke: PALETTE[1],
        'stroke-width': 1.5,
        'stroke-dasharray': '5 4',
      }),
      ...dots.map(({ k, cost }) =>
        element('circle', { cx: position(x, k), cy: position(y, cost), r: 3.5, fill: PALETTE[0] }),
      ),
    ],
  );
}
