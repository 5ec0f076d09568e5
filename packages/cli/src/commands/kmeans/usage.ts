import { Option, type Command } from 'commander';
import { FILES, example } from '../../flags/help.js';
import { addSharedFlags, addSummaryFlags, cosineFlag } from '../../flags/shared.js';
import { integerFrom, positive } from '../../flags/values.js';
import type { KMeansFlags } from './centers.js';

export function declareKMeans(program: Command): void {
  const command = program
    .command('kmeans')
    .summary('find k centres')
    .description('Find k centres with a small weighted sum of squared distances to the rows.')
    .argument('[files...]', FILES)
    .optionsGroup('Problem:')
    .option('-k <count>', 'the number of centres', integerFrom(1))
    .option(
      '--restarts <count>',
      'keep the best of this many runs (default: 1, or 3 with --stream)',
      integerFrom(1),
    )
    .option('--scale', 'standardise each column first; centres keep the original units')
    .addOption(cosineFlag().conflicts('scale'))
    .option(
      '--stream',
      'read in one pass and constant memory; implied by --half-life, --save, --resume and --redis',
    )
    .option(
      '--coreset-size <count>',
      'with --stream, the points to keep (default: 200 × k)',
      integerFrom(1),
    )
    .option('--half-life <rows>', "halve a row's weight for every so many rows after it", positive);
  const plot = new Option('--plot <file>', 'draw the centres and points in an .svg file');
  addSummaryFlags(addSharedFlags(command, [plot]))
    .addHelpText('after', example('x,y\\n0,0\\n0,1\\n9,9\\n9,8', 'kmeans - -k 2 --columns x,y'))
    .action(async (files: string[], flags: KMeansFlags) => {
      const streaming =
        flags.stream || (flags.halfLife ?? flags.save ?? flags.resume ?? flags.redis) !== undefined;
      if (!streaming && command.getOptionValueSource('shardSize') === 'default')
        delete flags.shardSize;
      const { runKMeans } = await (streaming ? import('./run-stream.js') : import('./run.js'));
      await runKMeans(files, flags);
    });
}
