// An order is a list of indices that stands for a rearrangement of items, which stay where they are.

/** The indices from 0 to `size - 1`. */
export function identityOrder(size: number): Uint32Array {
  return new Uint32Array(size).map((_, i) => i);
}

/** Moves the items for which `holds` is true to the front of a range, and returns where they end. */
export function partition(
  order: Uint32Array,
  from: number,
  to: number,
  holds: (item: number) => boolean,
): number {
  for (let at = from; at < to; at++) {
    const item = order[at];
    if (!holds(item)) continue;
    order[at] = order[from];
    order[from++] = item;
  }
  return from;
}
