import { chordToArc, squaredDistance, toSphere, flatten } from '@facloc/core/internal';
import { cover } from '@facloc/facility';
import { coveringInstances } from '../../data/covering.js';
import { duration, figure, percent, span, table } from '../../harness/format.js';
import { seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { loadHighsCover } from '../../peers/highs-cover.js';

const CAP_SECONDS = 60;
const SEEDS = 3;

export async function run(): Promise<Findings> {
  const solve = await loadHighsCover();
  const instances = coveringInstances().filter(({ family }) => family === 'Manhattan');
  const { points, demand } = instances[0].load();
  const { data } = toSphere(flatten(points, 'points'));
  const total = demand.reduce((a, b) => a + b);
  const rows = instances.map(({ name, known, k, radius }) => {
    announce(name);
    const ours = seeds(SEEDS).map((seed) => {
      const started = performance.now();
      const heard: { covered: number; seconds: number }[] = [];
      const onProgress = ({ cost = Infinity }): void =>
        void heard.push({ covered: total - cost, seconds: (performance.now() - started) / 1000 });
      const { value, seconds } = timed(() =>
        cover(points, { metric: 'geo', demand, k, radius, seed, onProgress }),
      );
      const reaching = (target: number): number =>
        heard.find(({ covered }) => covered >= target)?.seconds ?? seconds;
      return { covered: value.coveredDemand, seconds, reaching };
    });
    // HiGHS only has to match the worst of our plans. Where it does not, we are timed to what it found.
    const target = Math.min(...ours.map(({ covered }) => covered)) - 0.5;
    const sites = [...points.keys()];
    const within = sites.map((j) =>
      sites.filter(
        (i) => chordToArc(Math.sqrt(squaredDistance(data, 3 * i, data, 3 * j, 3))) <= radius,
      ),
    );
    const model = { rows: within, demand, k, openingCosts: sites.map(() => 0) };
    const theirs = timed(() => solve(model, { seconds: CAP_SECONDS, target }));
    const capped = theirs.value < target;
    const ratios = (times: number[]): string =>
      span(
        times.map((own) => theirs.seconds / own),
        (ratio) => `${figure(ratio)}×`,
      );
    const shortfall = (covered: number): string => percent(1 - covered / known);
    const calls = ours.map(({ seconds }) => seconds);
    const times = ours.map(({ reaching }) => reaching(Math.min(target, theirs.value)));
    return [
      name,
      span(
        ours.map(({ covered }) => 1 - covered / known),
        percent,
      ),
      span(calls, duration),
      shortfall(theirs.value),
      `${duration(theirs.seconds)}${capped ? ', capped' : ''}`,
      `${capped ? 'over ' : ''}${ratios(calls)}`,
      ratios(times),
    ];
  });
  const heads = [
    '',
    'our shortfall',
    'our call',
    'shortfall of HiGHS',
    'its time',
    'speed-up of the call',
    'speed-up to the same value',
  ];
  return { markdown: table(heads, rows) };
}
