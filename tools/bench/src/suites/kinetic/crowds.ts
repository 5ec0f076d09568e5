import type { Float64Points } from '@facloc/core';
import { createRandom } from '@facloc/core/internal';
import { locate } from '@facloc/facility';
import { KineticFacilities } from '@facloc/kinetic';
import { mettuPlaxton } from '../../../../../packages/facility/dist/construct/mettu-plaxton.js';
import { findRadii } from '../../../../../packages/facility/dist/construct/radii.js';
import { readProblem } from '../../../../../packages/facility/dist/problem/problem.js';
import { duration, figure, table, whole } from '../../harness/format.js';
import { isolate } from '../../harness/isolate.js';
import { median, seeds, timed } from '../../harness/measure.js';
import type { Findings } from '../../harness/suite.js';

/** At one point for each unit of area, this opens a hub for about 30 points. */
const OPENING_COST = 30;
const HUB_SPACING = Math.sqrt(30);
const SECONDS = 5;
const FRAMES = 60 * SECONDS;

interface Crowd {
  frameSeconds: number;
  events: number;
  certificates: number;
  /** For each frame, without the lower bound that `locate` adds. */
  scratchSeconds: number;
  costRatio: number;
}

/** Points at unit density, each crossing `spacings` times the distance between hubs in 10 s. */
export function simulate(count: number, spacings: number, compare: boolean): Crowd {
  const random = createRandom(1, 'crowd');
  const speed = (spacings * HUB_SPACING) / 10;
  const hubs = new KineticFacilities<number>({ dims: 2, openingCost: OPENING_COST });
  for (const id of seeds(count)) {
    const heading = 2 * Math.PI * random();
    hubs.insert(id, {
      position: [random(), random()].map((x) => x * Math.sqrt(count)),
      velocity: [speed * Math.cos(heading), speed * Math.sin(heading)],
    });
  }
  const before = hubs.counters.events;
  const { seconds } = timed(() =>
    seeds(FRAMES).forEach((frame) => hubs.advanceTo((frame + 1) / 60)),
  );
  const { events, certificates } = hubs.counters;
  const crowd = {
    frameSeconds: seconds / FRAMES,
    events: events - before,
    certificates,
    scratchSeconds: 0,
    costRatio: 0,
  };
  if (!compare) return crowd;

  const points: Float64Points = {
    data: Float64Array.from(seeds(count).flatMap((id) => hubs.positionOf(id))),
    dims: 2,
  };
  const options = { openingCost: OPENING_COST };
  const fromScratch = (): number[] => {
    const problem = readProblem(points, options);
    return mettuPlaxton(
      problem,
      findRadii(problem, 5000, () => true),
    );
  };
  return {
    ...crowd,
    scratchSeconds: median(seeds(9).map(() => timed(fromScratch).seconds)),
    costRatio: hubs.cost() / locate(points, { ...options, gap: 0.02 }).cost,
  };
}

export function run(): Findings {
  const rows = [
    [10_000, 1],
    [100_000, 1],
    [10_000, 0],
  ].map(([count, spacings]) => {
    const { megabytes } = isolate(import.meta.url, simulate, count, spacings, false);
    const { frameSeconds, events, certificates, scratchSeconds, costRatio } = isolate(
      import.meta.url,
      simulate,
      count,
      spacings,
      true,
    ).value;
    return [
      `${whole(count)}${spacings === 0 ? ' at rest' : ''}`,
      duration(frameSeconds),
      duration(scratchSeconds),
      spacings === 0 ? '' : `${figure(scratchSeconds / frameSeconds)}×`,
      whole(events),
      events === 0 ? '' : `${whole((1e6 * frameSeconds * FRAMES) / events)} µs`,
      whole(certificates),
      costRatio.toFixed(3),
      `${whole(megabytes)} MB`,
    ];
  });
  return {
    markdown: table(
      [
        'points',
        'a frame',
        'Mettu-Plaxton',
        'speed-up',
        'events',
        'an event',
        'certificates',
        'cost ÷ `locate`',
        'peak memory',
      ],
      rows,
    ),
  };
}
