import { join } from 'node:path';
import { CommanderError } from 'commander';
import { vi } from 'vitest';
import { reportFailure } from '../src/failure.js';
import { createProgram } from '../src/program.js';
import { workplace } from './run.js';

/** Runs the command from its source, which is far quicker than a process. A word with a file's ending is a file. */
export async function command(line: string, files: Record<string, string | Buffer> = {}) {
  const { cwd, read } = workplace(files);
  const words = line
    .split(' ')
    .map((word) => (/^\w+\.[a-z.]+$/.test(word) ? join(cwd, word) : word));
  const written = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text, done) => {
      written[name] += String(text).replaceAll(join(cwd, '/'), '');
      if (typeof done === 'function') (done as () => void)();
      return true;
    }),
  );
  let status = 0;
  try {
    await createProgram().parseAsync(words, { from: 'user' });
  } catch (error) {
    status = error instanceof CommanderError ? 2 : await reportFailure(error);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return { status, ...written, file: (name: string) => read(name).toString() };
}

/** The JSON of a run that must succeed, with its notes. */
export async function result(line: string, files?: Record<string, string | Buffer>) {
  const { status, stdout, stderr } = await command(`${line} --json`, files);
  if (status !== 0) throw new Error(stderr);
  return { ...JSON.parse(stdout), notes: stderr };
}
