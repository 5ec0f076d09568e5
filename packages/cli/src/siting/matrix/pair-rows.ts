// The rows of a table of pairs, with each name held once.
import { InputError } from '@facloc/io';
import { columnLabel } from '../../input/column-names.js';
import { concatenate } from '../../input/dataset.js';
import type { Source } from '../../input/source.js';
import { quoted, readable } from '../../output/terminal.js';
import type { Side } from './join.js';
import { ENDS, roleOf, type Role } from './pair-columns.js';

/** One of the two columns of names. */
export interface End extends Side {
  heading: string;
  role?: Role;
  /** For each row, the index of its name. */
  codes: Float64Array;
}

export interface Pairs {
  ends: End[];
  /** Infinity where there is no route. */
  costs: Float64Array;
  lines: Float64Array;
  /** The columns of --weight and --load. */
  numbers: Map<string, Float64Array>;
  errorAt: (row: number, problem: string) => Error;
}

export async function readPairs(source: Source): Promise<Pairs> {
  const { first: table, choice } = source;
  const { name: file, unit } = table;
  const known = ENDS.map(() => new Map<string, number>());
  const flags = [...choice.numbers.keys()];
  const parts: ArrayLike<number>[][] = [];
  for await (const { points, texts, numbers, lines } of source.read('reading')) {
    const codes = ENDS.map((key, end) =>
      Uint32Array.from(texts.get(key) ?? [], (name, row) => {
        if (name === '') {
          throw new InputError(
            { file, unit, line: lines[row], column: (choice.texts.get(key) ?? 0) + 1 },
            'the name is missing',
          );
        }
        return known[end].get(name) ?? known[end].set(name, known[end].size).size - 1;
      }),
    );
    parts.push([
      points.data.slice(),
      lines,
      ...codes,
      ...flags.map((flag) => numbers.get(flag) ?? []),
    ]);
  }
  const [costs, lines, ...rest] = parts[0].map((_, i) => concatenate(parts.map((part) => part[i])));
  const ends = [...choice.texts.values()].map((index, end) => {
    const label = columnLabel(table, index);
    const heading = typeof label === 'number' ? `column ${label}` : label;
    return {
      file,
      heading,
      role: roleOf(table, index),
      names: [...known[end].keys()],
      codes: rest[end],
    };
  });
  return {
    ...{ ends, costs, lines, numbers: new Map(flags.map((flag, i) => [flag, rest[2 + i]])) },
    errorAt: (row, problem) => new InputError({ file, unit, line: lines[row] }, problem),
  };
}

/** Refuses a pair with two costs, as a table for several modes or times of day has. */
export function checkRepeats({ ends: [a, b], costs, errorAt }: Pairs): void {
  const latest = new Int32Array(a.names.length).fill(-1);
  const before = new Int32Array(costs.length);
  a.codes.forEach((code, row) => {
    before[row] = latest[code];
    latest[code] = row;
  });
  const seen = new Int32Array(b.names.length).fill(-1);
  latest.forEach((last, code) => {
    for (let row = last; row >= 0; row = before[row]) {
      const later = seen[b.codes[row]];
      seen[b.codes[row]] = row;
      if (later < 0 || a.codes[later] !== code || costs[later] === costs[row]) continue;
      const [first, second] = [row, later].map((at) =>
        costs[at] < Infinity ? readable(costs[at]) : 'none',
      );
      throw errorAt(
        later,
        `the pair of ${quoted(a.names[code])} and ${quoted(b.names[b.codes[row]])} has a second cost (${second} after ${first}); keep one row for each pair`,
      );
    }
  });
}

/** A column that repeats each client's value in all its rows, by client. */
export function perClient(
  { numbers, errorAt }: Pairs,
  { names, codes }: End,
  flag: string,
): Float64Array | undefined {
  const cells = numbers.get(flag);
  if (!cells) return undefined;
  const values = new Float64Array(names.length).fill(NaN);
  cells.forEach((value, row) => {
    const client = codes[row];
    if (Number.isNaN(values[client])) values[client] = value;
    if (values[client] === value) return;
    throw errorAt(
      row,
      `${flag} is ${readable(value)} for the client ${quoted(names[client])}, but ${readable(values[client])} in an earlier row`,
    );
  });
  return values;
}
