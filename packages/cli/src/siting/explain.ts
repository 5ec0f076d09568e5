// The library's reasons why there is no plan, in terms of the files and the flags.
import { quoted } from '../output/terminal.js';
import type { SitingFlags } from './flags.js';
import { placeOfRow, type Problem } from './problem.js';

const CLIENT = /\bclient (\d+)/g;

export function explain(message: string, problem: Problem, flags: SitingFlags): string {
  // The options come first, so that no word from a file is taken for one.
  const text = withFlags(message, problem, flags);
  const { dataset, names = [], noun } = problem.clients;
  const rows = [...text.matchAll(CLIENT)].map(([, row]) => Number(row));
  const nameOf = (row: number): string => (names[row] ? ` (${quoted(names[row])})` : '');
  if (rows.length === 0) return text;
  if (!dataset) return text.replace(CLIENT, (_, row: string) => `${noun} ${quoted(names[+row])}`);
  if (rows.length === 1) {
    const [row] = rows;
    return `${placeOfRow(dataset, row)}: ${text.replace(CLIENT, () => `this client${nameOf(row)}`)}`;
  }
  const { name, unit } = dataset.source.first;
  return `${name}: ${text.replace(CLIENT, (_, row: string) => `${unit} ${dataset.lines[+row]}${nameOf(+row)}`)}`;
}

function withFlags(message: string, { measure: { unit } }: Problem, flags: SitingFlags): string {
  const capacity =
    flags.capacityColumn === undefined ? '--capacity' : 'the values of --capacity-column';
  return message
    .replace(/\d(?= away)|maxDistance is [^;]+|a radius of [^:;, ]+/g, unit ? `$& ${unit}` : '$&')
    .replace(/\bk = (\d+) sites/, 'the sites of -k $1')
    .replace(/\bk = /, '-k ')
    .replace(/\b(raise|or|give) k\b/g, '$1 -k')
    .replace('raise capacity', `raise ${capacity}`)
    .replace('set split', 'add --split')
    .replace(/\b(raise|lower|or) (radius|share)\b/g, '$1 --$2')
    .replaceAll('openingCost', '--opening-cost')
    .replaceAll('maxDistance', '--max-distance')
    .replaceAll('unservedCost', '--unserved-cost');
}
