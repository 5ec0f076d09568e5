// Whole processes, timed from outside, on files in a temporary folder.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { timed } from './measure.js';

export const BIN = fileURLToPath(
  new URL('../../../../packages/cli/bin/facloc.js', import.meta.url),
);

/** What the process printed, and the seconds from its start to its end. */
export function runProcess(
  [command, ...args]: readonly string[],
  env = process.env,
): { value: string; seconds: number } {
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  return timed(() => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }));
}

/** `use` gets the path of a file that does not exist yet, and is deleted afterwards. */
export function withScratchFile<T>(use: (path: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'facloc-bench-'));
  try {
    return use(join(folder, 'table.csv'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
