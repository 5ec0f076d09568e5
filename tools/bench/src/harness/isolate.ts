import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Isolated<T> {
  value: T;
  /** The peak resident memory of the whole process, in MB. */
  megabytes: number;
}

/** Calls an exported function in a new process, so that its memory can be measured alone. */
export function isolate<A extends unknown[], T>(
  module: string,
  work: (...args: A) => T | Promise<T>,
  ...args: A
): Isolated<T> {
  const script = `
    const value = await (await import(${JSON.stringify(module)})).${work.name}(...${JSON.stringify(args)});
    const { peakMegabytes } = await import(${JSON.stringify(import.meta.url)});
    console.log(JSON.stringify({ value, megabytes: peakMegabytes() }));`;
  const output = execFileSync(
    process.execPath,
    [...process.execArgv, '--input-type=module', '-e', script],
    {
      cwd: fileURLToPath(new URL('.', import.meta.url)),
      encoding: 'utf8',
    },
  );
  return JSON.parse(output) as Isolated<T>;
}

export function peakMegabytes(): number {
  // On Linux, maxRSS starts from the peak of the parent process, and VmHWM does not.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return (
    (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024) / 1e6
  );
}
