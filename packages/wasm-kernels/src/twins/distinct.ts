import { cellCount, type DistinctKernels } from '../kernels/distinct.js';

export const distinctKernels: DistinctKernels = {
  // The numbers do not depend on the hash, so this one needs no 64-bit products.
  numberRows({ rows, count, width, ids, known, size, room, hashes, cells }) {
    let mask = cellCount(size) - 1;
    if (size === 0) cells.fill(0, 0, mask + 1);
    for (let i = 0; i < count; i++) {
      const at = i * width;
      let hash = 0;
      for (let w = at; w < at + width; w++) {
        hash = Math.imul(hash ^ rows[w] ^ (rows[w] >>> 16), 0x9e3779b1 | 0);
        hash ^= hash >>> 15;
      }
      let cell = hash & mask;
      for (; cells[cell] > 0; cell = (cell + 1) & mask) {
        const other = (cells[cell] - 1) * width;
        let same = 0;
        while (same < width && known[other + same] === rows[at + same]) same++;
        if (same === width) break;
      }
      if (cells[cell] === 0) {
        if (size === room) return room + 1;
        for (let w = 0; w < width; w++) known[size * width + w] = rows[at + w];
        hashes[size] = hash;
        cells[cell] = ++size;
      }
      ids[i] = cells[cell] - 1;
      if (2 * size <= mask) continue;
      mask = cellCount(size) - 1;
      cells.fill(0, 0, mask + 1);
      for (let id = 0; id < size; id++) {
        for (cell = hashes[id] & mask; cells[cell] > 0;) cell = (cell + 1) & mask;
        cells[cell] = id + 1;
      }
    }
    return size;
  },
};
