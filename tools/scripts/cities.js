// Places facilities for the world's cities, through the command as a user would run it.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const facloc = fileURLToPath(new URL('../../packages/cli/bin/facloc.js', import.meta.url));
const cities = createRequire(import.meta.url).resolve('cities1000/cities1000.txt');

/** @type {string[]} */
const args = [
  'locate',
  relative('.', cities),
  ...'--lat 5 --lon 6 --weight 15 --name 2 --opening-cost 1e8'.split(' '),
  ...process.argv.slice(2),
];

console.log("Facilities for the world's cities (GeoNames, CC BY), weighted by population.");
console.log('Opening one costs as much as 100 million person-kilometres of travel.');
console.log('The proven gap is the most that any other plan could save.\n');
console.log(`$ npx facloc ${args.join(' ')}\n`);

const started = performance.now();
const { status } = spawnSync(process.execPath, [facloc, ...args], { stdio: 'inherit' });
const seconds = ((performance.now() - started) / 1000).toFixed(1);
if (status === 0)
  console.log(
    `\nThat took ${seconds} s on ${availableParallelism()} cores, reading the file included.`,
  );
process.exitCode = status ?? 1;
