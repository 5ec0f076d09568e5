import { costCurve, locate } from '@facloc/facility';
import { tsplib } from '../../data/facility.js';
import { duration, figure, percent, span, table } from '../../harness/format.js';
import { mean, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

const SEEDS = 3;
const LAST_K = 30;
const TURNS = 3;

export function run(): Findings {
  const points = tsplib('usa13509.tsp');
  const runs = seeds(SEEDS).map((seed) => {
    // The two take turns, so that a change in the machine's speed falls on both.
    const turns = seeds(TURNS).map((turn) => ({
      calls: timed(() =>
        seeds(LAST_K).map((at) =>
          at % TURNS === turn ? locate(points, { k: at + 1, seed }).cost : NaN,
        ),
      ),
      curve: timed(() => costCurve(points, { k: [1, LAST_K], seed })),
    }));
    const curve = turns[0].curve.value;
    const seconds = mean(turns.map((turn) => turn.curve.seconds));
    const calls = TURNS * mean(turns.map((turn) => turn.calls.seconds));
    if (curve.some(({ cost }, at) => at > 0 && cost > curve[at - 1].cost))
      throw new Error('the curve rises');
    return {
      ...{ seconds, calls, share: seconds / calls },
      excess: Math.max(
        ...curve.map(({ cost }, at) => cost / turns[at % TURNS].calls.value[at] - 1),
      ),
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
