import type { Command } from 'commander';
import type { MergeFlags } from './run.js';

export function declareMerge(program: Command): void {
  const parts = ['1\\n2', '8\\n9'].map(
    (rows, i) => `  printf '${rows}\\n' | facloc kmeans - -k 2 --save part${i}.facloc\n`,
  );
  program
    .command('merge')
    .summary('combine saved summaries into one')
    .description('Combine summaries of one kind and the same settings, as --save wrote them.')
    .argument('<saved...>', 'the summaries')
    .requiredOption('--save <file>', 'where to write the result, which --resume then opens')
    .option('--json', 'print what was merged as one JSON object')
    .addHelpText(
      'after',
      `\nExample:\n${parts.join('')}  facloc merge part0.facloc part1.facloc --save all.facloc`,
    )
    .action(async (files: string[], flags: MergeFlags) =>
      (await import('./run.js')).runMerge(files, flags),
    );
}
