import { locate } from '@facloc/facility';
import { provenInstances } from '../../data/facility.js';
import { duration, percent, span, table, whole } from '../../harness/format.js';
import { seeds, timed } from '../../harness/measure.js';
import { announce, type Findings } from '../../harness/suite.js';

export function run(): Findings {
  const rows = provenInstances().map(({ name, known, proofSeconds, load }) => {
    announce(name);
    const { clients, options } = load();
    const runs = seeds(5).map((seed) => timed(() => locate(clients, { ...options, seed })));
    const fine = (share: number): string => percent(share, 3);
    return [
      name,
      whole(known),
      span(
        runs.map(({ value }) => value.cost / known - 1),
        fine,
      ),
      span(
        runs.map(({ value }) => value.gap),
        fine,
      ),
      span(
        runs.map(({ seconds }) => seconds),
        duration,
      ),
      proofSeconds === undefined ? 'not proven' : duration(proofSeconds),
    ];
  });
  return {
    markdown: table(
      [
        '',
        'published cost',
        'our excess',
        'our proven gap',
        'our time',
        'published proof, on another machine',
      ],
      rows,
    ),
  };
}
