import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { runs } from '../../../tools/test/runs.js';
import { openTable } from '../src/index.js';

const folder = mkdtempSync(join(tmpdir(), 'facloc-parts-'));
const path = join(folder, 't.csv');
afterAll(() => rmSync(folder, { recursive: true }));

async function batches(options, onInvalid?) {
  const table = await openTable(path, { name: 't.csv', ...options });
  const all = [];
  for await (const { points, texts, part } of table.read({
    coordinates: [1, 2],
    texts: [0],
    onInvalid,
  }))
    all.push({ part, values: [...points.data], names: texts[0] });
  return all;
}

async function partByPart(options, onInvalid?) {
  const table = await openTable(path, options);
  await table.close();
  const all = [];
  for (let part = 0; part < table.parts; part++)
    all.push(...(await batches({ ...options, part }, onInvalid)));
  return all;
}

const rows = (count) => Array.from({ length: count }, (_, i) => `r${i},${i % 97},${i / 4}`);

test('the parts give the batches of a whole read, wherever the cuts fall', async () => {
  const line = fc.record({
    name: fc.constantFrom('a', 'Köln', '"b, c"', 'x'.repeat(70)),
    x: fc.integer(),
    end: fc.constantFrom('\n', '\r\n', '\r', '\n\n', '\r\n# aside\r\n'),
  });
  const file = fc.record({
    lines: fc.array(line, { minLength: 3, maxLength: 25 }),
    mark: fc.constantFrom('', '\ufeff'),
    skipLines: fc.nat(2),
    partSize: fc.integer({ min: 9, max: 200 }),
    trimmed: fc.boolean(),
  });
  const property = fc.asyncProperty(file, async ({ lines, mark, trimmed, ...options }) => {
    const body = lines.map(({ name, x, end }, i) => `${name},${x},${i}${end}`).join('');
    writeFileSync(
      path,
      `${mark}${'title\n'.repeat(options.skipLines)}name,x,y\n${trimmed ? body.trimEnd() : body}`,
    );
    const whole = await batches(options);
    expect(whole.flatMap(({ values }) => values)).toEqual(lines.flatMap(({ x }, i) => [x, i]));
    expect(await partByPart(options)).toEqual(whole);
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test('also where a part is longer than a batch and a block', async () => {
  writeFileSync(path, `name,x,y\n${rows(120_000).join('\r\n')}`);
  const whole = await batches({ partSize: 1_100_000 });
  expect(whole.map(({ part }) => part)).toEqual([0, 0, 1, 1]);
  expect(JSON.stringify(await partByPart({ partSize: 1_100_000 }))).toBe(JSON.stringify(whole));
});

test.each(['\n', '\r\n', '\r'])(
  'an error in a part has the line in the file, with %j',
  async (end) => {
    writeFileSync(path, ['name,x,y', ...rows(3000), 'bad,1,NA', ...rows(500)].join(end));
    await expect(partByPart({ partSize: 9000 })).rejects.toThrow('t.csv, line 3002, column 3 (y)');
    const errors = [];
    await partByPart({ partSize: 9000 }, (error) => errors.push(error.message));
    expect(errors).toEqual([expect.stringMatching(/^t.csv, part [56], line \d+, column 3/)]);
  },
);

test('a cell with line breaks across a cut is an error for the part, but not for the whole', async () => {
  const before = `name,x,y\n${rows(2000).join('\n')}\n`;
  writeFileSync(path, `${before}"one\ntwo",1,2\n${rows(2000).join('\n')}`);
  const partSize = before.length + 2;
  await expect(batches({ partSize, part: 0 })).rejects.toMatchObject({
    line: 2003,
    remedy: 'partSize',
  });
  expect((await batches({ partSize })).flatMap(({ names }) => names)[2000]).toBe('one\ntwo');
  expect(await partByPart({ partSize: partSize + 4 })).toEqual(
    await batches({ partSize: partSize + 4 }),
  );
});

test('the last part refuses a row of totals', async () => {
  writeFileSync(path, `name,x,y\n${'a,1,2\n'.repeat(2000)}Total,2000,4000\n`);
  await expect(partByPart({ partSize: 3000 })).rejects.toThrow(/line 2002: .*totals/);
});

test.each([
  ['totals above empty parts', `Total,2000,4000\n${',,\n'.repeat(3000)}`, 2000],
  ['a last row that is only called so', 'Total,7,7\n', 2001],
  ['totals that more rows follow', `Total,2000,4000\n${',,\n'.repeat(3000)}b,1,1\n`, 2002],
])('the parts judge %s as a whole read does', async (_, end, kept) => {
  writeFileSync(path, `name,x,y\n${'a,1,2\n'.repeat(2000)}${end}`);
  const parts = await partByPart({ partSize: 3000 }, () => undefined);
  expect(parts.flatMap(({ names }) => names).length).toBe(kept);
  expect(parts).toEqual(await batches({ partSize: 3000 }, () => undefined));
});

const text = `name,x,y\n${rows(100).join('\n')}`;
test.each([
  ['gzip', gzipSync(text), {}],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le'), {}],
  ['a code page', text, { encoding: 'shift_jis' }],
  ['line breaks in the first rows', text.replace('r5,', '"r\n5",'), {}],
  ['JSON Lines', '[1,2,3]\n'.repeat(100), {}],
])('%s has one part', async (_, content, options) => {
  writeFileSync(path, content);
  const [only, ...others] = await partByPart({ ...options, partSize: 50 });
  expect([only.names.length, others]).toEqual([100, []]);
  await expect(openTable(path, { ...options, partSize: 50, part: 1 })).rejects.toThrow(
    'part must be from 0 to 0',
  );
});

test.each([
  [[1, 2], []],
  [[2], [1]],
])('reuse gives the same batches, of %j and %j', async (coordinates, numbers) => {
  writeFileSync(path, `name,x,y\n${rows(3000).join('\n')}`);
  const read = async (reuse) => {
    const all = [];
    for await (const batch of (await openTable(path, { partSize: 5000 })).read({
      coordinates,
      numbers,
      reuse,
    }))
      all.push([batch.points.data.join(), batch.numbers.join()]);
    return all;
  };
  expect(await read(true)).toEqual(await read(false));
});

test(
  'a large file gives what a stream of it gives, though its blocks are overwritten',
  { tags: 'long' },
  async () => {
    const row = (i) => `"${'name '.repeat(150)}\n${i}",1,${i % 7}\n`;
    const body = Array.from({ length: 12_000 }, (_, i) => row(i)).join('');
    writeFileSync(path, `name,x,y\n${body}Total,12000,1\n${'\n'.padStart(999).repeat(2500)}`);
    const read = async (source) => {
      const seen = [];
      const selection = {
        coordinates: [1, 2],
        texts: [0],
        onInvalid: ({ line }) => seen.push(`total at ${line}`),
      };
      for await (const { points, texts } of (await openTable(source)).read(selection))
        seen.push(points.data.join(), texts.join());
      return seen.join();
    };
    const fromFile = await read(path);
    expect(fromFile === (await read(createReadStream(path)))).toBe(true);
    expect(fromFile.slice(0, 15)).toBe('total at 24002,');
  },
);
