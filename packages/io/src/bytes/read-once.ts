import { checkOptionNames } from '@facloc/core/internal';
import type { Batch, Selection, Table } from '../table.js';

/** The life of a table: it is read at most once, and `free` runs however that ends. */
export function readOnce(
  file: string,
  batches: (selection: Selection) => AsyncIterable<Batch>,
  free: () => Promise<void>,
): Pick<Table, 'read' | 'close'> {
  let open = true;
  let freeing: Promise<void> | undefined;
  function close(): Promise<void> {
    open = false;
    return (freeing ??= free());
  }

  async function* read(selection: Selection): AsyncGenerator<Batch> {
    if (!open) throw new TypeError(`${file} is closed: a table can be read only once`);
    open = false;
    try {
      checkOptionNames(selection, [
        'coordinates',
        'numbers',
        'texts',
        'reuse',
        'nonZero',
        'onInvalid',
      ]);
      yield* batches(selection);
    } finally {
      await close();
    }
  }
  return { read, close };
}
