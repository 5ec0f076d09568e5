// For the formats that cannot be read from front to back. A stream is first copied to disk.
import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { MAX_PIECE_BYTES, type Input } from '../cells/cell-source.js';
import { InputError } from '../input-error.js';
import { namelessFile } from './nameless-file.js';

export interface RandomAccess {
  size: number;
  /** The bytes fill an ArrayBuffer of their own. No read can outlast the file, since none is deferred. */
  read(position: number, length: number): Buffer<ArrayBuffer>;
}

export async function randomAccess(input: Input): Promise<RandomAccess> {
  const { path, file, options } = input;
  const descriptor = path === undefined ? await copyToDisk(input) : openSync(path, 'r');
  if (path !== undefined) input.hold({ close: () => closeSync(descriptor) });
  const { size } = fstatSync(descriptor);
  const cutShort = (): InputError => new InputError({ file }, 'the file is cut short or damaged');
  return {
    size,
    read(position, length) {
      if (!(position >= 0 && length >= 0 && position + length <= size)) throw cutShort();
      checkPiece(length, file);
      const bytes = Buffer.from(new ArrayBuffer(length));
      for (let at = 0; at < length;) {
        const bytesRead = readSync(descriptor, bytes, at, length - at, position + at);
        if (bytesRead === 0) throw cutShort();
        at += bytesRead;
      }
      if (path !== undefined) options.onBytes?.(length);
      return bytes;
    },
  };
}

/** Refuses a declared size before anything is allocated for it. */
export function checkPiece(bytes: number, file: string): void {
  if (bytes >= 0 && bytes <= MAX_PIECE_BYTES) return;
  throw new InputError(
    { file },
    `it declares a part of ${bytes} bytes, and the limit is 1 GiB; unless the file is damaged, ` +
      'write it with smaller row groups or batches',
  );
}

async function copyToDisk({ chunks, file, hold }: Input): Promise<number> {
  try {
    const descriptor = namelessFile();
    hold({ close: () => closeSync(descriptor) });
    for await (const chunk of chunks) writeFileSync(descriptor, chunk);
    return descriptor;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(
      { file },
      `this format needs a copy in ${tmpdir()}, which failed (${code}); name a plain file, or set TMPDIR`,
    );
  }
}
