// The memory rule. A job declares all its arrays up front and has one memory to itself until it
// returns or throws. A memory never grows, so no view detaches, and a job started inside another
// gets a memory of its own. The arrays die with the job: results must be copied out.

export type KernelArray = Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array;

/** One array of a job: zeros, or the values of `source`, which a backend may copy or use in place. */
export interface Slot<T extends KernelArray = KernelArray> {
  type: {
    new (length: number): T;
    new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
    BYTES_PER_ELEMENT: number;
  };
  length: number;
  source?: ArrayLike<number>;
  /** The job writes each value before it reads it, so the array need not start as zeros. */
  scratch?: boolean;
}

export type Layout = Record<string, Slot>;
export type Arrays<L extends Layout> = { [K in keyof L]: L[K] extends Slot<infer T> ? T : never };

const PAGE = 65_536;
const CACHE_LINE = 64;
/** A spare memory up to this size is kept for good, and a larger one for `KEEP_MS`. */
const KEEP_BYTES = 32 << 20;
const KEEP_MS = 2000;

/** The most bytes that one job can have: the 32-bit address space, less one page. */
export const MEMORY_LIMIT = 2 ** 32 - PAGE;

/** The idle plain memory and the idle shared one. */
const spares = new Map<boolean, WebAssembly.Memory>();
let release: ReturnType<typeof setTimeout> | undefined;

export function byteLengthOf(layout: Layout): number {
  return Object.values(layout).reduce((sum, slot) => sum + paddedSize(slot), 0);
}

/** Runs `job` with the arrays of `layout` laid out in WASM memory. */
export function withArrays<L extends Layout, R>(
  layout: L,
  shared: boolean,
  job: (arrays: Arrays<L>, memory: WebAssembly.Memory) => R,
): R {
  const bytes = byteLengthOf(layout);
  if (!(bytes <= MEMORY_LIMIT)) throw new RangeError(`${bytes} bytes do not fit WASM memory`);
  const spare = spares.get(shared);
  const reused = spare !== undefined && spare.buffer.byteLength >= bytes;
  const memory = reused ? spare : create(bytes, shared);
  const { buffer } = memory;
  spares.delete(shared);
  try {
    const arrays: Record<string, KernelArray> = {};
    let offset = 0;
    for (const [name, slot] of Object.entries(layout)) {
      const array = new slot.type(buffer, offset, slot.length);
      if (slot.source) array.set(slot.source);
      else if (reused && !slot.scratch) new Uint8Array(buffer, offset, array.byteLength).fill(0);
      arrays[name] = array;
      offset += paddedSize(slot);
    }
    return job(arrays as Arrays<L>, memory);
  } finally {
    spares.set(shared, memory);
    if (isLarge(memory)) releaseLater();
  }
}

function isLarge(memory: WebAssembly.Memory): boolean {
  return memory.buffer.byteLength > KEEP_BYTES;
}

/** The wait spares a stream of jobs a new memory, and new workers, after each garbage collection. */
function releaseLater(): void {
  clearTimeout(release);
  release = setTimeout(() => {
    for (const [shared, memory] of spares) if (isLarge(memory)) spares.delete(shared);
  }, KEEP_MS);
  // In Node, the timer must not keep the process alive.
  (release as { unref?(): void }).unref?.();
}

function paddedSize({ type, length }: Slot): number {
  return Math.ceil((length * type.BYTES_PER_ELEMENT) / CACHE_LINE) * CACHE_LINE;
}

function create(bytes: number, shared: boolean): WebAssembly.Memory {
  // Untouched pages cost nothing, and the headroom lets slightly larger jobs reuse the memory.
  const pages = Math.min(Math.ceil((1.25 * bytes) / PAGE) + 16, MEMORY_LIMIT / PAGE);
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
}
