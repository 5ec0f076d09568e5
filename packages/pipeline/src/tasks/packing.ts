// Summaries as compressed text, since a queue copies a job's result several times over.
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { LoadOptions } from '@facloc/core';
import { loadSummary, type AnySummary } from '../summaries/kinds.js';

/** Looking for runs alone finds the zeros of sparse and whole numbers, and wastes little on others. */
export function packSummary(summary: AnySummary): string {
  return toText(deflateRawSync(summary.toBytes(), { strategy: constants.Z_RLE }));
}

export function unpackSummary(text: string, run: LoadOptions): AnySummary {
  return loadSummary(inflateRawSync(toBytes(text)), run);
}

export function toText(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

export function toBytes(text: string): Uint8Array {
  return Buffer.from(text, 'base64');
}
