// Judges a kinetic structure against solving from scratch at each sample.
import { locate } from '@facloc/facility';
import type { KineticOptions } from '@facloc/kinetic';
import { replay, type Recording } from '../data/tracks.js';
import { mean } from '../harness/measure.js';

export interface Score {
  /** The cost as a multiple of `locate`'s, over the samples. */
  mean: number;
  worst: number;
  changes: number;
}

export interface Judge {
  mettuPlaxton: Score;
  score(options: Partial<KineticOptions>): Score;
}

export function judgeOf(recording: Recording): Judge {
  const { metric, openingCost } = recording;
  const { snapshots } = replay(recording, {});
  const best = snapshots.map(
    ({ positions }) => locate(positions, { metric, openingCost, gap: 0.002 }).cost,
  );
  const scoreOf = (costs: number[], changes: number): Score => {
    const ratios = costs.map((cost, at) => cost / best[at]);
    return { mean: mean(ratios), worst: Math.max(...ratios), changes };
  };

  let before = new Set<string>();
  let changes = 0;
  const costs = snapshots.map(({ ids, positions }) => {
    const { open, cost } = locate(positions, { metric, openingCost, method: 'mettu-plaxton' });
    const now = Array.from(open, (site) => ids[site]);
    changes += before.size + now.length - 2 * now.filter((id) => before.has(id)).length;
    before = new Set(now);
    return cost;
  });
  return {
    mettuPlaxton: scoreOf(costs, changes),
    score(options) {
      const run = replay(recording, options);
      return scoreOf(
        run.snapshots.map(({ cost }) => cost),
        run.changes,
      );
    },
  };
}
