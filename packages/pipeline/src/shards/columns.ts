// What the cells of each kind of column may hold.
import type { NumberColumn } from '@facloc/io';

const INSERT = /^(insert|\+|\+?1([.,]0*)?)$/i;
const DELETE = /^(delete|[-−–](1([.,]0*)?)?)$/i;

function signOf(cell: string): number | string {
  if (INSERT.test(cell)) return 1;
  if (DELETE.test(cell)) return -1;
  return `an operation is insert or delete, + or -, 1 or -1, got ${JSON.stringify(cell.slice(0, 40))}`;
}

/** A column beside the coordinates. A worker knows it by its role, since a function cannot travel. */
export type Role = 'weight' | 'op' | 'id';

export const ROLES: Record<Role, Omit<NumberColumn, 'index'>> = {
  weight: { min: 0, meaning: 'a weight' },
  op: { min: 1, max: 1, otherwise: signOf },
  // An id is text. It is read as a number too, so that an empty one makes its row invalid.
  id: { otherwise: (cell) => (cell === '' ? 'the id is empty' : 0) },
};
