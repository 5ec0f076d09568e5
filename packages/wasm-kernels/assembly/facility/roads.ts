// Shortest paths where their order does not matter. A flood takes the nearer part of its frontier at
// a time and corrects what that gets wrong, which is quicker than a heap. It runs through the bends of
// a road without stopping.
import { getF64, getI32, setF64, setI32 } from '../access';
import { flood, pairs } from '../generated/records';
import { countWork } from './lanes';

/** A frontier of fewer nodes is taken whole. */
const FEW = 8;
/** The work for each node that goes through the frontier, and for all that is done with a node that was met. */
const CROSSING_WORK = 35;
const NODE_WORK = 15;

export function spreadFlood(bends: usize, count: i32, reach: usize, slack: f64): i32 {
  const distances = flood.distances;
  const origins = flood.origins;
  const waiting = flood.waiting;
  const near = flood.near;
  const far = flood.far;
  const start = pairs.start;
  const heads = pairs.index;
  const lengths = pairs.cost;
  for (let at = 0; at < count; at++) {
    setI32(far, at, getI32(flood.nodes, at));
    setI32(waiting, getI32(far, at), 1);
  }
  let crossings: f64 = 0;
  for (let pending = count; pending > 0;) {
    // Any node's distance halves the frontier on average, whatever the scale of the lengths.
    const limit = pending < FEW ? Infinity : getF64(distances, getI32(far, (pending * 3) >> 2));
    let taken = 0;
    let left = 0;
    for (let at = 0; at < pending; at++) {
      const node = getI32(far, at);
      const isNear = i32(getF64(distances, node) <= limit);
      setI32(near, taken, node);
      setI32(far, left, node);
      taken += isNear;
      left += 1 - isNear;
    }
    pending = left;
    crossings += taken;
    for (let at = 0; at < taken; at++) {
      const root = getI32(near, at);
      const distance = getF64(distances, root);
      const origin = getI32(origins, root);
      setI32(waiting, root, 0);
      for (let first = getI32(start, root), last = getI32(start, root + 1); first < last; first++) {
        let node = getI32(heads, first);
        let further = distance + getF64(lengths, first);
        while (further < getF64(distances, node) && further <= getF64(reach, node) + slack) {
          if (getF64(distances, node) === Infinity) setI32(flood.nodes, count++, node);
          setF64(distances, node, further);
          setI32(origins, node, origin);
          if (!getI32(bends, node)) {
            if (!getI32(waiting, node)) setI32(far, pending++, node);
            setI32(waiting, node, 1);
            break;
          }
          const here = further;
          further = Infinity;
          for (let arc = getI32(start, node), end = getI32(start, node + 1); arc < end; arc++) {
            const next = here + getF64(lengths, arc);
            if (next < further && next < getF64(distances, getI32(heads, arc))) {
              further = next;
              node = getI32(heads, arc);
            }
          }
        }
      }
    }
  }
  countWork(0, CROSSING_WORK * crossings + NODE_WORK * f64(count));
  return count;
}

export function listFlooded(
  count: i32,
  firsts: usize,
  limit: f64,
  items: usize,
  itemDistances: usize,
): i32 {
  let length = 0;
  for (let at = 0; at < count; at++) {
    const node = getI32(flood.nodes, at);
    const distance = getF64(flood.distances, node);
    if (distance > limit) continue;
    for (let item = getI32(firsts, node), end = getI32(firsts, node + 1); item < end; item++) {
      setI32(items, length, item);
      setF64(itemDistances, length++, distance);
    }
  }
  return length;
}

export function drainFlood(count: i32): void {
  for (let at = 0; at < count; at++) setF64(flood.distances, getI32(flood.nodes, at), Infinity);
}
