import { afterEach, describe, expect, it, vi } from 'vitest';
import { facloc } from './run.js';

const TRACK = 'track - --id id --time t';
const table = (head: string, rows: string[]) => `${[head, ...rows].join('\n')}\n`;

function track(flags: string, input: string) {
  const { status, stdout, stderr, files } = facloc(`${TRACK} ${flags} --json --out c.json`, input);
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(stdout), list: JSON.parse(files['c.json']), stderr, files };
}

afterEach(() => vi.unstubAllEnvs());

describe.each(['tuned', 'certified'])('a crowd in %s mode', (mode) => {
  const crowd = Array.from({ length: 24 }, (_, i) => ({
    id: `0${i}`,
    weight: 1 + (i % 3),
    cost: 20 + 5 * (i % 4),
    fixes: Array.from({ length: 1 + (i % 5) }, (_, k) => [
      (i % 7) + k * (3 + (i % 4)),
      50 * Math.sin(17 * i + 5 * k),
      50 * Math.cos(3 * i * i + 2 * k),
    ]),
  }));
  const rows = crowd.flatMap(({ id, weight, cost, fixes }) =>
    fixes.map((fix) => [id, ...fix, weight, cost].join()),
  );
  const head = 'id,t,x,y,w,f';
  const flags = `--weight w --opening-cost-column f --mode ${mode}`;

  function placeAt(fixes: number[][], time: number): number[] {
    const b = fixes.find(([t]) => t >= time);
    const a = fixes.findLast(([t]) => t <= time);
    return [1, 2].map((d) => a[d] + ((b[d] - a[d]) * (time - a[0])) / (b[0] - a[0] || 1));
  }

  it('has samples that agree with the rows and with the changes', { tags: 'long' }, () => {
    const result = track(`${flags} --every 0.5`, table(head, rows));
    const { samples, list } = result;
    expect(result).toMatchObject({ objects: 24, points: rows.length, mode, backend: 'js' });
    expect(result).toMatchObject({ changes: list.length, columns: ['x', 'y'], skipped: 0 });
    const end = Math.max(...crowd.map(({ fixes }) => fixes.at(-1)[0]));
    expect(samples.map(({ time }) => time)).toEqual(
      Array.from({ length: 2 * end + 1 }, (_, i) => i / 2),
    );
    for (const { time, open, cost } of samples) {
      const present = crowd
        .filter(({ fixes }) => fixes[0][0] <= time && time <= fixes.at(-1)[0])
        .map((object) => ({ ...object, at: placeAt(object.fixes, time) }));
      const hubs = present.filter(({ id }) => open.includes(id));
      expect(hubs).toHaveLength(open.length);
      const travel = present.map(
        ({ at: [x, y], weight }) =>
          weight * Math.min(...hubs.map(({ at }) => Math.hypot(at[0] - x, at[1] - y))),
      );
      expect(cost).toBeCloseTo(
        [...travel, ...hubs.map((hub) => hub.cost)].reduce((a, b) => a + b, 0),
        8,
      );
      if (Number.isInteger(time)) continue;
      const replayed = new Map(list.filter((c) => c.time <= time).map((c) => [c.id, c.open]));
      expect([...replayed.keys()].filter((id) => replayed.get(id)).sort()).toEqual(open.toSorted());
    }
  });

  it('has the same changes whatever is sampled, and in any order of rows', { tags: 'long' }, () => {
    const plain = track(flags, table(head, rows));
    expect(plain.list.length).toBeGreaterThan(20);
    expect(plain).not.toHaveProperty('samples');
    expect(track(`${flags} --every 0.1`, table(head, rows)).list).toEqual(plain.list);
    const plotted = track(`${flags} --plot p.svg`, table(head, [...rows.toReversed(), rows[5]]));
    expect(plotted.list).toEqual(plain.list);
    expect(plotted).not.toHaveProperty('samples');
  });
});

it('samples an object at its only row, also after steps of 0.1', () => {
  const { samples, list } = track('--opening-cost 2 --every 0.1', 'id,t,x\n1.0,0,5\n007,0.3,5\n');
  expect(samples).toEqual([
    { time: 0, open: ['1.0'], cost: 2 },
    { time: 0.1, open: [], cost: 0 },
    { time: 0.2, open: [], cost: 0 },
    { time: 0.3, open: ['007'], cost: 2 },
  ]);
  expect(list.map(Object.values).join(' ')).toBe(
    '0,1.0,true 0,1.0,false 0.3,007,true 0.3,007,false',
  );
});

it('crosses the antimeridian the short way', () => {
  const input = 'id,t,lat,lon\na,0,0,179\na,4,0,-179\nb,0,0,180\nb,0,0,-180\nb,4,0,180\n';
  const { samples, metric } = track('--opening-cost 1000 --every 1', input);
  expect(metric).toBe('geo');
  [1, 0.5, 0, 0.5, 1].forEach((degrees, i) =>
    expect(samples[i].cost).toBeCloseTo(1000 + 111.195 * degrees, 2),
  );
});

it('parts two objects later when --stability is higher', () => {
  const opening = (stability: number) =>
    track(`--opening-cost 10 --stability ${stability}`, 'id,t,x\na,0,0\na,99,0\nb,0,0\nb,99,99\n')
      .list[1].time;
  expect(opening(0)).toBeGreaterThanOrEqual(10);
  expect(opening(2)).toBeGreaterThan(opening(0) + 5);
});

describe('dates', () => {
  it('are UTC unless they name a zone', () => {
    vi.stubEnv('TZ', 'Asia/Kolkata');
    const rows = [
      ...['2024-02-29', '2024-02-29 00:00:00.1', '2024-02-29T01:00:00.2+01:00'],
      ...['2024-02-28T18:30:00.3-0530', '20240229T000000.4Z', '2024-02-29 00:00:00.5 UTC'],
    ].map((date, i) => `o${i},${date},7`);
    const { samples } = track('--opening-cost 1 --every 0.1', table('id,t,x', rows));
    expect(samples).toEqual(
      rows.map((_, i) => ({ time: `2024-02-29T00:00:00.${i}00Z`, open: [`o${i}`], cost: 1 })),
    );
  });

  it.each([
    ['', '01/02/2024', '13/02/2024', '2024-02-01'],
    ['', '01/02/2024', '02/13/2024', '2024-01-02'],
    [' --date-order mdy', '01.02.24', '01.03.24', '2024-01-02'],
    [' --date-order ymd', '20240131', '20240201', '2024-01-31'],
  ])(
    'take their order from a later row or the flag:%s %s',
    { tags: 'long' },
    (flag, first, second, date) => {
      const { list } = track(
        `--opening-cost 1${flag}`,
        table('id,t,x', [`a,${first},0`, `a,${second},0`]),
      );
      expect(list[0].time).toBe(`${date}T00:00:00.000Z`);
    },
  );

  it('keep microseconds, also before 1970, and are listed in CSV', () => {
    const input = 'id,t,x\n-1,1969-12-31T23:59:59.999999,0\n-1,1970-01-01T24:00,0\n';
    expect(facloc(`${TRACK} --opening-cost 1 --out c.csv`, input).files['c.csv']).toBe(
      'time,id,open\n1969-12-31T23:59:59.999999Z,-1,true\n1970-01-02T00:00:00.000000Z,-1,false\n',
    );
  });
});

it('keeps the first of two positions with --skip-invalid, and counts all it drops', () => {
  const input = 'id,t,x\na,0,0\nb,0,3\nb,0,4\n,0,1\nc,,1\nb,0,3\n';
  const result = track('--opening-cost 100 --every 1 --skip-invalid', input);
  expect(result).toMatchObject({ points: 3, skipped: 3, objects: 2, samples: [{ cost: 103 }] });
});

it.each([
  [
    'a,1,0,1;b,1,0,1;a,1,2,1',
    /line 4, column 2 \(t\): id "a" has another position.*line 2.*--skip-invalid/,
  ],
  ['a,1,0,1;a,2,0,3', /line 3, column 4 \(w\): the weight of id "a" is 3 here but 1 on line 2/],
  ['a,1,0,1;,2,0,1', /line 3, column 1 \(id\): the id is empty/],
  ['a,2023-02-28,0,1;a,2023-02-29,0,1', /line 3, column 2 \(t\): there is no such date/],
  ['a,2023-02-28T12:60,0,1', /line 2, column 2 \(t\): there is no such date/],
  [
    'a,01/02/2024,0,1',
    /line 2, column 2 \(t\): "01\/02\/2024" can be.*--date-order dmy or --date-order mdy/,
  ],
  ['a,13/01/2024,0,1;a,01/14/2024,0,1', /line 3.*"13\/01\/2024" on line 2.*different orders/],
  ['a,31/03/24,0,1', /--date-order dmy or --date-order ymd/],
  ['a,2024-03-31 14:05 EST,0,1', /line 2.*neither a number nor a known form of date/],
  ['a,1,0,1;a,2,0,1;a,2024-01-01,0,1', /line 4, column 2 \(t\): "2024-01-01" is a date, but/],
  ['a,5,0,1;a,2024-01-01,0,1;a,2024-01-02,0,1', /line 2, column 2 \(t\): "5" is a number, but/],
  ['a,1.7e18,0,1', /line 2, column 2 \(t\): a time must be.*larger unit/],
  ['a,0,0,1;a,1e-60,1,1', /line 3.*speed above 1e\+50.*line 2/],
])('refuses the rows %s', (rows, message) => {
  const { status, stderr, files } = facloc(
    `${TRACK} --opening-cost 1 --weight w --out c.csv`,
    table('id,t,x,w', rows.split(';')),
  );
  expect(stderr).toMatch(message);
  expect({ status, files }).toEqual({ status: 1, files: {} });
});

it.each([
  ['--columns a', /say what a hub costs/],
  ['--opening-cost 1', /at most 4 coordinates, got 5/],
  ['--opening-cost 1 --columns a --every 1e-6', /more than 1,000,000 samples/],
  ['--opening-cost 1 --mode certified --stability 1', /--stability goes with --mode tuned/],
  ['--opening-cost 1 --out c.geojson', /must end in .csv or .json/],
  ['--opening-cost 1 --id t', /--id and --time name the same column/],
])('refuses the flags %s', (flags, message) => {
  const { status, stderr } = facloc(
    `${TRACK} ${flags}`,
    'id,t,a,b,c,d,e\nu,0,1,1,1,1,1\nu,1,1,1,1,1,1\n',
  );
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

it.each([
  ['5', '5', '--every 1', '>5<'],
  ['0', '20000', '--every 1', '>10,000<'],
  ['2024-01-01T10:00', '2024-01-01T11:00', '--seed 1', '>10:30<'],
  ['2024-01-01', '2026-01-01', '--seed 1', '>2025-01<'],
])('plots the times %s to %s in a small file', (from, to, flags, tick) => {
  const { files } = facloc(
    `${TRACK} --opening-cost 3 --plot p.svg ${flags}`,
    `id,t,x\na,${from},0\na,${to},0\n`,
  );
  for (const part of [tick, '>cost<', '>hubs<']) expect(files['p.svg']).toContain(part);
  expect(files['p.svg']).not.toMatch(/NaN|Infinity/);
  expect(files['p.svg'].length).toBeLessThan(60_000);
});
