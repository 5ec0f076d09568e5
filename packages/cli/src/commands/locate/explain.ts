// The library's reasons why there is no plan, in terms of the files and the flags.
import type { Dataset } from '../../input/dataset.js';
import { quoted } from '../../output/terminal.js';
import { hasLimits, type LocateFlags } from './flags.js';
import { placeOfRow } from './problem.js';

const CLIENT = /\bclient (\d+)/g;

export function explain(message: string, clients: Dataset, flags: LocateFlags): string {
  const limited = hasLimits(flags);
  // The options come first, so that no word from a file is taken for one.
  const text = limited ? withFlags(message, clients, flags) : message;
  const rows = [...text.matchAll(CLIENT)].map(([, row]) => Number(row));
  const names = limited ? clients.texts.get('--name') : undefined;
  const nameOf = (row: number): string => (names?.[row] ? ` (${quoted(names[row])})` : '');
  if (rows.length === 0) return text;
  if (rows.length === 1) {
    const [row] = rows;
    return `${placeOfRow(clients, row)}: ${text.replace(CLIENT, () => `this client${nameOf(row)}`)}`;
  }
  const { name, unit } = clients.source.first;
  return `${name}: ${text.replace(CLIENT, (_, row: string) => `${unit} ${clients.lines[+row]}${nameOf(+row)}`)}`;
}

function withFlags(message: string, { metric }: Dataset, flags: LocateFlags): string {
  const capacity =
    flags.capacityColumn === undefined ? '--capacity' : 'the values of --capacity-column';
  return message
    .replace(/\d(?= away)|maxDistance is [^;]+/g, metric === 'geo' ? '$& km' : '$&')
    .replace(/\bk = (\d+) sites/, 'the sites of -k $1')
    .replace(/\bk = /, '-k ')
    .replace(/\b(raise|or) k\b/, '$1 -k')
    .replace('raise capacity', `raise ${capacity}`)
    .replace('set split', 'add --split')
    .replaceAll('maxDistance', '--max-distance')
    .replaceAll('unservedCost', '--unserved-cost');
}
