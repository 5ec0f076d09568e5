// Declarations of the arrays that a job needs. They start as zeros unless they have a source.
import type { KernelArray, Slot } from '@facloc/wasm-kernels';

export function float64s(length: number): Slot<Float64Array> {
  return { type: Float64Array, length };
}

export function float32s(length: number): Slot<Float32Array> {
  return { type: Float32Array, length };
}

export function uint32s(length: number): Slot<Uint32Array> {
  return { type: Uint32Array, length };
}

/** Values that the job only reads, as float64. The JS backend may use `source` itself. */
export function readOnly(source: ArrayLike<number>): Slot<Float64Array> {
  return { type: Float64Array, length: source.length, source };
}

/** The same for 32-bit words. */
export function readOnlyWords(source: Uint32Array): Slot<Uint32Array> {
  return { type: Uint32Array, length: source.length, source };
}

/** An array that the job always writes before it reads. It costs nothing until it is touched. */
export function scratch<T extends KernelArray>(slot: Slot<T>): Slot<T> {
  return { ...slot, scratch: true };
}
