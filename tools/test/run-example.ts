import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { BIN } from '../bench/src/harness/processes.js';
import { ROOT } from '../release/src/packages.js';
import { shell } from '../release/src/shell.js';

const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** The files that the examples take for granted. */
const FILES = {
  'towns.csv': 'town,lat,lon,population\nBonn,50.73,7.10,330000\nWien,48.21,16.37,1900000\n',
  'points.csv.gz': gzipSync(Array.from({ length: 99 }, (_, i) => `${i % 10},${i % 13}\n`).join('')),
};

/** Runs a shell example of the docs in a new folder, and gives what it printed. */
export function runExample(code, env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'facloc-docs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);
  writeFileSync(join(folder, 'facloc'), `#!/bin/sh\nexec node "${BIN}" "$@"\n`, { mode: 0o755 });
  const script = code
    .replaceAll('npx facloc', 'facloc')
    // That is what runs this.
    .replace(/^npm test\b.*/m, '')
    // Without its first step, since a build would replace the files under the other tests.
    .replace(
      /^npm (?:run )?(\w+)(?: --)?([^#\n]*)/gm,
      (_, name, args) => `(cd "${ROOT}" && ${scripts[name].split(' && ').at(-1)}${args}) `,
    );
  const PATH = [folder, join(ROOT, 'node_modules/.bin'), process.env.PATH].join(':');
  return shell(script, folder, { ...env, PATH });
}
