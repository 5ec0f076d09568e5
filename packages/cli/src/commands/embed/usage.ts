import { Option, type Command } from 'commander';
import { FILES, example } from '../../flags/help.js';
import { addSketchFlags } from '../../flags/shared.js';
import { integerFrom, shareWithin } from '../../flags/values.js';
import type { EmbedFlags } from './run.js';

export function declareEmbed(program: Command): void {
  const command = program
    .command('embed')
    .summary('find few weighted rows that keep nearly all distances')
    .description(
      'Choose weighted representatives that keep nearly all distances between the rows, and measure how many they do not. Works in fixed memory.',
    )
    .argument('[files...]', FILES)
    .optionsGroup('Problem:')
    .option('--epsilon <share>', 'the error allowed on a distance, as 0.1 or 10%', shareWithin())
    .option('--slack <share>', 'the share of the pairs that may miss it', shareWithin())
    .option(
      '--sample-size <count>',
      'the rows to keep (default: 25 / (epsilon × slack), less for wide rows)',
      integerFrom(100, 1_000_000),
    );
  addSketchFlags(command, 'a .csv, .json or .geojson file', [
    new Option('--labels <file>', "write each row's representative to a CSV file"),
  ])
    .addHelpText(
      'after',
      example('x,y\\n0,0\\n0,1\\n90,90\\n90,91', 'embed - --epsilon 0.1 --slack 0.4'),
    )
    .action(async (files: string[], flags: EmbedFlags) =>
      (await import('./run.js')).runEmbed(files, flags),
    );
}
