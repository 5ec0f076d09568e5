// The rows of a table of roads, as they stand.
import { isMissing } from '../formats/text/cells.js';
import { InputError, excerpt } from '../input-error.js';
import type { NumberColumn, Table } from '../table.js';
import type { EdgeColumns, Tag } from './edge-columns.js';
import { idError, nodeId } from './node-ids.js';
import type { RoadOptions } from './roads.js';
import { linesOf } from './wkt.js';

/** Each list has an item for each row, or is empty if the table lacks that column. */
export interface EdgeRows {
  lines: number[];
  from: number[];
  to: number[];
  /** NaN where a line that can be measured has none. */
  lengths: number[];
  forward: number[];
  backward: number[];
  shapes: Float64Array[][];
  tags: Partial<Record<Tag, string[]>>;
  ids: Map<string, number>;
  /** How many rows were passed over because they have neither ends nor a line. */
  others: number;
}

export async function readEdgeRows(
  table: Table,
  columns: EdgeColumns,
  options: RoadOptions,
): Promise<EdgeRows> {
  const { ends = [], length, geometry, costs = [], tags } = columns;
  const { onInvalid } = options;
  const rows: EdgeRows = {
    ...{ lines: [], from: [], to: [], lengths: [], forward: [], backward: [], shapes: [] },
    ...{
      tags: Object.fromEntries([...tags.keys()].map((tag) => [tag, []])),
      ids: new Map(),
      others: 0,
    },
  };
  const numberOf = (cell: string): number => {
    const id = nodeId(cell);
    if (!rows.ids.has(id)) rows.ids.set(id, rows.ids.size);
    return rows.ids.get(id) as number;
  };
  const lengthColumn = (index: number): NumberColumn => ({
    index,
    min: index === costs[0] ? undefined : 0,
    meaning: 'a length',
    otherwise: (cell) => (geometry !== undefined && isMissing(cell) ? NaN : undefined),
  });
  const numbers = [...costs, ...(length === undefined ? [] : [lengthColumn(length)])];
  const texts = [...ends, ...tags.values(), ...(geometry === undefined ? [] : [geometry])];

  for await (const batch of table.read({ coordinates: [], numbers, texts, onInvalid })) {
    batch.lines.forEach((line, row) => {
      const place = (index = 0): ConstructorParameters<typeof InputError>[0] => ({
        ...{ file: table.name, unit: table.unit, line },
        ...{ column: index + 1, columnName: table.columns[index].name },
      });
      const wkt = geometry === undefined ? '' : batch.texts[texts.length - 1][row];
      const shape = isMissing(wkt) ? [] : linesOf(wkt);
      const error = shape
        ? ends.map((index, i) => idError(batch.texts[i][row], place(index))).find(Boolean)
        : new InputError(place(geometry), `${excerpt(wkt)} is not a line of x and y`, 'onInvalid');
      if (error && (!onInvalid || !error.remedy)) throw error;
      if (error) return onInvalid?.(error);
      if (!shape || (ends.length === 0 && shape.length === 0)) return void rows.others++;

      rows.lines.push(line);
      if (ends.length > 0) {
        rows.from.push(numberOf(batch.texts[0][row]));
        rows.to.push(numberOf(batch.texts[1][row]));
      }
      if (costs.length > 0) {
        rows.forward.push(batch.numbers[0][row]);
        rows.backward.push(batch.numbers[1][row]);
      }
      if (length !== undefined) rows.lengths.push(batch.numbers[costs.length][row]);
      if (geometry !== undefined) rows.shapes.push(shape);
      Object.values(rows.tags).forEach((cells, i) => cells.push(batch.texts[ends.length + i][row]));
    });
  }
  if (rows.lines.length === 0) throw new InputError({ file: table.name }, 'there is no road');
  return rows;
}
