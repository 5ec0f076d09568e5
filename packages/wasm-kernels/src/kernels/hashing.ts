import type { Rows } from './shapes.js';

type Updates = Rows & { hashes: Uint32Array; signs: Int32Array };
type Table = { layers: number; bits: number; scratch: Uint32Array; table: Uint32Array };

/**
 * Hashing for linear sketches. Saved sketches depend on every bit of it, so it must never change.
 *
 * A table has `layers` layers of 4 parts of `2^bits` cells. A cell has `cellWidth` words, each a sum
 * modulo `PRIME`: of 1, of the key, of the key's check, and of each word of the payload. A key goes
 * to one cell in each part of its layer.
 */
export interface HashingKernels {
  /** Writes two words for each item: a hash of its coordinates and its id, under two salts. */
  hashItems(args: Rows & { ids: Float64Array; salts: Uint32Array; hashes: Uint32Array }): void;

  /**
   * Adds items to a table under their own hashes, or takes them out where `signs` is negative.
   * Unless `dims` is 0, the payload is the point: three words for each coordinate, of its lowest 22
   * bits, bits 32 to 53 and the rest, and then a checksum of those words. `scratch` holds one cell.
   */
  sketchItems(args: Updates & Table & {}): void;

  /**
   * Adds items to the grid cells of one repetition, or takes them out where `signs` is negative.
   * `points` has 2 or 4 `dims`, padded with zeros.
   *
   * An item reaches level `i` with probability 2^-i / `rarity`, by its hash. It adds to its cell on
   * each level that it reaches, and marks the last. `grids` has a row of 5 for each of `GRID_LEVELS`
   * levels: cells for each unit of length, and four shifts. `salts` has a row of 4 for each level
   * and one more word. The payload is the mark. `scratch` has `2 * count` values.
   */
  sketchCells(
    args: Updates & Table & { rarity: number; grids: Float64Array; salts: Uint32Array },
  ): void;
}

export const PRIME = 2 ** 31 - 1;
export const GRID_LEVELS = 33;

/** Padded with zeros to whole vectors. */
export function cellWidth(payloadLength: number): number {
  return 4 * Math.ceil((3 + payloadLength) / 4);
}

export function pointPayloadLength(dims: number): number {
  return dims === 0 ? 0 : 3 * dims + 1;
}
