// A network as the searches want it: arcs by node, and the nodes numbered with neighbours together.
import { identityOrder, type NumericTypedArray } from '@facloc/core/internal';
import { inverseOf } from '../numbering.js';

/** The arcs of node `v` stand from `start[v]` to `start[v + 1] - 1`. */
export interface Graph {
  start: Uint32Array;
  heads: Uint32Array;
  lengths: Float64Array;
}

export interface Roads {
  size: number;
  /** The arcs in the direction of a trip, and against it. They are one object if no edge is one-way. */
  forward: Graph;
  backward: Graph;
  /** For each of the caller's nodes, its number in the graphs. */
  ranks: Uint32Array;
  /** 1 for each node of the graphs that has at most two neighbours: a bend in a road, or a dead end. */
  bends: Uint8Array;
  /** Whether all lengths are whole, and so small that their sums are exact. */
  whole: boolean;
}

type Direction = 'forward' | 'backward' | 'both';

/** `edges` holds from, to and length for each edge. */
export function roadsOf(edges: NumericTypedArray, size: number, directed: boolean): Roads {
  const streets = graphOf(edges, identityOrder(size), 'both');
  const order = bisectionOrder(streets);
  const ranks = inverseOf(order);
  const bends = new Uint8Array(size).map((_, rank) =>
    Number(neighborCount(streets, order[rank]) <= 2),
  );
  const forward = graphOf(edges, ranks, directed ? 'forward' : 'both');
  const backward = directed ? graphOf(edges, ranks, 'backward') : forward;
  const total = forward.lengths.reduce((a, b) => a + b, 0);
  const whole = forward.lengths.every(Number.isInteger) && total < 2 ** 53;
  return { size, forward, backward, ranks, bends, whole };
}

/** Loops are left out. Of parallel edges, a search takes the shortest by itself. */
function graphOf(edges: NumericTypedArray, ranks: Uint32Array, direction: Direction): Graph {
  const eachArc = (visit: (tail: number, head: number, length: number) => void): void => {
    for (let at = 0; at < edges.length; at += 3) {
      const from = ranks[edges[at]];
      const to = ranks[edges[at + 1]];
      if (from === to) continue;
      if (direction !== 'backward') visit(from, to, edges[at + 2]);
      if (direction !== 'forward') visit(to, from, edges[at + 2]);
    }
  };
  const start = new Uint32Array(ranks.length + 1);
  eachArc((tail) => start[tail]++);
  for (let node = 1; node <= ranks.length; node++) start[node] += start[node - 1];
  const heads = new Uint32Array(start[ranks.length]);
  const lengths = new Float64Array(heads.length);
  eachArc((tail, head, length) => {
    heads[--start[tail]] = head;
    lengths[start[tail]] = length;
  });
  return { start, heads, lengths };
}

/** It counts up to 3. */
function neighborCount({ start, heads }: Graph, node: number): number {
  let [first, second] = [-1, -1];
  for (let arc = start[node]; arc < start[node + 1]; arc++) {
    if (first < 0 || heads[arc] === first) first = heads[arc];
    else if (second < 0 || heads[arc] === second) second = heads[arc];
    else return 3;
  }
  return Number(first >= 0) + Number(second >= 0);
}

/** Parts of this size are left as a breadth-first search met them. */
const SMALLEST_PART = 4;

/**
 * The nodes in an order in which each aligned run of a power of 2 is compact, as in a k-d tree. Each
 * part is sorted by the hops from a node at its rim, and cut in two.
 */
function bisectionOrder({ start, heads }: Graph): Uint32Array {
  const size = start.length - 1;
  const order = identityOrder(size);
  const queue = new Uint32Array(size);
  const waiting = new Uint8Array(size);
  /** Starts at the last node, which the sweep before reached last. */
  const sweep = (from: number, to: number): void => {
    for (let at = from; at < to; at++) waiting[order[at]] = 1;
    for (let seed = to - 1, next = from, end = from; end < to; seed--) {
      if (!waiting[order[seed]]) continue;
      waiting[(queue[end++] = order[seed])] = 0;
      for (; next < end; next++) {
        for (let arc = start[queue[next]]; arc < start[queue[next] + 1]; arc++)
          if (waiting[heads[arc]]) waiting[(queue[end++] = heads[arc])] = 0;
      }
    }
    for (let at = from; at < to; at++) order[at] = queue[at];
  };
  for (let part = 2 ** Math.ceil(Math.log2(size)); part > SMALLEST_PART; part /= 2) {
    for (let from = 0; from < size; from += part) {
      sweep(from, Math.min(size, from + part));
      sweep(from, Math.min(size, from + part));
    }
  }
  return order;
}

/** For each node, the size of its strongly connected part (by Kosaraju's two passes). */
export function partSizes({ size, forward, backward }: Roads): Uint32Array {
  const finished = new Uint32Array(size);
  const stack = new Uint32Array(size);
  const nextArc = forward.start.slice();
  const seen = new Uint8Array(size);
  for (let root = 0, count = 0; root < size; root++) {
    if (seen[root]) continue;
    seen[(stack[0] = root)] = 1;
    for (let top = 0; top >= 0;) {
      const node = stack[top];
      if (nextArc[node] === forward.start[node + 1]) finished[count++] = stack[top--];
      else if (!seen[forward.heads[nextArc[node]++]])
        seen[(stack[++top] = forward.heads[nextArc[node] - 1])] = 1;
    }
  }
  const sizes = new Uint32Array(size);
  for (const root of finished.reverse()) {
    if (sizes[root]) continue;
    sizes[(stack[0] = root)] = 1;
    let count = 1;
    for (let at = 0; at < count; at++) {
      for (let arc = backward.start[stack[at]]; arc < backward.start[stack[at] + 1]; arc++)
        if (!sizes[backward.heads[arc]]) sizes[(stack[count++] = backward.heads[arc])] = 1;
    }
    for (let at = 0; at < count; at++) sizes[stack[at]] = count;
  }
  return sizes;
}

/** Items that stand at nodes: those of node `v` are `order[start[v]]` to `order[start[v + 1] - 1]`. */
export interface Stops {
  nodes: Uint32Array;
  order: Uint32Array;
  start: Uint32Array;
}

/** Sorts items by their `nodes`, of which there are `size`. Items at a higher number are left out. */
export function stopsOf(nodes: Uint32Array, size: number): Stops {
  const start = new Uint32Array(size + 1);
  for (const node of nodes) if (node < size) start[node]++;
  for (let node = 1; node <= size; node++) start[node] += start[node - 1];
  const order = new Uint32Array(start[size]);
  for (let item = nodes.length - 1; item >= 0; item--)
    if (nodes[item] < size) order[--start[nodes[item]]] = item;
  return { nodes, order, start };
}
