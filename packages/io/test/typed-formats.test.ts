import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decodeLz4Frames } from '../src/formats/arrow/lz4-frame.js';
import { openTable } from '../src/index.js';
import { NPY_TYPES, fixture, npy, npyHeader, tsplib, vecs } from './encode.js';
import { readAll } from './read-all.js';

const ROWS = [
  [1, 2, 3],
  [4, 0, 127],
];
const names = ({ columns }) => columns.map((column) => column.name);

describe('.npy', () => {
  it.each(Object.keys(NPY_TYPES))('%s, in both byte orders and both layouts', async (type) => {
    const rows = type[0] === 'u' ? [[255, 0, 1], ...ROWS] : [[-128, -1, 1], ...ROWS];
    for (const order of '<>') {
      for (const [version, fortran] of [false, true, false].entries()) {
        const bytes = npy(rows, order + type, fortran, version + 1);
        expect(await readAll(bytes, { chunk: 7 })).toMatchObject({ rows, lines: [1, 2, 3] });
      }
    }
  });

  it('booleans, a vector and a single number', async () => {
    const read = async (descr, shape, ...data) =>
      (await readAll(Buffer.concat([npyHeader(descr, shape), Buffer.from(data)]))).rows;
    expect(await read('|b1', '1, 2', 1, 0)).toEqual([[1, 0]]);
    expect(await read('|u1', '2,', 7, 9)).toEqual([[7], [9]]);
    expect(await read('|u1', '', 7)).toEqual([[7]]);
  });

  it('float16 and records, as NumPy wrote them', async () => {
    expect((await readAll(fixture('numpy-float16.npy'))).rows).toEqual([
      [1.5, -2, 65_504],
      [2 ** -24, 0, 0.333251953125],
    ]);
    const selection = { coordinates: [4, 5], texts: [0, 1, 2, 3] };
    const records = await readAll(fixture('numpy-records.npy'), selection);
    expect(names(records)).toEqual(['id', '名', 'b', 't', 'v[0]', 'v[1]']);
    expect(records.rows).toEqual([[1.5, -2]]);
    expect(records.texts).toEqual([['9007199254740993', 'Köln', 'a', '2024-03-31T14:05:00.250Z']]);
  });

  it.each([false, true])(
    'many blocks from a path, gzipped or not (Fortran: %s)',
    async (fortran) => {
      const rows = Array.from({ length: 140_000 }, (_, i) => [i, -i - 1]);
      const folder = mkdtempSync(join(tmpdir(), 'facloc-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const plain = npy(rows, '<f8', fortran);
      for (const bytes of [plain, gzipSync(plain, { level: 1 })]) {
        writeFileSync(join(folder, 'a'), bytes);
        const table = await openTable(join(folder, 'a'));
        const parts: Buffer[] = [];
        for await (const { points } of table.read({ coordinates: [0, 1] }))
          parts.push(Buffer.from(points.data.buffer));
        expect(
          Buffer.concat(parts).equals(Buffer.from(Float64Array.from(rows.flat()).buffer)),
        ).toBe(true);
      }
    },
  );
});

describe('vecs', () => {
  it.each([Float32Array, Int32Array, Uint8Array])(
    'are told apart by content (%o)',
    async (Type) => {
      expect((await readAll(vecs(ROWS, Type), { chunk: 3 })).rows).toEqual(ROWS);
      expect((await readAll(gzipSync(vecs(ROWS, Type)))).rows).toEqual(ROWS);
    },
  );

  it('or by name, where the content cannot show it', async () => {
    const rows = [[2e9, 1e9]];
    expect((await readAll(vecs(rows, Int32Array), { name: 'a.ivecs' })).rows).toEqual(rows);
  });
});

describe('Parquet and Arrow', () => {
  const FILES = [
    ...['snappy', 'gzip', 'zstd', 'brotli', 'lz4'].map((codec) => `duckdb-${codec}.parquet`),
    ...['polars-zstd.parquet', 'polars-plain.arrow', 'polars-lz4.feather', 'polars-zstd.arrows'],
  ];
  const kept = Array.from({ length: 40 }, (_, i) => i).filter((i) => i !== 2);

  it.each(FILES)('%s', async (file) => {
    for (const bytes of [fixture(file), gzipSync(fixture(file))]) {
      const errors: string[] = [];
      const read = await readAll(bytes, {
        ...{ coordinates: [2, 3, 4, 5, 6, 7], texts: [0, 1, 8, 9, 10], chunk: 100 },
        onInvalid: (error) => errors.push(error.message),
      });
      expect(read.columns.map(({ name, kind }) => `${name}:${kind[0]}`).join(' ')).toBe(
        'id:n name:t price:n fine:n y:n pair[0]:n pair[1]:n s.n:n s.day:t time:t flag:t',
      );
      expect(errors).toEqual(['t.csv, row 3, column 5 (y): the cell is empty']);
      expect(read.lines).toEqual(kept.map((i) => i + 1));
      expect(read.rows).toEqual(
        kept.map((i) => [i / 4 - 1, (i - 10) / 10, 1.5 * i, i, i + 0.5, i]),
      );
      expect(read.texts).toEqual(
        kept.map((i) => [
          String(2n ** 53n + 1n + BigInt(i)),
          `n${i % 3}`,
          '2024-03-31',
          new Date(1000 * (i - 1)).toISOString().replace('Z', '001Z'),
          String(i % 2 === 0),
        ]),
      );
    }
  });

  it('several row groups, beside a type that the library lacks', async () => {
    const { rows, lines } = await readAll(fixture('duckdb-groups.parquet'), { texts: [1] });
    expect(rows.flat()).toEqual([...Array(5000).keys()]);
    expect(lines.at(-1)).toBe(5000);
  });

  it('GeoParquet points', async () => {
    const read = await readAll(fixture('duckdb-geo.parquet'));
    expect(read.columns.map(({ axis }) => axis)).toEqual(['longitude', 'latitude', undefined]);
    expect(read.rows).toEqual([[7.1, 50.7]]);
  });

  it.each(['stream', 'file'] as const)('many batches of an Arrow %s', async (format) => {
    const x = Array.from({ length: 3000 }, (_, i) => i + 0.5);
    const code = x.map((_, i) => String(i % 700));
    const bytes = tableToIPC(tableFromArrays({ x, code }, { maxBatchRows: 64 }), { format });
    const { rows, texts } = await readAll(bytes, { texts: [1] });
    expect([rows.flat(), texts.flat()]).toEqual([x, code]);
  });

  it('an LZ4 block may refer to the one before it', () => {
    const frame = Buffer.from(
      '04224d18404000' + '020000806162' + '050000000202001063' + '00000000',
      'hex',
    );
    expect(Buffer.from(decodeLz4Frames(frame, 9)).toString()).toBe('ababababc');
    expect(() => decodeLz4Frames(frame, 8)).toThrow('overruns');
  });
});

describe('TSPLIB', () => {
  it('gives ids and coordinates', async () => {
    const read = await readAll(
      tsplib('EUC_3D', [' 1 1e0 2 3', '2\t4 0 127']).replaceAll('\n', '\r\n'),
      {
        coordinates: [1, 2, 3],
      },
    );
    expect(read).toMatchObject({ rows: ROWS, lines: [6, 7], notes: [] });
    expect(names(read)).toEqual(['id', 'x', 'y', 'z']);
  });

  it('turns degrees and minutes into degrees', async () => {
    const read = await readAll(tsplib('GEO', ['1 38.30 -20.45']));
    expect(names(read)).toEqual(['id', 'latitude', 'longitude']);
    expect(read.rows).toEqual([[1, expect.closeTo(38.5, 12), expect.closeTo(-20.75, 12)]]);
  });
});

it.each<[string, string | Buffer]>([
  ['row 2, column 1: "NaN" is not a number', npy([[1], [NaN]])],
  ['row 1, column 2: a value must be from', npy([[1, Infinity]])],
  ['a 3-D array (2 × 3 × 4)', npyHeader('<f8', '2, 3, 4')],
  ['complex numbers', npyHeader('<c16', '2,')],
  ['Python objects', npyHeader('|O', '2,')],
  ['there is no data', npyHeader('<f8', '0, 3')],
  ['more columns than the limit', npyHeader('<f8', '1, 9999999999')],
  ['declares 1000000000000 rows', npyHeader('<f8', '1000000000000, 2')],
  ['declares 2 rows, and has the bytes of 1', npy(ROWS, '<f8', true).subarray(0, -1)],
  ['more follows the array', Buffer.concat([npy(ROWS), npy(ROWS)])],
  ['header is longer than the limit', Buffer.from('\x93NUMPY\x02\x00\xff\xff\xff\x7f', 'latin1')],
  ['row 2: the file is cut short', vecs(ROWS).subarray(0, -1)],
  ['row 9: this vector declares 2 values', vecs([...Array(8).fill([0.5]), [1, 2]])],
  ['Parquet file is cut short', fixture('duckdb-gzip.parquet').subarray(0, -9)],
  ['Arrow file is cut short', fixture('polars-plain.arrow').subarray(0, -9)],
  ['Arrow stream is cut short', fixture('polars-zstd.arrows').subarray(0, -20)],
  ['the limit is 1 GiB', Buffer.from('ffffffffffffff7f', 'hex')],
  ['DIMENSION is "3", but there are 1 nodes', tsplib('EUC_2D', ['1 2 3'], 3)],
  ['line 7: expected 3 cells, found 2', tsplib('EUC_2D', ['1 2 3', '2 3'])],
  ['lists distances', 'NAME: a\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n'],
])('refuses with "%s"', async (problem, input) => {
  await expect(readAll(input)).rejects.toThrow(problem);
});
