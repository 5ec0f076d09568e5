import type { Float64Points } from '@facloc/core';
import { countOf, createRandom, selectRows } from '@facloc/core/internal';
import { MaxCutSketch, maxCut } from '@facloc/embed';
import { cities } from '../../data/cities.js';
import { intrusion, mnist } from '../../data/clustering.js';
import { duration, figure, percent, table } from '../../harness/format.js';
import { mean, median, seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';
import { euclidean } from '../../scores/distortion.js';

const RUNS = 10;
/** The scorer measures each point against this many random others, and far ones against all. */
const PARTNERS = 400_000;

/** Appends `far` points in random directions, which then carry half of all distance. */
function withFarPoints(points: Float64Points, far: number): Float64Points {
  const { dims } = points;
  const count = countOf(points);
  const random = createRandom('far');
  const distance = euclidean(points);
  const draw = (): number => Math.floor(random() * count);
  const radius = (mean(seeds(20_000).map(() => distance(draw(), draw()))) * count) / 2 / far;
  const data = new Float64Array((count + far) * dims);
  data.set(points.data);
  for (let i = count; i < count + far; i++) {
    const direction = seeds(dims).map(() => random() - 0.5);
    const length = Math.hypot(...direction);
    data.set(
      direction.map((x, d) => points.data[d] + (radius * x) / length),
      i * dims,
    );
  }
  return { data, dims };
}

/**
 * The value of a cut, to about 0.2%. Pairs are drawn by their distances from the first point, which
 * bound their own, so far points add no noise. One seed gives all cuts the same pairs.
 */
function scorer(points: Float64Points): (sides: Uint8Array) => number {
  const count = countOf(points);
  const distance = euclidean(points);
  const reach = seeds(count).map((i) => distance(0, i));
  const step = (mean(reach) * count) / PARTNERS;
  const random = createRandom('scorer');
  const pairs: [number, number, number][] = [];
  for (let i = 0, due = step / 2; i < count; i++) {
    for (due -= reach[i]; due < 0; due += step) {
      const j = Math.floor(random() * count);
      pairs.push([i, j, (step * count * distance(i, j)) / (reach[i] + reach[j])]);
    }
  }
  return (sides) =>
    pairs.reduce((sum, [i, j, worth]) => sum + (sides[i] === sides[j] ? 0 : worth), 0);
}

export function run(): Findings {
  const [digits, places] = [mnist(), cities().points];
  const inputs = {
    cities: places,
    'cities, 10 far': withFarPoints(places, 10),
    'cities, 1,000 far': withFarPoints(places, 1000),
    MNIST: digits,
    'MNIST, 10 far': withFarPoints(digits, 10),
    'Intrusion, every tenth': selectRows(
      intrusion(),
      seeds(31_107).map((i) => 10 * i),
    ),
  };
  const rows = Object.entries(inputs).map(([name, points]) => {
    announce(name);
    const score = scorer(points);
    const full = timed(() => maxCut(points));
    const ids = seeds(countOf(points));
    const runs = seeds(RUNS).map((seed) => {
      const sketch = new MaxCutSketch({ dims: points.dims, seed });
      const { value: cut, seconds } = timed(() => sketch.insert(points, ids).solve());
      const share = score(cut.sides(points)) / score(full.value.sides);
      const error = Math.abs(cut.estimatedValue / (share * full.value.value) - 1);
      return { share, error, seconds, bytes: seed === 0 ? sketch.toBytes().length : 0 };
    });
    return [
      name,
      duration(full.seconds),
      percent(Math.min(...runs.map(({ share }) => share))),
      percent(Math.max(...runs.map(({ error }) => error))),
      duration(median(runs.map(({ seconds }) => seconds))),
      `${figure(runs[0].bytes / 1e6)} MB`,
    ];
  });
  return {
    markdown: table(
      [
        'input',
        '`maxCut`',
        'sketch: worst share of that cut',
        'worst error of the estimate',
        'time',
        'saved',
      ],
      rows,
    ),
  };
}
