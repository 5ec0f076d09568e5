// Shortest paths: from a node outwards, as far as they are wanted.
import { NO_SITE } from '@facloc/core/internal';
import FlatQueue from 'flatqueue';
import type { Graph } from './graph.js';

/** One search at a time, node by node. Starting anew takes only as long as the last one took. */
export class Dijkstra {
  /** Infinity for a node that has not been met, and final for those in `settled`. */
  readonly distances: Float64Array;
  readonly settled: Uint32Array;
  count = 0;
  /** The nodes that all searches together have settled. */
  visits = 0;
  private readonly queue: FlatQueue;
  private reach: Float64Array | undefined;

  constructor(private readonly graph: Graph) {
    const size = graph.start.length - 1;
    this.distances = new Float64Array(size).fill(Infinity);
    this.settled = new Uint32Array(size);
    this.queue = new FlatQueue(graph.heads.length + 1);
  }

  /** The next search enters a node only at a distance of at most its `reach`. */
  reset(reach?: Float64Array): this {
    const { distances, settled, queue } = this;
    for (let at = 0; at < this.count; at++) distances[settled[at]] = Infinity;
    for (let at = 0; at < queue.length; at++) distances[queue.ids[at]] = Infinity;
    queue.clear();
    this.count = 0;
    this.reach = reach;

    return this;
  }

  from(node: number): this {
    this.queue.push(node, (this.distances[node] = 0));
    return this;
  }

  /** Settles the nodes up to `limit`, or only the next `most` of them. Returns how many it settled. */
  advance(limit = Infinity, most = Infinity): number {
    const { distances, settled, queue, reach, count: before } = this;
    const { start, heads, lengths } = this.graph;
    let count = before;
    while (queue.length > 0 && queue.values[0] <= limit && count - before < most) {
      const distance = queue.values[0];
      const node = queue.pop() as number;
      if (distance > distances[node]) continue;
      settled[count++] = node;
      for (let arc = start[node], end = start[node + 1]; arc < end; arc++) {
        const head = heads[arc];
        const further = distance + lengths[arc];
        if (further < distances[head] && (!reach || further <= reach[head]))
          queue.push(head, (distances[head] = further));
      }
    }
    this.count = count;
    this.visits += count - before;
    return count - before;
  }

  /** Goes on until the distance of this node is final. */
  distanceOf(node: number): number {
    const { distances, queue } = this;
    while (queue.length > 0 && queue.values[0] < distances[node]) this.advance(distances[node], 16);
    return distances[node];
  }
}

/** For each node, its `depth` nearest sources: nearest first, and filled up with Infinity and `NO_SITE`. */
export class NearestSources {
  readonly distances: Float64Array;
  readonly sources: Uint32Array;
  private readonly counts: Uint8Array;
  private readonly queue: FlatQueue;

  constructor(
    private readonly graph: Graph,
    private readonly depth: number,
    mostSources: number,
  ) {
    const size = graph.start.length - 1;
    this.distances = new Float64Array(depth * size);
    this.sources = new Uint32Array(depth * size);
    this.counts = new Uint8Array(size);
    this.queue = new FlatQueue(depth * graph.heads.length + mostSources);
  }

  /** `nodes` holds the node of every source that there is. */
  search(chosen: Iterable<number>, nodes: Uint32Array): this {
    const { distances, sources, counts, queue, depth } = this;
    const { start, heads, lengths } = this.graph;
    distances.fill(Infinity);
    sources.fill(NO_SITE);
    counts.fill(0);
    for (const source of chosen) this.offer(nodes[source], source, 0);
    while (queue.length > 0) {
      const distance = queue.values[0];
      const node = queue.pop() as number;
      const label = depth * node + counts[node];
      if (counts[node] === depth || distances[label] > distance) continue;
      counts[node]++;
      for (let arc = start[node], end = start[node + 1]; arc < end; arc++)
        this.offer(heads[arc], sources[label], distance + lengths[arc]);
    }
    return this;
  }

  /** Takes the place of the same source's label, or else of the furthest. */
  private offer(node: number, source: number, distance: number): void {
    const { distances, sources, depth } = this;
    let label = depth * node;
    while (label < depth * node + depth - 1 && sources[label] !== source) label++;
    if (distance >= distances[label]) return;
    for (; label > depth * node && distances[label - 1] > distance; label--) {
      distances[label] = distances[label - 1];
      sources[label] = sources[label - 1];
    }
    distances[label] = distance;
    sources[label] = source;
    this.queue.push(node, distance);
  }
}
