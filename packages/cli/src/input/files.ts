// The files that a command is given, among which "-" is standard input.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isPipe } from '@facloc/pipeline/internal';

/** The path of a file, or the stream of standard input. */
export function directly(file: string): string | AsyncIterable<Uint8Array> {
  return file === '-' ? process.stdin : file;
}

/** The total size of the files, or undefined if one is a pipe, which can be read only once. */
export function sizeOnDisk(files: readonly string[]): number | undefined {
  if (files.some((file) => file === '-' || isPipe(file))) return undefined;
  return files.reduce((total, file) => total + (existsSync(file) ? statSync(file).size : 0), 0);
}

export function displayName(file: string): string {
  return file === '-' ? 'standard input' : file;
}

/** The same for every name of one file. */
export function identity(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}
