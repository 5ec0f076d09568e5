// A look at the rows of an input before it is read, also where it is a pipe.
import { createReadStream } from 'node:fs';
import { directly, sizeOnDisk } from './files.js';

type Bytes = string | AsyncIterable<Uint8Array>;

export interface LookAhead {
  /** The content, for the reading proper. */
  bytes: Bytes;
  /** The content from its start, until `done` is called. */
  peek: () => Bytes;
  done: () => void;
}

/** Of a pipe, it holds in memory what was read before `done`. */
export function lookAhead(file: string): LookAhead {
  if (sizeOnDisk([file]) !== undefined) return { bytes: file, peek: () => file, done() {} };
  const source = directly(file);
  const stream: AsyncIterable<Uint8Array> =
    typeof source === 'string' ? createReadStream(source) : source;
  const chunks = stream[Symbol.asyncIterator]();
  const held = new Map<number, Promise<IteratorResult<Uint8Array>>>();
  let holding = true;

  async function* read(proper: boolean): AsyncGenerator<Uint8Array> {
    try {
      for (let at = 0; proper || holding; at++) {
        const next = held.get(at) ?? chunks.next();
        if (holding) held.set(at, next);
        else held.delete(at);
        const { done, value } = await next;
        if (done) return;
        yield value;
      }
    } finally {
      if (proper) await chunks.return?.();
    }
  }
  return { bytes: read(true), peek: () => read(false), done: () => void (holding = false) };
}
