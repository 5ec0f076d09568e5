import { costCurve, locate } from '@facloc/facility';
import { tsplib } from '../../data/facility.js';
import { duration, figure, percent, span, table } from '../../harness/format.js';
import { seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

const SEEDS = 3;
const LAST_K = 30;

export function run(): Findings {
  const points = tsplib('usa13509.tsp');
  const runs = seeds(SEEDS).map((seed) => {
    const calls = timed(() => seeds(LAST_K).map((at) => locate(points, { k: at + 1, seed }).cost));
    const { value: curve, seconds } = timed(() => costCurve(points, { k: [1, LAST_K], seed }));
    if (curve.some(({ cost }, at) => at > 0 && cost > curve[at - 1].cost))
      throw new Error('the curve rises');
    return {
      ...{ seconds, calls: calls.seconds, share: seconds / calls.seconds },
      excess: Math.max(...curve.map(({ cost }, at) => cost / calls.value[at] - 1)),
      gap: Math.max(...curve.map(({ gap }) => gap)),
    };
  });
  const range = (field: keyof (typeof runs)[0], format: (value: number) => string): string =>
    span(
      runs.map((own) => own[field]),
      format,
    );
  const fine = (share: number): string => percent(share, 3);
  return {
    markdown: table(
      [
        'time of the curve',
        'time of the calls',
        'ratio',
        'worst excess over a call',
        'widest proven gap',
      ],
      [
        [
          range('seconds', duration),
          range('calls', duration),
          range('share', figure),
          range('excess', fine),
          range('gap', fine),
        ],
      ],
    ),
  };
}
