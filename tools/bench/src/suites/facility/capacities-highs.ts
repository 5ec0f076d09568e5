import { toRows } from '@facloc/core';
import { locate, type Clients, type LocateOptions } from '@facloc/facility';
import { capacitatedInstances } from '../../data/capacitated.js';
import { duration, excess, figure, span, table } from '../../harness/format.js';
import { seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { loadHighs, type Model } from '../../peers/highs-model.js';

const CAP_SECONDS = 60;
const SEEDS = 3;
/** The largest instances but for p3038, whose model has 9 million variables. capa and capc come with their least and greatest capacity. */
const NAMES = [
  'capa capacity=8000',
  'capa capacity=14000',
  'capc capacity=5000',
  'capc capacity=7250',
  'yang p16',
  'yang p17',
  'yang p19',
  'yang p20',
  'SJC3b',
  'SJC4b',
];

function modelOf(
  clients: Clients,
  { k, capacity, load, split, openingCost }: LocateOptions,
): Model {
  const points = clients as number[][];
  const costs =
    'costs' in clients
      ? toRows(clients.costs)
      : points.map(([x, y]) => points.map((site) => Math.hypot(x - site[0], y - site[1])));
  const openingCosts = costs[0].map((_, i) => (openingCost as Float64Array | undefined)?.[i] ?? 0);
  return { costs, openingCosts, k, capacity: capacity as Float64Array, load, whole: !split };
}

export async function run(): Promise<Findings> {
  const solve = await loadHighs();
  const instances = capacitatedInstances().filter(({ name }) => NAMES.includes(name));
  const rows = instances.map(({ name, load, known }) => {
    announce(name);
    const { clients, options } = load();
    const ours = seeds(SEEDS).map((seed) => {
      const started = performance.now();
      const heard: { cost: number; seconds: number }[] = [];
      const { value, seconds } = timed(() =>
        locate(clients, {
          ...options,
          seed,
          onProgress: ({ cost = Infinity }) =>
            void heard.push({ cost, seconds: (performance.now() - started) / 1000 }),
        }),
      );
      const reaching = (target: number): number =>
        heard.find(({ cost }) => cost <= target * (1 + 1e-9))?.seconds ?? seconds;
      return { cost: value.cost, seconds, reaching };
    });
    // HiGHS only has to match the dearest of our plans. Where it does not, we are timed to what it found.
    const target = Math.max(...ours.map(({ cost }) => cost)) * (1 + 1e-9);
    const model = modelOf(clients, options);
    const theirs = timed(() => solve(model, { seconds: CAP_SECONDS, target }));
    const capped = theirs.value > target;
    const times = ours.map(({ reaching }) => reaching(Math.max(target, theirs.value)));
    const ratios = (seconds: number[]): string =>
      span(
        seconds.map((own) => theirs.seconds / own),
        (ratio) => `${figure(ratio)}×`,
      );
    const calls = ours.map(({ seconds }) => seconds);
    return [
      name,
      span(
        ours.map(({ cost }) => cost),
        (cost) => excess(cost, known),
      ),
      span(calls, duration),
      theirs.value < Infinity ? excess(theirs.value, known) : 'no plan',
      `${duration(theirs.seconds)}${capped ? ', capped' : ''}`,
      `${capped ? 'over ' : ''}${ratios(calls)}`,
      span(times, duration),
      ratios(times),
    ];
  });
  return {
    markdown: table(
      [
        '',
        'our excess',
        'our call',
        'excess of HiGHS',
        'its time',
        'speed-up of the call',
        'our time to the same cost',
        'speed-up to it',
      ],
      rows,
    ),
  };
}
