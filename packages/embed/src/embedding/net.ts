// A growing set of representatives, and each item's nearest one.
import { countOf, withLabeling } from '@facloc/core/internal';
import type { Run } from '@facloc/core/internal';
import type { Space } from '../space.js';

export interface Net {
  /** The items that are representatives. */
  members: number[];
  /** For each item, the place in `members` of the nearest, the first on a tie. */
  labels: Uint32Array;
  /** For each item, its distance to that one in a straight line. */
  offsetOf(item: number): number;
  add(items: readonly number[]): void;
}

/** Lends `job` an empty net with room for `limit` members. Its arrays last only until `job` returns. */
export function withNet<R>(space: Space, limit: number, run: Run, job: (net: Net) => R): R {
  const { points } = space;
  if (!points) return job(metricNet(space));
  const needs = { k: Math.min(limit, countOf(points)), advice: 'use an EmbeddingSketch' };
  return withLabeling(points, needs, {}, run.backend, (labeling) => {
    const members: number[] = [];
    return job({
      members,
      labels: labeling.labels,
      offsetOf: (item) => Math.sqrt(labeling.distances[item]),
      add(items) {
        for (const item of items) labeling.place(members.push(item) - 1, item);
        labeling.label(members.length - items.length, members.length);
      },
    });
  });
}

function metricNet({ size, distance }: Space): Net {
  const members: number[] = [];
  const labels = new Uint32Array(size);
  const offsets = new Float64Array(size).fill(Infinity);
  const addOne = (member: number): void => {
    // An item within half the way from its representative to the new one cannot change sides.
    const settled = members.map((old) => distance(member, old) / 2);
    const label = members.push(member) - 1;
    for (let item = 0; item < size; item++) {
      if (item !== member && offsets[item] <= settled[labels[item]]) continue;
      const offset = distance(member, item);
      if (offset >= offsets[item]) continue;
      offsets[item] = offset;
      labels[item] = label;
    }
  };
  return {
    members,
    labels,
    offsetOf: (item) => offsets[item],
    add: (items) => items.forEach(addOne),
  };
}
