import { appendFileSync } from 'node:fs';
import { INTRUSION_COLUMNS, INTRUSION_FILE } from '../../data/clustering.js';
import { readData } from '../../data/location.js';
import { duration, figure, table, whole } from '../../harness/format.js';
import { BIN, runProcess, withScratchFile } from '../../harness/processes.js';
import { announce, type Findings } from '../../harness/suite.js';

const BYTES = 2 ** 31;

/** Runs the command, and then prints the process's peak as a second line. */
const MEASURED = `
  import { readFileSync } from 'node:fs';
  const peak = () => /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
  if ((await import('node:worker_threads')).isMainThread) process.on('exit', () => console.log(peak()));`;

export function run(): Findings {
  return withScratchFile((file) => {
    const part = readData(INTRUSION_FILE);
    const copies = Math.ceil(BYTES / part.length);
    for (let i = 0; i < copies; i++) appendFileSync(file, part);
    announce('streaming');
    const { value, seconds } = runProcess([
      ...[process.execPath, '--import', `data:text/javascript,${encodeURIComponent(MEASURED)}`],
      ...[BIN, 'kmeans', file, '-k', '30', '--stream', '--json'],
      ...['--columns', INTRUSION_COLUMNS.join()],
    ]);
    const [result, kibibytes] = value.trim().split('\n');
    const { points } = JSON.parse(result) as { points: number };
    const size = `${figure((copies * part.length) / 1e9)} GB`;
    const peak = `${whole((Number(kibibytes) * 1024) / 1e6)} MB`;
    return {
      markdown: table(
        ['file', 'rows', 'time for both passes', 'peak memory'],
        [[size, whole(points), duration(seconds), peak]],
      ),
    };
  });
}
