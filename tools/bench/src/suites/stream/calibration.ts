import { calibrationSets } from '../../data/shapes.js';
import { table } from '../../harness/format.js';
import { announce, type Findings } from '../../harness/suite.js';
import { SCORE_HEADS, references, score, trials, type Trial } from '../../scores/cost-trials.js';

export function run(): Findings {
  const groups = new Map<string, Trial[]>();
  for (const set of calibrationSets()) {
    const group = set.metric ?? `${set.points.dims} dims`;
    announce(`${set.name}, ${group}`);
    groups.set(group, [
      ...(groups.get(group) ?? []),
      ...references(set).flatMap((reference) => trials(set, reference, 5)),
    ]);
  }
  return {
    markdown: table(
      ['', ...SCORE_HEADS],
      [...groups].map(([name, all]) => [name, ...score(all)]),
    ),
  };
}
