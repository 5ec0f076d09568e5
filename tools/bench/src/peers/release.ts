// The first release, built from git, as a peer for today's code.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { announce } from '../harness/suite.js';

export const RELEASE = '889361e';

const root = new URL('../../../../', import.meta.url);
const checkout = new URL(`node_modules/.cache/release-${RELEASE}/`, root);

/** The URL of one of its packages, to be imported. The first call builds them all. */
export function releasedPackage(name: string): string {
  // The build writes this folder last.
  if (!existsSync(new URL('dist', checkout))) {
    announce(`building ${RELEASE}`);
    rmSync(checkout, { recursive: true, force: true });
    mkdirSync(checkout, { recursive: true });
    const run = (command: string, ...args: string[]): Buffer =>
      execFileSync(command, args, { cwd: checkout, stdio: 'pipe' });
    run('git', 'clone', '--no-checkout', fileURLToPath(root), '.');
    run('git', 'checkout', RELEASE);
    run('npm', 'ci', '--include=dev');
  }
  return new URL(`packages/${name}/dist/index.js`, checkout).href;
}
