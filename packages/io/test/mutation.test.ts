import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { InputError } from '../src/index.js';
import { feature, fixture, npy, tsplib, vecs } from './encode.js';
import { readAll } from './read-all.js';

const rows = Array.from({ length: 12 }, (_, i) => [i / 4, 100 - i, i * i]);
const CSV = `sep=;\n# note\nname;x;y\n${rows.map(([x, y]) => `"a;\n""b";${x};${y}\r\n`).join('')}`;

const SEEDS: Record<string, string | Buffer> = {
  CSV,
  'UTF-16': Buffer.from(`\ufeff${CSV}`, 'utf16le'),
  gzip: gzipSync(CSV),
  '.npy': npy(rows),
  '.npy by columns': npy(rows, '>f4', true, 2),
  '.npy records': fixture('numpy-records.npy'),
  '.fvecs': vecs(rows),
  'a JSON array': JSON.stringify(rows),
  'a JSON object': JSON.stringify({ columns: ['a', 'b', 'c'], data: rows }),
  'JSON Lines': rows.map(([x, ...v]) => JSON.stringify({ x, v, s: { t: 'a"' } })).join('\n'),
  GeoJSON: JSON.stringify({ features: rows.map((row) => feature(row, { n: 1 })) }),
  TSPLIB: tsplib(
    'GEO',
    rows.map((row) => row.join(' ')),
  ),
  'an Arrow file': fixture('polars-lz4.feather'),
  'an Arrow stream': fixture('polars-zstd.arrows'),
  Parquet: fixture('duckdb-snappy.parquet'),
};

const MAX_GROWTH = 100e6;

const insert = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 4 }),
  fc
    .constantFrom(...'"[]{},:\n\\(-', '', '999999999', '1e999', '\xff\xff\xff\x7f', '\0\0\0\x30')
    .map((text) => Buffer.from(text, 'latin1')),
);
const edit = fc.record({
  // Headers and footers are where the sizes are.
  at: fc.oneof(fc.nat(), fc.nat(130), fc.integer({ min: -130, max: -1 })),
  bytes: insert,
  kind: fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'delete', 'cut'),
});

function mutate(input: Buffer, { at, bytes, kind }): Buffer {
  const from = at % (input.length || 1);
  const [head, tail] = [input.subarray(0, from), input.subarray(from)];
  if (kind === 'cut') return head;
  const put = kind === 'delete' ? [] : [bytes];
  return Buffer.concat([head, ...put, tail.subarray(kind === 'insert' ? 0 : bytes.length)]);
}

it.each(Object.keys(SEEDS))('damaged %s gives finite numbers or an InputError', async (format) => {
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const before = process.memoryUsage().arrayBuffers;
      try {
        const bytes = edits.reduce(mutate, Buffer.from(SEEDS[format]));
        const read = await readAll(bytes, { texts: [0], onInvalid: () => undefined });
        expect(read.rows.flat().every(Number.isFinite)).toBe(true);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add('refused');
      }
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(MAX_GROWTH);
    }),
    { numRuns: runs(150) },
  );
  expect(outcomes).toContain('refused');
});
