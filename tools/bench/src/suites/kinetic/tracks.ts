import { ships, students } from '../../data/tracks.js';
import { percent, table, whole } from '../../harness/format.js';
import type { Findings } from '../../harness/suite.js';
import { judgeOf, type Score } from '../../scores/track-scores.js';

export function run(): Findings {
  const rows = [ships(), students()].flatMap((recording) => {
    const { mettuPlaxton, score } = judgeOf(recording);
    const rules: [string, Score][] = [
      ['**tuned**', score({})],
      ...[0.3, 1.5].map((stability): [string, Score] => [
        `tuned, stability ${stability}`,
        score({ stability }),
      ]),
      ['certified', score({ mode: 'certified' })],
      ['Mettu-Plaxton at each sample', mettuPlaxton],
    ];
    return rules.map(([rule, { mean, worst, changes }]) => [
      recording.name,
      rule,
      mean.toFixed(3),
      worst.toFixed(3),
      whole(changes),
      percent(changes / mettuPlaxton.changes, 0),
    ]);
  });
  return {
    markdown: table(
      ['', 'rule', 'mean cost ÷ `locate`', 'worst', 'changes', "of Mettu-Plaxton's"],
      rows,
    ),
  };
}
