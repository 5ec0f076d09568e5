import { Option, type Command } from 'commander';
import { FILES, example } from '../../flags/help.js';
import { addSketchFlags } from '../../flags/shared.js';
import { shareWithin } from '../../flags/values.js';
import type { MaxCutFlags } from './run.js';

export function declareMaxCut(program: Command): void {
  const command = program
    .command('maxcut')
    .summary('split the rows into two sides that are far apart')
    .description(
      'Split the rows in two, with a large sum of the distances between the sides. Works in fixed memory.',
    )
    .argument('[files...]', FILES)
    .optionsGroup('Problem:')
    .option(
      '--epsilon <share>',
      'the error of the value to plan for (default: 0.1)',
      shareWithin(0.06, 0.5),
    );
  addSketchFlags(command, 'a .json file', [
    new Option('--labels <file>', "write each row's side to a CSV file"),
  ])
    .addHelpText('after', example('x\\n0\\n1\\n9\\n10', 'maxcut -'))
    .action(async (files: string[], flags: MaxCutFlags) =>
      (await import('./run.js')).runMaxCut(files, flags),
    );
}
