// Compares `FacilityCostSketch` with `locate` over the whole range of opening costs.
import type { Float64Points, Metric } from '@facloc/core';
import { locate } from '@facloc/facility';
import { FacilityCostSketch } from '@facloc/stream';
import { figure, percent } from '../harness/format.js';
import { mean, median, seeds } from '../harness/measure.js';

export interface PointSet {
  name: string;
  points: Float64Points;
  metric?: Metric;
}

export interface Reference {
  openingCost: number;
  cost: number;
  sites: number;
}

export interface Trial {
  /** The estimate over the solver's cost. */
  ratio: number;
  bracketed: boolean;
}

/** Each opening cost is this many times the next. */
const STEP = 7;

/** From an opening cost at which one site opens, down to one at which nearly every place does. */
export function references({ points, metric }: PointSet): Reference[] {
  const alone = locate(points, { k: 1, metric, gap: 1 }).cost;
  const found: Reference[] = [];
  for (let openingCost = 2 * alone; ; openingCost /= STEP) {
    const { cost, open, connectionCost } = locate(points, { openingCost, metric, gap: 0.03 });
    found.push({ openingCost, cost, sites: open.length });
    if (connectionCost < 0.005 * cost) return found;
  }
}

export function trials(
  { points, metric }: PointSet,
  { openingCost, cost }: Reference,
  seedCount: number,
): Trial[] {
  const ids = new Float64Array(points.data.length / points.dims).map((_, i) => i);
  return seeds(seedCount).map((seed) => {
    const estimate = new FacilityCostSketch({ dims: points.dims, openingCost, metric, seed })
      .insert(points, ids)
      .estimate();
    return {
      ratio: estimate.cost / cost,
      bracketed: estimate.low <= cost * (1 + 1e-9) && cost <= estimate.high * (1 + 1e-9),
    };
  });
}

export const SCORE_HEADS = [
  'runs',
  'median error',
  'mean estimate ÷ cost',
  'within 1.5×',
  'in [low, high]',
];

export function score(all: readonly Trial[]): string[] {
  const share = (holds: (trial: Trial) => boolean): string =>
    percent(all.filter(holds).length / all.length, 1);
  return [
    all.length.toLocaleString('en-US'),
    percent(median(all.map(({ ratio }) => Math.abs(ratio - 1))), 1),
    figure(Math.exp(mean(all.map(({ ratio }) => Math.log(ratio))))),
    share(({ ratio }) => ratio <= 1.5 && ratio >= 1 / 1.5),
    share(({ bracketed }) => bracketed),
  ];
}
