// The memory of one call. Kernels take only arrays from here.
import {
  FACILITY_KERNELS,
  float64s,
  scratch,
  scratchStride,
  type Backend,
  type Engine,
  type FacilityKernels,
  type Scratch,
} from '@facloc/core/internal';

/** The most that a call needs. What it does not touch costs nothing. */
export interface Needs {
  bytes: number;
  clients: number;
  candidates: number;
  dims: number;
}

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

const CACHE_LINE = 64;

export function withWorkspace<R>(
  backend: Backend,
  needs: Needs,
  job: (workspace: Workspace) => R,
): R {
  const stride = scratchStride(needs.clients, needs.candidates, needs.dims);
  const layout = {
    values: scratch(float64s(backend.threads * stride)),
    stack: scratch(float64s(Math.ceil(needs.bytes / 8))),
  };
  const advice = 'there are too many clients; merge nearby ones and add up their demand';
  return backend.runWith(FACILITY_KERNELS, layout, advice, ({ values, stack }, engine) =>
    job(new Workspace(engine, { values, stride }, stack)),
  );
}

/** Hands out arrays from a stack. They live until the `scoped` call around them ends. */
export class Workspace {
  readonly kernels: FacilityKernels;
  readonly eachBlock: Engine<FacilityKernels>['eachBlock'];
  /** The part of `work` that went into fetching each column once, which no search could spare. */
  unavoidable = 0;
  private top = 0;
  private earlier = 0;

  constructor(
    engine: Engine<FacilityKernels>,
    readonly scratch: Scratch,
    private readonly stack: Float64Array,
  ) {
    this.kernels = engine.kernels;
    this.eachBlock = engine.eachBlock;
    for (let at = 0; at < scratch.values.length; at += scratch.stride) scratch.values[at] = 0;
  }

  /**
   * The work done so far. Each step counts about the nanoseconds that it takes on one thread of
   * WASM, as a whole number, so the total is the same on any machine, backend and number of threads.
   */
  get work(): number {
    const { values, stride } = this.scratch;
    let sum = 0;
    for (let at = 0; at < values.length; at += stride) sum += values[at];
    return sum;
  }

  /** The work that the search is charged with. */
  get ownWork(): number {
    return this.work - this.unavoidable - this.earlier;
  }

  /** Leaves the work so far out of `ownWork`. */
  restart(): void {
    this.earlier += this.ownWork;
  }

  /** Counts work done outside the kernels. */
  charge(work: number): void {
    this.scratch.values[0] += Math.ceil(work);
  }

  scoped<R>(job: () => R): R {
    const { top } = this;
    try {
      return job();
    } finally {
      this.top = top;
    }
  }

  /** An array that holds anything, for a caller who writes before reading. */
  take<T>(type: ArrayType<T>, length: number): T {
    const { stack, top } = this;
    const bytes = Math.ceil((length * type.BYTES_PER_ELEMENT) / CACHE_LINE) * CACHE_LINE;
    if (top + bytes > stack.byteLength) throw new Error('locate ran out of its working memory');
    this.top += bytes;
    return new type(stack.buffer as ArrayBuffer, stack.byteOffset + top, length);
  }

  /** An array of one value throughout. */
  floats(length: number, value = 0): Float64Array {
    return this.take(Float64Array, length).fill(value);
  }

  words(length: number, value = 0): Uint32Array {
    return this.take(Uint32Array, length).fill(value);
  }

  copy<T extends { set(source: ArrayLike<number>): void }>(
    type: ArrayType<T>,
    source: ArrayLike<number>,
  ): T {
    const array = this.take(type, source.length);
    array.set(source);
    return array;
  }
}
