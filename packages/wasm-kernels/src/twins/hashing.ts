import {
  GRID_LEVELS,
  PRIME,
  cellWidth,
  pointPayloadLength,
  type HashingKernels,
} from '../kernels/hashing.js';

/** A bijection on 32 bits: the finaliser of MurmurHash3. */
export function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b | 0);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35 | 0);
  return x ^ (x >>> 16);
}

/** The key, below `PRIME`, for a hash of 32 bits. */
function keyOf(hash: number): number {
  return Math.min(hash >>> 1, PRIME - 1);
}

/** Layer `i` takes half of the hashes that the layers before it leave, and the last takes the rest. */
export function layerOf(hash: number, layers: number): number {
  return Math.min(Math.clz32(hash), layers - 1);
}

function placeHash(key: number, part: number): number {
  return mix((key + Math.imul(part + 1, 0x9e3779b9 | 0)) | 0);
}

/** A key's cell, within its layer, in one of the four parts. */
export function cellOf(key: number, part: number, bits: number): number {
  return (part << bits) + (placeHash(key, part) >>> (32 - bits));
}

export function checkOf(key: number): number {
  return (placeHash(key, 0) & 0x7fff) | ((placeHash(key, 1) & 0x7fff) << 15);
}

/** Adds a word from 0 to `PRIME`, modulo `PRIME`. */
export function addModulo(table: Uint32Array, at: number, word: number): void {
  const sum = (table[at] - PRIME + word) | 0;
  table[at] = sum + ((sum >> 31) & PRIME);
}

/** Adds a cell's words to the key's four cells of a layer. It fills in the first three itself. */
function addKey(
  table: Uint32Array,
  bits: number,
  layer: number,
  key: number,
  words: Uint32Array,
  removing: boolean,
): void {
  words[0] = 1;
  words[1] = key;
  words[2] = checkOf(key);
  for (let part = 0; part < 4; part++) {
    const at = ((layer << (bits + 2)) + cellOf(key, part, bits)) * words.length;
    for (let w = 0; w < words.length; w++)
      addModulo(table, at + w, removing ? PRIME - words[w] : words[w]);
  }
}

/** The point in a payload of `sketchItems`; undefined for a blend of points that shared a key. */
export function payloadToPoint(payload: Uint32Array, dims: number): number[] | undefined {
  const bits = new DataView(new ArrayBuffer(8));
  let checksum = 1;
  const point = Array.from({ length: dims }, (_, d) => {
    const low = payload[3 * d] | (payload[3 * d + 2] << 22);
    const high = payload[3 * d + 1] | ((payload[3 * d + 2] >>> 10) << 22);
    checksum = mix(mix(checksum ^ low) ^ high);
    bits.setInt32(0, low, true);
    bits.setInt32(4, high, true);
    return bits.getFloat64(0, true);
  });
  return payload[3 * dims] === keyOf(checksum) ? point : undefined;
}

export const hashingKernels: HashingKernels = {
  sketchItems({ points, hashes, signs, count, dims, layers, bits, table }) {
    const words = new Uint32Array(cellWidth(pointPayloadLength(dims)));
    const value = new DataView(new ArrayBuffer(8));
    for (let i = 0; i < count; i++) {
      let checksum = 1;
      for (let d = 0; d < dims; d++) {
        value.setFloat64(0, points[i * dims + d] + 0, true);
        const low = value.getInt32(0, true);
        const high = value.getInt32(4, true);
        words[3 * d + 3] = low & 0x3fffff;
        words[3 * d + 4] = high & 0x3fffff;
        words[3 * d + 5] = (low >>> 22) | ((high >>> 22) << 10);
        checksum = mix(mix(checksum ^ low) ^ high);
      }
      if (dims > 0) words[3 * dims + 3] = keyOf(checksum);
      addKey(
        table,
        bits,
        layerOf(hashes[2 * i + 1], layers),
        keyOf(hashes[2 * i]),
        words,
        signs[i] < 0,
      );
    }
  },

  hashItems({ points, ids, count, dims, salts, hashes }) {
    const bits = new DataView(new ArrayBuffer(8));
    for (let i = 0; i < count; i++) {
      let a = salts[0] | 0;
      let b = salts[1] | 0;
      for (let d = 0; d <= dims; d++) {
        bits.setFloat64(0, (d < dims ? points[i * dims + d] : ids[i]) + 0, true);
        a = mix(((a ^ bits.getInt32(0, true)) + b) | 0);
        b = mix(((b ^ bits.getInt32(4, true)) + a) | 0);
      }
      hashes[2 * i] = mix((a + b) | 0);
      hashes[2 * i + 1] = b;
    }
  },

  sketchCells(args) {
    const { points, hashes, signs, count, dims, rarity, grids, salts, layers, bits } = args;
    const { table } = args;
    const words = new Uint32Array(4);
    const cell = new DataView(new ArrayBuffer(16));
    for (let i = 0; i < count; i++) {
      const draw = mix((mix(hashes[2 * i] ^ salts[4 * GRID_LEVELS]) + hashes[2 * i + 1]) | 0) >>> 0;
      const top = Math.clz32(draw * rarity);
      for (let level = 0; level <= top; level++) {
        const grid = 5 * level;
        let a = salts[4 * level] | 0;
        let b = salts[4 * level + 1] | 0;
        let c = salts[4 * level + 2] | 0;
        let d = salts[4 * level + 3] | 0;
        for (let axis = 0; axis < dims; axis += 2) {
          cell.setFloat64(
            0,
            Math.floor(points[i * dims + axis] * grids[grid] + grids[grid + axis + 1]),
            true,
          );
          cell.setFloat64(
            8,
            Math.floor(points[i * dims + axis + 1] * grids[grid] + grids[grid + axis + 2]),
            true,
          );
          a = mix(a ^ cell.getInt32(0, true));
          b = mix(b ^ cell.getInt32(4, true));
          c = mix(c ^ cell.getInt32(8, true));
          d = mix(d ^ cell.getInt32(12, true));
        }
        const key = keyOf(mix((mix((a + b) | 0) + mix((c + d) | 0)) | 0));
        const layer = layerOf(mix((mix((b + c) | 0) + mix((d + a) | 0)) | 0), layers);
        words[3] = level === top ? 1 : 0;
        addKey(table, bits, layer, key, words, signs[i] < 0);
      }
    }
  },
};
