import { Option, type Command } from 'commander';
import { FILES, example } from '../../flags/help.js';
import { addRedisFlags, addSharedFlags } from '../../flags/shared.js';
import { atLeast, distance, integerFrom, positive, share } from '../../flags/values.js';
import type { LocateFlags } from './flags.js';

export function declareLocate(program: Command): void {
  const command = program
    .command('locate')
    .summary('choose which sites to open, given their cost or their number')
    .description(
      'Choose the sites at which to open facilities, so that the opening costs plus the ' +
        'weighted distance from each client to its nearest facility are small, and prove how ' +
        'close to the optimum that is.',
    )
    .argument('<file>', `the clients: ${FILES}`)
    .optionsGroup('Problem:')
    .addOption(
      new Option('--opening-cost <cost>', 'the cost of a site, in units of weight × distance')
        .argParser(atLeast(0))
        .conflicts('openingCostColumn'),
    )
    .option('--opening-cost-column <column>', 'the cost of a site at each candidate')
    .option('-k <count>', 'open exactly this many sites', integerFrom(1))
    .option('--candidates <file>', 'where sites may open (default: at the clients)')
    .option('--keep-open <column>', 'marks the candidates that must be open: 1, yes, true or x')
    .option('--name <column>', 'what to call each site in the result')
    .option('--exponent <power>', 'raise distances to this power (default: 1)', atLeast(1))
    .addOption(
      new Option(
        '--matrix',
        'the file holds costs: a row per client, a column per candidate; inf forbids a pair',
      ).conflicts(['lat', 'lon']),
    )
    .optionsGroup('Limits:')
    .addOption(
      new Option('--capacity <load>', 'the most load that a site may take')
        .argParser(atLeast(0))
        .conflicts('capacityColumn'),
    )
    .option('--capacity-column <column>', 'the capacity of each candidate; inf for no limit')
    .option('--load <column>', 'what each client takes of a capacity (default: its weight)')
    .option('--split', 'let several sites share a client')
    .option(
      '--max-distance <distance>',
      'serve nobody from further away; for latitude and longitude, such as 5km, 800m or 3mi',
      distance,
    )
    .option(
      '--unserved-cost <cost>',
      'allow unserved clients, at this cost for each unit of weight',
      atLeast(0),
    )
    .optionsGroup('Search:')
    .addOption(
      new Option('--method <method>', 'the algorithm')
        .choices(['local-search', 'mettu-plaxton', 'three-round'])
        .default('local-search'),
    )
    .option('--time-limit <seconds>', 'stop with the best plan so far', positive)
    .option('--gap <share>', 'stop once proven this close to the optimum, as 0.01 or 1%', share);
  const plot = new Option('--plot <file>', 'draw the sites and clients in an .svg file');
  addRedisFlags(addSharedFlags(command, [plot]))
    .addHelpText(
      'after',
      example(
        'town,lat,lon\\nBonn,50.73,7.10\\nKöln,50.94,6.96\\nWien,48.21,16.37',
        'locate - --opening-cost 100 --name town',
      ),
    )
    .action(async (file: string, flags: LocateFlags) =>
      (await import('./run.js')).runLocate(file, flags),
    );
}
