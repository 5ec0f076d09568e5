// The `SiteSet` of each kind of input.
import { inverseOf } from './numbering.js';
import type { Geometry, SiteSet, Space } from './space.js';

/** Marks the nodes of the candidates' tree that hold an open site. */
export function siteSetAmongPoints(space: Geometry): SiteSet {
  const { candidateTree: tree, candidates, dims } = space;
  const slotOf = inverseOf(tree.ids);
  const openSlots = new Uint8Array(tree.size);
  const openNodes = new Uint8Array(2 * tree.firstLeaf);

  const search = (node: number, at: number, reach: number): boolean => {
    if (!openNodes[node] || tree.gapTo(node, candidates.data, at) > reach) return false;
    if (node < tree.firstLeaf)
      return search(2 * node, at, reach) || search(2 * node + 1, at, reach);
    for (let slot = tree.start[node]; slot < tree.end[node]; slot++) {
      if (openSlots[slot] && tree.distanceTo(slot, candidates.data, at) <= reach) return true;
    }
    return false;
  };
  return {
    add(site) {
      openSlots[slotOf[site]] = 1;
      let node = 1;
      for (
        ;
        node < tree.firstLeaf;
        node = slotOf[site] < tree.end[2 * node] ? 2 * node : 2 * node + 1
      ) {
        openNodes[node] = 1;
      }
      openNodes[node] = 1;
    },
    hasWithin: (site, distance) => search(1, site * dims, space.squareAt(distance)),
  };
}

/** A site that cannot be reached is never near, however far one looks. */
export function siteSetAmongItems(siteDistance: (a: number, b: number) => number): SiteSet {
  const open: number[] = [];
  return {
    add: (site) => void open.push(site),
    hasWithin: (site, distance) =>
      open.some((other) => siteDistance(site, other) <= Math.min(distance, Number.MAX_VALUE)),
  };
}

/**
 * In a cost matrix, two sites are as far apart as the shortest way through one client. A site that
 * can serve a client whom no open site can is never blocked, so the result serves everyone.
 */
export function siteSetAmongColumns(space: Space): SiteSet {
  const served = new Float64Array(space.clientCount).fill(Infinity);
  return {
    add: (site) => served.forEach((now, j) => (served[j] = Math.min(now, space.distance(j, site)))),
    hasWithin(site, distance) {
      let blocked = false;
      let useful = false;
      for (let j = 0; j < served.length; j++) {
        const own = space.distance(j, site);
        if (own === Infinity) continue;
        if (served[j] === Infinity) return false;
        useful = true;
        blocked ||= own + served[j] <= distance;
      }
      return blocked || !useful;
    },
  };
}
