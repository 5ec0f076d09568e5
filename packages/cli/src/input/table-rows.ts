// One file's rows, in the columns that were chosen on the first file.
import type { Batch, InputError, NumberColumn, Table } from '@facloc/io';
import { count } from '../output/terminal.js';
import { matchColumn, type ColumnChoice } from './column-choice.js';
import type { Rows } from './rows.js';

/** What is the same for all files of one pass. */
interface Pass {
  first: Table;
  choice: ColumnChoice;
  skipInvalid: boolean | undefined;
  tell: (note: string) => void;
}

/** If rows were dropped, an empty batch comes last, with those that no other has. */
export async function* rowsOf(
  table: Table,
  fileIndex: number,
  firstShard: number,
  { first, choice, skipInvalid, tell }: Pass,
): AsyncGenerator<Rows> {
  const dropped: number[] = [];
  let droppedCount = 0;
  let firstProblem = '';
  const onInvalid = (error: InputError): void => {
    firstProblem ||= error.message;
    droppedCount++;
    dropped.push(error.line ?? 0);
  };
  const describe = ({ points, numbers, texts, lines, part }: Batch): Rows => {
    // The reader may have dropped rows beyond this batch already.
    const beyond = dropped
      .sort((a, b) => a - b)
      .findIndex((line) => line > (lines.at(-1) ?? Infinity));
    return {
      file: table.name,
      fileIndex,
      shard: firstShard + part,
      points,
      lines,
      skipped: dropped.splice(0, beyond < 0 ? dropped.length : beyond),
      numbers: new Map([...choice.numbers.keys()].map((flag, i) => [flag, numbers[i] ?? lines])),
      texts: new Map([...choice.texts.keys()].map((flag, i) => [flag, texts[i] ?? []])),
    };
  };

  const selection = { ...select(choice, first, table), reuse: true };
  for await (const batch of table.read(skipInvalid ? { ...selection, onInvalid } : selection))
    yield describe(batch);
  if (droppedCount === 0) return;
  tell(skippedNote(droppedCount, firstProblem));
  const none = new Float64Array(0);
  yield describe({
    points: { data: none, dims: choice.coordinates.length },
    numbers: [],
    texts: [],
    lines: none,
    part: table.parts - 1,
  });
}

export function skippedNote(rows: number, firstProblem = ''): string {
  return `skipped ${count(rows, 'invalid row')}, starting with ${firstProblem}`;
}

/** Where `table` keeps the columns that were chosen in `first`. */
export function select(
  choice: ColumnChoice,
  first: Table,
  table: Table,
): { coordinates: NumberColumn[]; numbers: NumberColumn[]; texts: number[]; nonZero: boolean } {
  const match = (index: number): number =>
    table === first ? index : matchColumn(first, table, index);
  const moved = (column: NumberColumn): NumberColumn => ({ ...column, index: match(column.index) });
  return {
    coordinates: choice.coordinates.map(moved),
    numbers: [...choice.numbers.values()].map(moved),
    texts: [...choice.texts.values()].map(match),
    nonZero: choice.metric === 'cosine',
  };
}
