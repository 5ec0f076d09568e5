// As much of FlatBuffers as Arrow's metadata needs. A read out of bounds throws.

/** The place that the offset at `at` points to. */
export function follow(buffer: Buffer, at: number): number {
  return at + buffer.readUInt32LE(at);
}

/** Where a table keeps a field. Undefined if the field has its default. */
export function field(buffer: Buffer, table: number, index: number): number | undefined {
  const vtable = table - buffer.readInt32LE(table);
  const slot = 4 + 2 * index;
  const offset = slot < buffer.readUInt16LE(vtable) && buffer.readUInt16LE(vtable + slot);
  return offset ? table + offset : undefined;
}

export function int64(buffer: Buffer, at: number | undefined): number {
  return at === undefined ? 0 : Number(buffer.readBigInt64LE(at));
}

/** The places of the items, of `size` bytes each, in a field that is a vector. */
export function items(buffer: Buffer, table: number, index: number, size: number): number[] {
  const at = field(buffer, table, index);
  if (at === undefined) return [];
  const start = follow(buffer, at);
  const length = buffer.readUInt32LE(start);
  if (start + 4 + length * size > buffer.length) throw new Error('a list overruns its message');
  return Array.from({ length }, (_, i) => start + 4 + i * size);
}
