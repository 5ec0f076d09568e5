import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { declareCenter } from './commands/center/usage.js';
import { declareCover } from './commands/cover/usage.js';
import { declareEmbed } from './commands/embed/usage.js';
import { declareEstimate } from './commands/estimate/usage.js';
import { declareKMeans } from './commands/kmeans/usage.js';
import { declareLocate } from './commands/locate/usage.js';
import { declareMaxCut } from './commands/maxcut/usage.js';
import { declareMerge } from './commands/merge/usage.js';
import { declareTrack } from './commands/track/usage.js';
import { declareWorker } from './commands/worker/usage.js';
import { example } from './flags/help.js';
import { printable, withoutPasswords } from './output/terminal.js';

/** Declares the commands. Each loads its code only when it runs, which keeps --help quick. */
export function createProgram(): Command {
  const program = new Command('facloc')
    .description('Where should the centres go? Facility location and k-means for tables of points.')
    .version(ownVersion())
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(withoutPasswords(text).split('\n').map(printable).join('\n')),
    })
    .addHelpText('after', example('0,0\\n0,1\\n9,9\\n9,8', 'kmeans - -k 2'));
  declareLocate(program);
  declareCover(program);
  declareCenter(program);
  declareKMeans(program);
  declareTrack(program);
  declareEstimate(program);
  declareEmbed(program);
  declareMaxCut(program);
  declareMerge(program);
  declareWorker(program);
  return program;
}

function ownVersion(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
