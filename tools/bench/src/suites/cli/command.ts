import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { INTRUSION_COLUMNS, INTRUSION_FILE } from '../../data/clustering.js';
import { readData } from '../../data/location.js';
import { duration, figure, scientific, table } from '../../harness/format.js';
import { median, seeds } from '../../harness/measure.js';
import { BIN, runProcess, withScratchFile } from '../../harness/processes.js';
import { announce, type Findings } from '../../harness/suite.js';
import { nativeEnvironment, pythonCommand } from '../../peers/python.js';

const K = '30';
const RUNS = 5;
const START_RUNS = 15;

const READ = `
  const { openTable } = await import('@facloc/io');
  const start = performance.now();
  const table = await openTable(process.argv[1]);
  let rows = 0;
  for await (const { lines } of table.read({ coordinates: JSON.parse(process.argv[2]) })) rows += lines.length;
  console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, rows }));`;

interface Printed {
  seconds: number;
  cost: number;
  rows: number;
}

/** The two take turns, so that a busy spell of the machine hits both. */
function inTurns(runs: number, commands: readonly string[][]): ReturnType<typeof runProcess>[][] {
  const environment = nativeEnvironment(availableParallelism());
  const rounds = seeds(runs).map(() => commands.map((command) => runProcess(command, environment)));
  return commands.map((_, i) => rounds.map((round) => round[i]));
}

export function run(): Findings {
  return withScratchFile((file) => {
    writeFileSync(file, readData(INTRUSION_FILE));
    const node = process.execPath;
    const indices = JSON.stringify(INTRUSION_COLUMNS.map((column) => column - 1));
    const pandas = [...pythonCommand('table.py'), file, indices];
    const printed = ({ value }: { value: string }): Printed => JSON.parse(value) as Printed;
    const wall = (runs: { seconds: number }[]): number => median(runs.map((one) => one.seconds));

    announce('clustering');
    const flags = ['-k', K, '--stream', '--json', '--columns', INTRUSION_COLUMNS.join()];
    const clustering = inTurns(RUNS, [
      [node, BIN, 'kmeans', file, ...flags],
      [...pandas, K],
    ]);
    announce('reading');
    const reading = inTurns(RUNS, [
      [node, '--input-type=module', '-e', READ, file, indices],
      [...pandas, '0'],
    ]).map((runs) => runs.map(printed));
    if (reading[0][0].rows !== reading[1][0].rows) throw new Error('the two read different rows');
    announce('starting');
    const starting = inTurns(START_RUNS, [
      [node, BIN, '--help'],
      [node, '-e', '0'],
    ]);

    const row = (task: string, peer: string, runs: { seconds: number }[][]): string[] => {
      const [own, other] = runs.map(wall);
      return [task, duration(own), peer, duration(other), `${figure(other / own)}×`];
    };
    const [ownCost, peerCost] = clustering.map(([first]) => scientific(printed(first).cost));
    const rows = [
      row('`kmeans --stream`, whole process', 'pandas and KMeans', clustering),
      row('reading alone', '`pandas.read_csv`', reading),
      row('`facloc --help`', '`node -e 0`', starting),
    ];
    return {
      markdown:
        table(['', 'facloc', 'peer', 'its time', 'peer ÷ facloc'], rows) +
        `\n\nThe costs are ${ownCost} for facloc and ${peerCost} for KMeans.`,
    };
  });
}
