// Declares the flags that locate, cover and center share.
import { Option, type Command } from 'commander';
import { METRES } from '@facloc/io/internal';
import { FILES } from '../flags/help.js';
import { addSharedFlags } from '../flags/shared.js';
import { atLeast, distance, positive, share } from '../flags/values.js';

/** What the examples in the help read. */
export const TOWNS = 'town,lat,lon\\nBonn,50.73,7.10\\nKöln,50.94,6.96\\nWien,48.21,16.37';

export function addClientsFile(command: Command): Command {
  return command.argument('<file>', `the clients: ${FILES}`).optionsGroup('Problem:');
}

export function addOpeningCostFlags(command: Command, meaning: string): Command {
  return command
    .addOption(
      new Option('--opening-cost <cost>', meaning)
        .argParser(atLeast(0))
        .conflicts('openingCostColumn'),
    )
    .option('--opening-cost-column <column>', 'the cost of a site at each candidate');
}

export function addCandidateFlags(command: Command): Command {
  return command
    .option('--candidates <file>', 'where sites may open (default: at the clients)')
    .option('--keep-open <column>', 'marks the candidates that must be open: 1, yes, true or x')
    .option('--name <column>', 'what to call each site in the result');
}

export function addCapacityFlags(command: Command): Command {
  return command
    .optionsGroup('Limits:')
    .addOption(
      new Option('--capacity <load>', 'the most load that a site may take')
        .argParser(atLeast(0))
        .conflicts('capacityColumn'),
    )
    .option('--capacity-column <column>', 'the capacity of each candidate; inf for no limit')
    .option('--load <column>', 'what each client takes of a capacity (default: its weight)')
    .option('--split', 'let several sites share a client');
}

/** The flags of the search, with the command's `own` first, and all those of input and output. */
export function addSitingFlags(command: Command, own: readonly Option[] = []): Command {
  command.optionsGroup('Search:');
  for (const option of own) command.addOption(option);
  command
    .option('--time-limit <seconds>', 'stop with the best plan so far', positive)
    .option('--gap <share>', 'stop once proven this close to the optimum, as 0.01 or 1%', share);
  addRoadFlags(addMatrixFlags(command)).addOption(
    new Option(
      '--unit <unit>',
      'of the lengths, the costs of a matrix, or plain coordinates',
    ).choices([...METRES.keys()]),
  );
  return addSharedFlags(command, [
    new Option('--plot <file>', 'draw the sites and clients in an .svg file'),
  ]);
}

function addMatrixFlags(command: Command): Command {
  const ofPairs = (flag: string, meaning: string): Option =>
    new Option(`${flag} <column>`, `in a table of pairs, ${meaning}`).conflicts('columns');
  return command
    .optionsGroup('Costs from a table:')
    .addOption(
      new Option(
        '--matrix',
        'the file holds costs: a row per client, a column per candidate; inf forbids a pair',
      ).conflicts(['lat', 'lon', 'network', 'allNodes']),
    )
    .addOption(ofPairs('--client-column', 'the clients; --matrix also reads a row per pair'))
    .addOption(ofPairs('--site-column', 'the candidates'))
    .addOption(ofPairs('--cost-column', 'the costs; a missing or empty one is forbidden'))
    .option('--demand <file>', 'a row for each client, with its name and --weight')
    .option('--demand-key <column>', "the clients' names in that file")
    .option('--candidates-key <column>', "the candidates' names in the file of --candidates");
}

function addRoadFlags(command: Command): Command {
  return command
    .optionsGroup('Distances along roads:')
    .option('--network <file>', 'a table of edges, a DIMACS graph, or GeoJSON lines')
    .addOption(
      new Option('--all-nodes', 'the file is the network, and every node is a client').conflicts(
        'network',
      ),
    )
    .option('--nodes <file>', 'the positions of the nodes: id, x and y')
    .option(
      '--node-column <column>',
      'the node of each client or candidate, in place of a position',
    )
    .option('--ends <from,to>', 'the two columns with the nodes of an edge')
    .option('--length <column>', 'the length or the travel time of an edge')
    .addOption(new Option('--directed', 'each edge leads one way').conflicts('undirected'))
    .option('--undirected', 'each edge leads both ways')
    .option('--from-site', 'trips run from the site to the client')
    .option('--max-snap <distance>', 'how far a point may be from the nearest node', distance);
}
