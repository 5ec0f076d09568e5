import type { Float64Points } from '@facloc/core';
import { facilityCost, locate } from '@facloc/facility';
import { SITING_INPUTS, type SitingInput } from '../../data/siting.js';
import { duration, excess, figure, percent, span, table } from '../../harness/format.js';
import { median, seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { fasterPamInR, plainFasterPam } from '../../peers/faster-pam.js';
import { describeCase, runLocate } from '../../scores/locate-runs.js';

/** The input, k, and the number of seeds. */
const CASES: [SitingInput, number, number][] = [
  ['pendigits', 10, 7],
  ['pendigits', 100, 7],
  ['pcb3038', 10, 7],
  ['pcb3038', 100, 7],
  ['MNIST, 5,000 × 784', 50, 2],
];

/** The seconds until `locate` reports a plan of at most this cost. */
function secondsTo(points: Float64Points, k: number, seed: number, goal: number): number {
  const { value, seconds } = timed(() =>
    locate(points, { k, seed, onProgress: ({ cost = Infinity }) => cost > goal }),
  );
  return value.cost <= goal ? seconds : Infinity;
}

export function run(): Findings {
  const results = CASES.map(([input, k, runs]) => {
    const name = describeCase(input, { k });
    announce(name);
    const { points } = SITING_INPUTS[input]();
    const ours = runLocate(
      input,
      seeds(runs).map((seed) => ({ k, seed })),
    ).value;
    const inR = fasterPamInR(points, k, runs);
    const plain = seeds(runs).map((seed) => {
      const { value, seconds } = timed(() => plainFasterPam(points, k, seed));
      return { seconds, cost: facilityCost(points, value, { k }) };
    });
    const dearest = Math.max(...ours.map(({ cost }) => cost));
    const times = (all: { seconds: number }[]): number[] => all.map(({ seconds }) => seconds);
    const peer = (all: { seconds: number; cost: number }[]): string[] => [
      span(times(all), duration),
      span(
        all.map(({ cost }) => cost),
        (cost) => excess(cost, dearest),
      ),
    ];
    const speedUp = (seconds: number): string => `${figure(median(times(inR)) / seconds)}×`;
    const goal = median(plain.map(({ cost }) => cost)) * (1 + 1e-12);
    const reached = seeds(runs).map((seed) => secondsTo(points, k, seed, goal));
    return [
      [
        name,
        span(times(ours), duration),
        span(
          ours.map(({ gap }) => gap),
          percent,
        ),
        ...peer(inR),
        speedUp(median(times(ours))),
        speedUp(ours[0].seconds),
      ],
      [
        name,
        ...peer(plain),
        span(reached, (seconds) => (seconds < Infinity ? duration(seconds) : 'never')),
      ],
    ];
  });
  const heads = [
    ['', '`locate`', 'proven gap', "R's FasterPAM", 'its cost', 'speed-up', 'on the first call'],
    ['', 'plain FasterPAM', 'its cost', '`locate` reaches its median cost after'],
  ];
  return {
    markdown: heads
      .map((head, at) =>
        table(
          head,
          results.map((rows) => rows[at]),
        ),
      )
      .join('\n\n'),
  };
}
