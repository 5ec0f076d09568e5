// How a path gets to a worker, and the one place where a path from Redis becomes a file to read.
import { realpathSync, statSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { shardsOf, type FilePlan, type Input, type Shard } from '@facloc/pipeline/internal';

function isBeneath(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** The shards, with their paths as a worker is to take them. */
export function shardsForWorkers(input: Input, dataDir: string | undefined): Shard[] {
  const files = input.files.map((file) => {
    if (dataDir === undefined) return file;
    if (!isBeneath(resolve(dataDir), file.path))
      throw new Error(`${file.name}: it is not beneath the data folder, ${dataDir}`);
    return { ...file, path: relative(dataDir, file.path).split(sep).join('/') };
  });
  return shardsOf({ ...input, files });
}

/** The real path of the file, if that is beneath `dataDir`. Of any other, it does not say whether it exists. */
export function confinedPath(dataDir: string, { name, path, size }: FilePlan): string {
  const root = realpathSync(dataDir);
  const asked = resolve(dataDir, path);
  const outside = new Error(`${name}: it is not beneath the worker's data folder`);
  let real: string;
  try {
    real = realpathSync(asked);
  } catch {
    if (!isBeneath(dataDir, asked) && !isBeneath(root, asked)) throw outside;
    throw new Error(`${name}: no such file on the worker`);
  }
  if (!isBeneath(root, real)) throw outside;
  const stats = statSync(real);
  if (!stats.isFile()) throw new Error(`${name}: on the worker it is not an ordinary file`);
  if (stats.size !== size) {
    throw new Error(
      `${name}: it has ${stats.size} bytes on the worker, but had ${size} when the run began`,
    );
  }
  return real;
}
