import type { Command } from 'commander';
import { example } from '../../flags/help.js';
import { integerFrom } from '../../flags/values.js';
import { TOWNS, addCandidateFlags, addClientsFile, addSitingFlags } from '../../siting/usage.js';
import type { CenterFlags } from './run.js';

export function declareCenter(program: Command): void {
  const command = program
    .command('center')
    .summary('choose sites that keep the longest distance short')
    .description(
      'Choose k sites so that the longest distance from a client to its nearest site is short, ' +
        'and prove how close to the optimum that is. Clients of weight 0 do not count, and ' +
        'other weights make no difference.',
    );
  addClientsFile(command).requiredOption('-k <count>', 'open this many sites', integerFrom(1));
  addSitingFlags(addCandidateFlags(command))
    .addHelpText('after', example(TOWNS, 'center - -k 2 --name town'))
    .action(async (file: string, flags: CenterFlags) =>
      (await import('./run.js')).runCenter(file, flags),
    );
}
