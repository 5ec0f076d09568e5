import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { scanNumber } from '../src/formats/text/scan-number.js';
import { readAll } from './read-all.js';

function scan(text: string, mark = '.'): number | undefined {
  const out = new Float64Array(1);
  const end = scanNumber(Buffer.from(`${text}\n`), 0, mark.charCodeAt(0), out, 0);
  return end === text.length ? out[0] : undefined;
}

describe('scanNumber gives the bits of Number()', () => {
  it('for any digits', () => {
    const numeral = fc.stringMatching(/^[+-]?\d{1,12}(\.\d{0,12})?([eE][+-]?\d{1,2})?$/);
    fc.assert(
      fc.property(numeral, (text) => {
        expect(scan(text)).toBe(Number(text));
        expect(scan(text.replace('.', ','), ',')).toBe(Number(text));
      }),
      { numRuns: runs(5000) },
    );
  });

  it('for doubles as programs print them', () => {
    const texts = Array.from({ length: 100_000 }, (_, i) =>
      (Math.sin(i) * 10 ** ((i % 23) - 7)).toPrecision(15 + (i % 6)),
    );
    expect(texts.filter((text) => scan(text) !== Number(text))).toEqual([]);
  });

  it.each([
    ...['9007199254740993', '9007199254740995', '9007199254740993.001', '4503599627370497.5'],
    ...['1e23', '5e-324', '1.7976931348623157e308', '1e400', '0e999', '-0', '.5', '5.'],
    `0.${'0'.repeat(400)}1e401`,
    '9'.repeat(400),
  ])('at the edge %#', (text) => {
    expect(scan(text)).toBe(Number(text));
  });

  it.each(['', '-', '.', '-.', 'e5', '1e', '1e+', '--1', '0x1', '1_0'])(
    'and declines %j',
    (text) => {
      expect(scan(text)).toBeUndefined();
    },
  );
});

it('a table reads as the CSV library reads it, however the stream is cut', async () => {
  const number = fc
    .oneof(
      fc.integer(),
      fc.nat().map((n) => n / 10 ** (n % 11)),
      fc.nat(9999).map((n) => n / 100),
      fc.double({ min: -1e9, max: 1e9, noNaN: true }),
    )
    .map(String);
  const text = fc.string({ unit: fc.constantFrom(...'ab é,;|\t"\n'), maxLength: 5 });
  const dress = fc.record({ quoted: fc.boolean(), padding: fc.constantFrom('', '', ' ') });
  const row = fc.tuple(
    fc.tuple(number, text, number, text),
    fc.array(dress, { minLength: 4, maxLength: 4 }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 1 }),
      fc.constantFrom(',', ';', '\t', '|'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 1, max: 200 }),
      async (rows, delimiter, lineEnd, chunk) => {
        const lines = rows.map(([cells, dresses]) =>
          cells
            .map((cell, i) => {
              const { quoted, padding } = dresses[i];
              const needsQuotes = /["\n]/.test(cell) || cell.includes(delimiter);
              return (
                padding +
                (quoted || needsQuotes ? `"${cell.replaceAll('"', '""')}"` : cell) +
                padding
              );
            })
            .join(delimiter),
        );
        const csv = [['x', 'a', 'y', 'b'].join(delimiter), ...lines].join(lineEnd);
        const expected = parse(csv, { delimiter, trim: true, from: 2 });
        const format = { delimiter, decimal: '.', quotes: true, chunk } as const;
        const read = await readAll(csv, {
          ...format,
          coordinates: [2, 0],
          numbers: [0],
          texts: [1, 3],
        });
        expect(read.rows).toEqual(expected.map(([x, , y]) => [y, x, x].map(Number)));
        expect(read.texts).toEqual(expected.map(([, a, , b]) => [a.trim(), b.trim()]));
      },
    ),
    { numRuns: runs(500) },
  );
});
