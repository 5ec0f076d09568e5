import { cities, zipCodes } from '../../data/cities.js';
import { tsplib } from '../../data/facility.js';
import { studySets } from '../../data/shapes.js';
import { table, whole } from '../../harness/format.js';
import { announce, type Findings } from '../../harness/suite.js';
import {
  SCORE_HEADS,
  references,
  score,
  trials,
  type PointSet,
  type Trial,
} from '../../scores/cost-trials.js';

export function run(): Findings {
  const sets: PointSet[] = [
    { name: 'cities', points: cities().points, metric: 'geo' },
    { name: 'zip codes', points: zipCodes(), metric: 'geo' },
    ...['fl1400.tsp', 'pcb3038.tsp', 'usa13509.tsp', 'pla85900.tsp.gz'].map((file) => ({
      name: 'TSPLIB',
      points: tsplib(file),
    })),
    ...studySets(),
  ];
  const groups = new Map<string, { all: Trial[]; sites: number }>();
  for (const set of sets) {
    announce(`${set.name}, ${set.points.dims} dims`);
    const found = references(set);
    const all = found.flatMap((reference) => trials(set, reference, 20));
    for (const name of [set.name, `all in ${set.points.dims} dims`, '**all**']) {
      const group = groups.get(name) ?? { all: [], sites: 0 };
      groups.set(name, {
        all: [...group.all, ...all],
        sites: Math.max(group.sites, ...found.map(({ sites }) => sites)),
      });
    }
  }
  const names = [
    ...new Set(sets.map(({ name }) => name)),
    ...[1, 2, 3, 4].map((dims) => `all in ${dims} dims`),
    '**all**',
  ];
  const rows = names.map((name) => {
    const { all, sites } = groups.get(name) as { all: Trial[]; sites: number };
    return [name, `1 to ${whole(sites)}`, ...score(all)];
  });
  return { markdown: table(['', 'sites', ...SCORE_HEADS], rows) };
}
