// The ids of nodes, which are text: "01" is not "1".
import { InputError, excerpt } from '../input-error.js';

/** A column of whole numbers turns into floats in pandas as soon as one cell is missing. */
export function nodeId(cell: string): string {
  return /^\d+[.,]0+$/.test(cell) ? cell.slice(0, cell.search(/[.,]/)) : cell;
}

/** Why a cell cannot be the id of a node, if it cannot. */
export function idError(
  cell: string,
  place: ConstructorParameters<typeof InputError>[0],
): InputError | undefined {
  if (/^(|NA|NaN|nan|NULL|null)$/.test(cell))
    return new InputError(place, 'the node is missing', 'onInvalid');
  if (!/^\d([.,]\d+)?E\+\d+$/.test(cell)) return undefined;
  return new InputError(
    place,
    `${excerpt(cell)} is an id that a spreadsheet has rounded; export it as text`,
  );
}
