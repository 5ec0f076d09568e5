import type { Chunks } from './byte-source.js';

/** Takes runs of bytes off a stream. It never allocates for bytes that have not come. */
export class ByteReader {
  readonly #chunks: Chunks;
  #rest: Buffer = Buffer.alloc(0);

  constructor(chunks: Chunks) {
    this.#chunks = chunks;
  }

  /** Fewer than `length` only at the end. */
  async take(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    while (length > this.#rest.length) {
      parts.push(this.#rest);
      length -= this.#rest.length;
      const next = await this.#chunks.next();
      this.#rest = next.value ?? Buffer.alloc(0);
      if (next.done) break;
    }
    parts.push(this.#rest.subarray(0, length));
    this.#rest = this.#rest.subarray(length);
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }
}
