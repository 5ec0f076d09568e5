import { getI32, row32, row64, setF64, setI32 } from '../access';
import { lists } from '../generated/records';
import { narrowed, positive, total } from './lanes';

/** The four values of a group as they stand in `rowCosts`. */
export function roughly(values: usize): v128 {
  const scale = f64x2.splat(lists.rowScale);
  return narrowed(f64x2.mul(v128.load(values), scale), f64x2.mul(v128.load(values, 16), scale));
}

export function indexRows(block: i32, size: i32, place: i32): void {
  const from = block * size;
  const to = from + size;
  const entryGroup = lists.entryGroup;
  const next = lists.rowStart + 4;
  const rows = lists.rows;
  for (let site = 0; site < lists.sites; site++) {
    const end = getI32(lists.columnEnd, site);
    let entry = getI32(lists.columnStart, site);
    if (entry === end || getI32(entryGroup, end - 1) < from) continue;
    for (; entry < end; entry++) {
      const group = getI32(entryGroup, entry);
      if (group < from) continue;
      if (group >= to) break;
      const at = getI32(next, group);
      setI32(next, group, at + 1);
      if (!place) continue;
      store<i64>(row32(rows, at, 2), (site as i64) | ((entry as i64) << 32));
      if (lists.rowScale > 0)
        v128.store(row32(lists.rowCosts, at, 4), roughly(row64(lists.costs, entry, 4)));
    }
  }
}

export function sumColumns(duals: usize, sums: usize): void {
  for (let site = 0; site < lists.sites; site++) {
    let low = f64x2.splat(0);
    let high = low;
    for (
      let entry = getI32(lists.columnStart, site), end = getI32(lists.columnEnd, site);
      entry < end;
      entry++
    ) {
      const own = row64(duals, getI32(lists.entryGroup, entry), 4);
      const costs = row64(lists.costs, entry, 4);
      low = f64x2.add(low, positive(f64x2.sub(v128.load(own), v128.load(costs))));
      high = f64x2.add(high, positive(f64x2.sub(v128.load(own, 16), v128.load(costs, 16))));
    }
    setF64(sums, site, total(f64x2.add(low, high)));
  }
}
