// One round of the three-round protocol, for one group of nodes. A job keeps no state, so it first
// lets each node hear the earlier rounds again.
import { chordToArc, countOf, readPoints, squaredDistance } from '@facloc/core/internal';
import { ThreeRoundNode } from '@facloc/facility';
import type { ShardRows } from '../summaries/rows.js';
import { toBytes, toText } from './packing.js';
import type { Product, RoundTask, Sent } from './task.js';

/** Every node hears every other, so the work grows with the square of this. */
const MAX_NODES = 50_000;

export function checkNodeCount(nodes: number, file: string): void {
  if (nodes > MAX_NODES)
    throw new RangeError(`${file}: the protocol takes at most ${MAX_NODES} nodes on workers`);
}

export async function playRound(
  { shard, network: { metric, ...settings }, group, groups, rounds }: RoundTask,
  batches: AsyncIterable<ShardRows>,
): Promise<Product> {
  const dims = shard.file.coordinates.length;
  const values: number[] = [];
  for await (const { points } of batches) {
    for (const value of points.data) values.push(value);
    checkNodeCount(values.length / dims, shard.file.name);
  }
  const working = readPoints({ data: Float64Array.from(values), dims }, 'points', metric);
  const data = Float64Array.from(working.data);
  const nodes = countOf(working);
  const inboxes = rounds.map((messages) => messages.map(toBytes));
  const distances = new Float64Array(nodes);
  const items: Sent[] = [];
  const end = Math.floor(((group + 1) * nodes) / groups);
  for (let id = Math.floor((group * nodes) / groups); id < end; id++) {
    for (let other = 0; other < nodes; other++) {
      const square = squaredDistance(
        data,
        id * working.dims,
        data,
        other * working.dims,
        working.dims,
      );
      distances[other] = metric === 'geo' ? chordToArc(Math.sqrt(square)) : Math.sqrt(square);
    }
    const node = new ThreeRoundNode({ ...settings, id, distances });
    for (const inbox of inboxes) node.receive(inbox);
    const [message] = node.send();
    items.push(message ? { to: message.to, bytes: toText(message.bytes) } : null);
  }
  return { items };
}
