/** Makes `JSON.stringify` write a typed array as a list, and not as an object with numbered keys. */
export function asJsonList<T extends Uint8Array | Uint32Array | Float64Array>(array: T): T {
  return Object.defineProperty(array, 'toJSON', { value: toList, configurable: true });
}

function toList(this: Iterable<number>): number[] {
  return Array.from(this);
}
