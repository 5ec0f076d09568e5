import type { Metric, Points, PointsLike } from '@facloc/core';
import {
  KdTree,
  MAX_MAGNITUDE,
  asJsonList,
  checkMetric,
  checkOptionNames,
  checkSameDims,
  chordToArc,
  countOf,
  describe,
  flatten,
  identityOrder,
  indexList,
  readPoints,
  selectRows,
  toFloat64,
} from '@facloc/core/internal';
import { partSizes, roadsOf, type Roads } from './costs/network/graph.js';

export interface NetworkOptions {
  /** Whether an edge leads only from its first node to its second. Default false. */
  directed?: boolean;
  /** A point for each node, which `snap` needs. They take no part in the distances. */
  positions?: PointsLike;
  /** Of the positions. Default `'euclidean'`. */
  metric?: Metric;
}

/** Clients at nodes of a network. Their `candidates` are node indices. */
export interface NetworkClients {
  readonly kind: 'network';
  /** The number of clients. */
  readonly size: number;
}

export interface Snapped {
  /** For each point, its node and the straight distance to that: in km for `'geo'`. */
  nodes: Uint32Array;
  distances: Float64Array;
  /** How many nodes were not considered, since they lie outside the largest strongly connected part. */
  leftOut: number;
}

/** Made by `network`. Each node is a client, and one without demand need not be served. */
export interface Network extends NetworkClients {
  readonly directed: boolean;
  /** The same network with each edge turned round, for trips from the site to the client. */
  reversed(): Network;
  /** One client at each of these nodes, in place of one at every node. Nodes may repeat, also among the `candidates`. */
  at(nodes: ArrayLike<number>): NetworkClients;
  /** The nodes of the largest part in which all reach each other, in rising order. Parts of equal size all count. */
  largestPart(): Uint32Array;
  /** The nearest node in that part, or with `anywhere` the nearest of all. */
  snap(points: PointsLike, options?: { anywhere?: boolean }): Snapped;
}

/** With the solver's arrays, more would not fit its 4 GiB. */
const MAX_NODES = 2 ** 24;

const PARTS = Symbol.for('facloc.network');
type Parts = { roads: Roads; nodes?: Uint32Array };

/**
 * Distances along edges, each given as [from, to, length] with the nodes numbered from 0. A trip runs
 * from the client to the site. Shortest paths are found when they are needed.
 */
export function network(edges: PointsLike, options: NetworkOptions = {}): Network {
  checkOptionNames(options, ['directed', 'positions', 'metric']);
  const directed = readSwitch('directed', options.directed);
  const metric = checkMetric(options.metric);
  const given =
    options.positions === undefined
      ? undefined
      : readPoints(options.positions, 'positions', metric);
  const positions = given && selectRows(given, identityOrder(countOf(given)));
  const table = flatten(edges, 'edges');
  const roads = roadsOf(table.data, countNodes(table, positions && countOf(positions)), directed);
  const snap = snapper(roads, positions, metric);
  const over = (own: Roads): Network => ({
    ...clientsOf({ roads: own }),
    directed,
    snap,
    largestPart: () => asJsonList(largestPart(roads)),
    reversed: () => over({ ...own, forward: own.backward, backward: own.forward }),
    at: (nodes) => clientsOf({ roads: own, nodes: indexList('nodes', nodes, own.size) }),
  });
  return over(roads);
}

export function isNetwork(value: unknown): value is NetworkClients {
  return (value as NetworkClients | undefined)?.kind === 'network';
}

export function partsOf(clients: NetworkClients): Parts {
  const parts = (clients as { [PARTS]?: Parts })[PARTS];
  if (!parts) throw new TypeError('a network must come from network(), and cannot be copied');
  return parts;
}

function clientsOf(parts: Parts): NetworkClients & { [PARTS]: Parts } {
  return { kind: 'network', size: parts.nodes?.length ?? parts.roads.size, [PARTS]: parts };
}

function readSwitch(name: string, value: unknown = false): boolean {
  if (typeof value === 'boolean') return value;
  throw new TypeError(`${name} must be true or false, got ${describe(value)}`);
}

/** Checks the edges. Without positions, the last node is the last that an edge names. */
function countNodes({ data, dims }: Points, positions: number | undefined): number {
  if (data.length > 0 && dims !== 3)
    throw new RangeError(`each edge must be [from, to, length], got ${dims} numbers`);
  const limit = Math.min(MAX_NODES, positions ?? Infinity);
  let size = positions ?? 0;
  for (let at = 0; at < data.length; at++) {
    const value = data[at];
    const isLength = at % 3 === 2;
    if (
      value >= 0 &&
      (isLength ? value <= MAX_MAGNITUDE : Number.isInteger(value) && value < limit)
    ) {
      if (!isLength) size = Math.max(size, value + 1);
      continue;
    }
    const wanted = isLength
      ? `a length from 0 to ${MAX_MAGNITUDE}`
      : `nodes that are numbered from 0 to ${limit - 1}${limit === positions ? ', like the positions' : ''}`;
    throw new RangeError(`edges row ${Math.floor(at / 3)} must have ${wanted}, got ${value}`);
  }
  return size;
}

function snapper(roads: Roads, positions: Points | undefined, metric: Metric): Network['snap'] {
  const indexes = new Map<boolean, { members: Uint32Array; tree: KdTree }>();
  return (points, options = {}) => {
    checkOptionNames(options, ['anywhere']);
    const anywhere = readSwitch('anywhere', options.anywhere);
    if (!positions || roads.size === 0)
      throw new TypeError('snap needs the positions of the nodes: pass positions to network');
    const queries = toFloat64(readPoints(points, 'points', metric));
    checkSameDims(queries, 'points', positions.dims, 'the positions');
    let index = indexes.get(anywhere);
    if (!index) {
      const members = anywhere ? identityOrder(roads.size) : largestPart(roads);
      indexes.set(
        anywhere,
        (index = { members, tree: new KdTree(selectRows(positions, members)) }),
      );
    }
    const nodes = asJsonList(new Uint32Array(countOf(queries)));
    const distances = asJsonList(new Float64Array(nodes.length));
    const [found, squares] = [new Uint32Array(1), new Float64Array(1)];
    for (let point = 0; point < nodes.length; point++) {
      index.tree.nearest(queries.data, point * queries.dims, found, squares);
      nodes[point] = index.members[found[0]];
      distances[point] =
        metric === 'geo' ? chordToArc(Math.sqrt(squares[0])) : Math.sqrt(squares[0]);
    }
    return { nodes, distances, leftOut: roads.size - index.members.length };
  };
}

function largestPart(roads: Roads): Uint32Array {
  const sizes = partSizes(roads);
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  return identityOrder(roads.size).filter((node) => sizes[roads.ranks[node]] === largest);
}
