import { Option, type Command } from 'commander';
import { example } from '../../flags/help.js';
import { addRedisFlags, cosineFlag } from '../../flags/shared.js';
import { atLeast, countOrRange, distance } from '../../flags/values.js';
import {
  TOWNS,
  addCandidateFlags,
  addCapacityFlags,
  addClientsFile,
  addOpeningCostFlags,
  addSitingFlags,
} from '../../siting/usage.js';
import type { LocateFlags } from './flags.js';

export function declareLocate(program: Command): void {
  const command = program
    .command('locate')
    .summary('choose which sites to open, given their cost or their number')
    .description(
      'Choose the sites at which to open facilities, so that the opening costs plus the ' +
        'weighted distance from each client to its nearest facility are small, and prove how ' +
        'close to the optimum that is.',
    );
  addOpeningCostFlags(
    addClientsFile(command),
    'the cost of a site, in units of weight × distance',
  ).option(
    '-k <count>',
    'open exactly this many sites; 2-20 gives the cost of each number',
    countOrRange,
  );
  addCandidateFlags(command)
    .option('--exponent <power>', 'raise distances to this power (default: 1)', atLeast(1))
    .addOption(cosineFlag());
  addCapacityFlags(command)
    .option(
      '--max-distance <distance>',
      'serve nobody from further away; for latitude and longitude, such as 5km, 800m or 3mi',
      distance,
    )
    .option(
      '--unserved-cost <cost>',
      'allow unserved clients, at this cost for each unit of weight',
      atLeast(0),
    );
  const method = new Option('--method <method>', 'the algorithm')
    .choices(['local-search', 'mettu-plaxton', 'three-round'])
    .default('local-search');
  addRedisFlags(addSitingFlags(command, [method]))
    .addHelpText('after', example(TOWNS, 'locate - --opening-cost 100 --name town'))
    .action(async (file: string, flags: LocateFlags) =>
      (await import('./run.js')).runLocate(file, flags),
    );
}
