// A small network like a large one. Each district is the nodes that are nearest to one hub, and two
// hubs are joined wherever a road crosses from one district to the other.
import { NO_SITE } from '@facloc/core/internal';
import { NearestSources } from './dijkstra.js';
import { roadsOf, type Roads } from './graph.js';

export interface Districts {
  /** Its node `i` is hub `i`. Its paths lead through the hubs, and so are a little too long. */
  roads: Roads;
  /** For each node of the large network's graphs: its district or `NO_SITE`, and the distance to the hub. */
  district: Uint32Array;
  distances: Float64Array;
}

export function districtsOf({ size, forward, backward }: Roads, hubs: Uint32Array): Districts {
  const { sources: district, distances } = new NearestSources(backward, 1, hubs.length).search(
    hubs.keys(),
    hubs,
  );
  const shortest = new Map<number, number>();
  for (let tail = 0; tail < size; tail++) {
    for (let arc = forward.start[tail]; arc < forward.start[tail + 1]; arc++) {
      const head = forward.heads[arc];
      if (district[head] === NO_SITE || district[head] === district[tail]) continue;
      const pair = district[tail] * hubs.length + district[head];
      const length = distances[tail] + forward.lengths[arc] + distances[head];
      if (!(length >= (shortest.get(pair) as number))) shortest.set(pair, length);
    }
  }
  const edges = new Float64Array(3 * shortest.size);
  let at = 0;
  for (const [pair, length] of shortest)
    edges.set([Math.floor(pair / hubs.length), pair % hubs.length, length], 3 * at++);
  return { roads: roadsOf(edges, hubs.length, forward !== backward), district, distances };
}
