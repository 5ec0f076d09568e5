// Reads the allowed pairs off the kernels' lists, site by site.
import { LANES } from '@facloc/core/internal';
import type { Costs } from '../costs/costs.js';
import type { Space } from '../costs/space.js';
import type { Entries } from './lists.js';

/** Which pairs are allowed. `reach` is what each client pays at `maxDistance`. */
export interface Reach {
  costs: Costs;
  space: Space;
  maxDistance: number;
  reach: Float64Array;
  room: Entries;
}

/** Within this share of the greatest distance, the kernels' rounding must not decide. */
const CLOSE_CALL = 1e-6;

/** Gets the pairs of `sites[column]` in arrays that the next call overwrites. Returns false to stop. */
type Visitor = (
  column: number,
  clients: Uint32Array,
  costs: Float64Array,
  length: number,
) => boolean;

/** Visits the allowed pairs that cost less than their client's limit, and says whether it got through. */
export function eachColumn(
  { costs, space, maxDistance, reach, room }: Reach,
  sites: Uint32Array,
  given: Float64Array,
  visit: Visitor,
): boolean {
  const clients = space.clientCount;
  const { workspace } = costs;
  const { clientOrder, candidateOrder } = costs.numbering;

  return workspace.scoped(() => {
    const limits = workspace.floats(costs.clients);
    for (let j = 0; j < clients; j++)
      limits[j] = Math.min(given[j], reach[j] * (1 + CLOSE_CALL) + 1e-300);
    const found = workspace.take(Uint32Array, clients);
    const paid = workspace.take(Float64Array, clients);
    const read = (from: number, part: Uint32Array): boolean | undefined => {
      const lists = costs.list(part, limits, room);
      if (!lists) return undefined;
      const { entryGroup, costs: values } = lists;
      for (let column = 0; column < part.length; column++) {
        let length = 0;
        const [first, end] = [lists.columnStart[column], lists.columnEnd[column]];
        for (let entry = first; entry < end; entry++) {
          for (let lane = 0, j = LANES * entryGroup[entry]; lane < LANES; lane++, j++) {
            const cost = values[LANES * entry + lane];
            if (!(cost < limits[j])) continue;
            const close = cost >= reach[j] * (1 - CLOSE_CALL);
            if (close && space.distance(clientOrder[j], candidateOrder[part[column]]) > maxDistance)
              continue;
            found[length] = j;
            paid[length++] = cost;
          }
        }
        workspace.charge(30 * (end - first));
        if (!visit(from + column, found, paid, length)) return false;
      }
      return true;
    };
    // The first part always fits, and each tells how large the next may be.
    for (
      let from = 0, size = Math.floor((LANES * room.entryGroup.length) / costs.clients);
      from < sites.length;
    ) {
      const going = workspace.scoped(() => read(from, sites.subarray(from, from + size)));
      if (going === false) return false;
      if (going) from += size;
      size = Math.ceil(going ? 1.5 * size : size / 3);
    }
    return true;
  });
}
