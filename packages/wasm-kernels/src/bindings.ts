// Turns a call with named arguments into one of the module, which takes numbers in a fixed order.
import type { Code } from './code.js';
import { compile } from './module.js';

export type Argument = number | ArrayBufferView;
type RawKernel = (...values: number[]) => unknown;

/** A module bound to one memory. */
export interface Binding<K = unknown> {
  readonly kernels: K;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** The module's own functions. Each takes a block, a thread, and then what `flatten` gives. */
  readonly raw: Record<string, RawKernel>;
  flatten(name: string, args: unknown): number[];
}

const bindings = new WeakMap<WebAssembly.Memory, Map<Code, Binding>>();

/** A number as it is, and an array as its byte offset in `buffer`. */
export function toOffset(value: Argument, buffer: ArrayBuffer): number {
  if (typeof value === 'number') return value;
  if (value?.buffer !== buffer) throw new Error('a kernel was given an array outside its memory');
  return value.byteOffset;
}

export function bind<K>(code: Code, memory: WebAssembly.Memory): Binding<K> {
  const known = bindings.get(memory) ?? new Map<Code, Binding>();
  bindings.set(memory, known);
  if (!known.has(code)) known.set(code, instantiate(code, memory));
  return known.get(code) as Binding<K>;
}

function instantiate(code: Code, memory: WebAssembly.Memory): Binding {
  const { buffer } = memory;
  const module = compile(code, buffer.constructor.name === 'SharedArrayBuffer');
  const raw = new WebAssembly.Instance(module, { env: { memory } }).exports as Binding['raw'];
  const paths: Record<string, { key: string; field?: string }[]> = {};
  const kernels: Record<string, (args: unknown, block?: number) => unknown> = {};
  const flatten = (name: string, args: unknown): number[] =>
    paths[name].map(({ key, field }) => {
      const value = (args as Record<string, Argument & Record<string, Argument>>)[key];
      return toOffset(field ? value[field] : value, buffer);
    });
  for (const [name, order] of Object.entries(code.orders)) {
    paths[name] = order.split(' ').map((path) => {
      const [key, field] = path.split('.');
      return { key, field };
    });
    kernels[name] = (args, block = 0) => raw[name](block, 0, ...flatten(name, args));
  }
  return { kernels, module, memory, raw, flatten };
}
