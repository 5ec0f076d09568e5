import { getI32, row32, setI32 } from './access';

function sameWords(a: usize, b: usize, width: i32): bool {
  const end = row32(a, 1, width);
  for (; a + 16 <= end; a += 16, b += 16)
    if (v128.any_true(v128.xor(v128.load(a), v128.load(b)))) return false;
  for (; a < end; a += 4, b += 4) if (load<i32>(a) !== load<i32>(b)) return false;
  return true;
}

/** Its high bits depend on all bits of the row. */
function hashOf(row: usize, width: i32): u32 {
  const odd = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;
  let hash: u64 = width & 1 ? (load<u32>(row32(row, width - 1, 1)) as u64) * odd : 0;
  for (const end = row32(row, 1, width & ~1); row < end; row += 8)
    hash = (rotl<u64>(hash, 32) ^ load<u64>(row)) * odd;
  return ((rotl<u64>(hash, 32) * odd) >> 32) as u32;
}

/** Open addressing: a cell holds a row plus one, or 0. Returns the shift from a hash to its cell. */
function refill(cells: usize, hashes: usize, size: i32): u32 {
  const shift = clz(size | 1023) - 1;
  const mask = -1 >>> shift;
  memory.fill(cells, 0, row32(0, 1, mask + 1));
  for (let id = 0; id < size; id++) {
    let cell = getI32(hashes, id) >>> shift;
    while (getI32(cells, cell) !== 0) cell = (cell + 1) & mask;
    setI32(cells, cell, id + 1);
  }
  return shift;
}

export function numberRows(
  rows: usize,
  count: i32,
  width: i32,
  ids: usize,
  known: usize,
  size: i32,
  room: i32,
  hashes: usize,
  cells: usize,
): i32 {
  let shift: u32 = size === 0 ? refill(cells, hashes, 0) : clz(size | 1023) - 1;
  let id = 0;
  for (let i = 0; i < count; setI32(ids, i++, id)) {
    const row = row32(rows, i, width);
    if (i > 0 && inline.always(sameWords(row, row32(rows, i - 1, width), width))) continue;
    const hash = inline.always(hashOf(row, width));
    let cell = (hash >>> shift) as i32;
    for (; (id = getI32(cells, cell) - 1) >= 0; cell = (cell + 1) & (-1 >>> shift)) {
      if ((getI32(hashes, id) as u32) !== hash) continue;
      if (inline.always(sameWords(row, row32(known, id, width), width))) break;
    }
    if (id >= 0) continue;
    if (size === room) return room + 1;
    id = size++;
    memory.copy(row32(known, id, width), row, row32(0, 1, width));
    setI32(hashes, id, hash);
    setI32(cells, cell, size);
    if (clz(size | 1023) - 1 !== (shift as i32)) shift = refill(cells, hashes, size);
  }
  return size;
}
