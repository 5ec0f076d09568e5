// The public way to the kernels, with positional arguments. The other packages do not use it.
import { bind, toOffset, type Argument } from './bindings.js';
import type { Kernels } from './generated/positional-kernels.js';
import { POSITIONAL } from './generated/positional.js';
import { withArrays, type Arrays, type Layout } from './memory.js';

/** The module bound to one memory. */
export interface Instance {
  readonly kernels: Kernels;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** A kernel's arguments as the module takes them: each array becomes its byte offset. */
  toOffsets(args: readonly Argument[]): number[];
}

/** Runs `job` with the arrays of `layout` laid out in WASM memory. */
export function withMemory<L extends Layout, R>(
  layout: L,
  shared: boolean,
  job: (arrays: Arrays<L>, instance: Instance) => R,
): R {
  return withArrays(layout, shared, (arrays, memory) => {
    const { module, raw } = bind(POSITIONAL, memory);
    const toOffsets: Instance['toOffsets'] = (args) =>
      args.map((arg) => toOffset(arg, memory.buffer));
    const bound = Object.entries(raw).map(([name, kernel]) => [
      name,
      (...args: Argument[]): unknown => kernel(...toOffsets(args)),
    ]);
    return job(arrays, {
      kernels: Object.fromEntries(bound) as Kernels,
      module,
      memory,
      toOffsets,
    });
  });
}
