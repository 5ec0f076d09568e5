import { Option, type Command } from 'commander';
import { example } from '../../flags/help.js';
import { distance, integerFrom, shareUpToAll } from '../../flags/values.js';
import {
  TOWNS,
  addCandidateFlags,
  addCapacityFlags,
  addClientsFile,
  addOpeningCostFlags,
  addSitingFlags,
} from '../../siting/usage.js';
import type { CoverFlags } from './run.js';

export function declareCover(program: Command): void {
  const command = program
    .command('cover')
    .summary('choose sites that bring the clients within a radius')
    .description(
      'Choose the fewest or cheapest sites that have all clients, or a share of them, within a ' +
        'radius. With -k, choose that many sites with the most weight within it. Both come with ' +
        'a proof of how close to the optimum they are.',
    );
  addClientsFile(command)
    .requiredOption(
      '--radius <distance>',
      'how far a site covers, such as 2.5, 5km, 800m or 3mi',
      distance,
    )
    .addOption(
      new Option('-k <count>', 'cover the most weight with this many sites')
        .argParser(integerFrom(1))
        .conflicts(['share', 'openingCost', 'openingCostColumn']),
    )
    .option(
      '--share <share>',
      'how much of the weight to cover, as 0.9 or 90% (default: all)',
      shareUpToAll,
    );
  addOpeningCostFlags(command, 'the cost of a site (default: 1)');
  addSitingFlags(addCapacityFlags(addCandidateFlags(command)))
    .addHelpText('after', example(TOWNS, 'cover - --radius 50km --name town'))
    .action(async (file: string, flags: CoverFlags) =>
      (await import('./run.js')).runCover(file, flags),
    );
}
