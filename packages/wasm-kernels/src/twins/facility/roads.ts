import type { RoadKernels } from '../../kernels/facility/roads.js';
import { countWork } from './lanes.js';

// The AssemblyScript gives the reasons for these.
const FEW = 8;
const CROSSING_WORK = 35;
const NODE_WORK = 15;

export const roadKernels: RoadKernels = {
  spreadFlood({
    pairs: { start, index: heads, cost: lengths },
    bends,
    flood,
    count,
    reach,
    slack,
    scratch,
  }) {
    const { distances, nodes, origins, near, far, waiting } = flood;
    for (let at = 0; at < count; at++) waiting[(far[at] = nodes[at])] = 1;
    let crossings = 0;
    for (let pending = count; pending > 0;) {
      const limit = pending < FEW ? Infinity : distances[far[(pending * 3) >> 2]];
      let taken = 0;
      let left = 0;
      for (let at = 0; at < pending; at++) {
        const node = far[at];
        const isNear = Number(distances[node] <= limit);
        near[taken] = far[left] = node;
        taken += isNear;
        left += 1 - isNear;
      }
      pending = left;
      crossings += taken;
      for (let at = 0; at < taken; at++) {
        const root = near[at];
        const distance = distances[root];
        waiting[root] = 0;
        for (let first = start[root], last = start[root + 1]; first < last; first++) {
          let node = heads[first];
          let further = distance + lengths[first];
          while (further < distances[node] && further <= reach[node] + slack) {
            if (distances[node] === Infinity) nodes[count++] = node;
            distances[node] = further;
            origins[node] = origins[root];
            if (!bends[node]) {
              if (!waiting[node]) waiting[(far[pending++] = node)] = 1;
              break;
            }
            const here = further;
            further = Infinity;
            for (let arc = start[node], end = start[node + 1]; arc < end; arc++) {
              const next = here + lengths[arc];
              if (next < further && next < distances[heads[arc]]) {
                further = next;
                node = heads[arc];
              }
            }
          }
        }
      }
    }
    countWork(scratch, CROSSING_WORK * crossings + NODE_WORK * count);
    return count;
  },

  listFlooded({ flood: { nodes, distances }, count, firsts, limit, items, itemDistances }) {
    let length = 0;
    for (let at = 0; at < count; at++) {
      const node = nodes[at];
      for (let item = firsts[node]; item < firsts[node + 1] && distances[node] <= limit; item++) {
        items[length] = item;
        itemDistances[length++] = distances[node];
      }
    }
    return length;
  },

  drainFlood({ flood: { nodes, distances }, count }) {
    for (let at = 0; at < count; at++) distances[nodes[at]] = Infinity;
  },
};
