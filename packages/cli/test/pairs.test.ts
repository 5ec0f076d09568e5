import { describe, expect, it } from 'vitest';
import { command, result } from './in-process.js';

// N alone costs 1 + 8 + 4, and S cannot serve a. Read as 0, the missing pair would make S the best.
const PAIRS = [
  ['a', 'N', 1],
  ['b', 'N', 8],
  ['c', 'N', 4],
  ['b', 'S', 2],
  ['c', 'S', 3],
];
const rows = (format: (...cells: (string | number)[]) => string) =>
  PAIRS.map((pair) => `${format(...pair)}\n`).join('');
const BODY = rows((...cells) => cells.join());
const TABLE = `from_id,to_id,travel_time\n${BODY}`;
const LOCATE = 'locate t.csv --matrix -k 1';

describe('a table of pairs', () => {
  it.each([
    ['from r5py', TABLE, ''],
    ['with an empty cost', `${TABLE}a,S,\n`, ''],
    ['with NA', `${TABLE}a,S,NA\n`, ''],
    ['with a row twice', `${TABLE}a,N,1\n`, ''],
    ['with the sites first', `store,km,customer\n${rows((c, s, d) => `${s},${d},${c}`)}`, ''],
    [
      'from QNEAT3',
      `origin_id,destination_id,entry_cost,network_cost,total_cost\n${rows((c, s, d) => `${c},${s},0,1,${d}`)}`,
      '',
    ],
    [
      'from ArcGIS',
      `OID,Name,OriginID,DestinationID,DestinationRank,Total_Time\n${rows((c, s, d) => `7,${c} - ${s},${c},${s},1,${d}`)}`,
      '',
    ],
    [
      'with two costs',
      `from,to,distance,duration\n${rows((c, s, d) => `${c},${s},0,${d}`)}`,
      ' --cost-column duration',
    ],
    ['without a header', BODY, ' --site-column 2'],
    [
      'in JSON with a null',
      JSON.stringify(
        [...PAIRS, ['a', 'S', null]].map(([origin, destination, cost]) => ({
          origin,
          destination,
          cost,
        })),
      ),
      '',
    ],
  ])('is read %s', async (_, table, flags) => {
    expect(await result(LOCATE + flags, { 't.csv': table })).toMatchObject({
      ...{ cost: 13, points: 3, candidates: 2, metric: 'matrix' },
      sites: [{ name: 'N' }],
    });
  });

  it('leaves alone a matrix with a candidate that is called Target', async () => {
    const { sites } = await result(LOCATE, { 't.csv': 'origin,Target,Aldi\na,1,2\nb,3,9\n' });
    expect(sites).toMatchObject([{ name: 'Target', clients: 2 }]);
  });

  it('takes weights from its own rows, and labels the clients by name', async () => {
    const table = `from,to,cost,people\n${rows((c, s, d) => `${c},${s},${d},${c === 'b' ? 10 : 1}`)}`;
    const { stdout, file } = await command(
      'locate t.csv --matrix -k 2 --weight people --labels l.csv',
      { 't.csv': table },
    );
    expect(stdout).toContain('cost 24 ');
    expect(file('l.csv')).toBe('client,site\na,0\nb,1\nc,1\n');
  });

  it('stays sparse where a matrix would have over 100,000,000 entries', async () => {
    const pairs = Array.from({ length: 10_001 }, (_, i) => `c${i},s${i},${i % 10}\n`);
    const table = `client,site,cost\n${pairs.join('')}c0,last,\n`;
    const found = await result('cover t.csv --matrix --radius 0 --share 5%', { 't.csv': table });
    expect(found).toMatchObject({ cost: 501, points: 10_001, candidates: 10_002 });
  });

  it.each([
    [`${TABLE}b,N,9\n`, '', 1, /line 7: the pair of "b" and "N" has a second cost \(9 after 8\)/],
    [`${TABLE}b,N,\n`, '', 1, /second cost \(none after 8\)/],
    [`${TABLE}a,S,-1\n`, '', 1, /line 7.*an empty cell forbids a pair/],
    [`${TABLE},S,1\n`, '', 1, /line 7, column 1: the name is missing/],
    [`${TABLE}d,S,\n`, '', 1, /client "d" cannot be served/],
    ['from,to,distance,duration\na,N,1,2\n', '', 2, /any of distance, duration.*--cost-column/],
    [
      'from,to,cost\nN,a,1\nN,b,2\n',
      '',
      2,
      /either from \(1 name\) or to \(2 names\).*--client-column/,
    ],
    ['i,j,dist\n1,1,5\n2,1,7\n', '', 2, /could be the clients/],
    [
      'from,to,cost,w\na,N,1,5\na,S,2,6\nb,N,1,1\n',
      ' --weight w',
      1,
      /line 3: --weight is 6 for the client "a", but 5/,
    ],
  ])('%j is refused', async (table, flags, status, message) => {
    expect(await command(LOCATE + flags, { 't.csv': table })).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('files of clients and candidates', () => {
  const table = 'distance,name,DestinationName,demand\n1,N,01,9\n8,N,1,9\n5,S,01,9\n2,S,1,9\n';
  const JOIN = `${LOCATE} --demand d.csv --weight people`;

  it('are joined on names as text, and show which side the clients are', async () => {
    const files = {
      't.csv': table,
      'd.csv': 'row,NAME,people\n1,1,1\n2,01,10\n',
      'c.csv': 'fee,shop\n0,s\n9,W\n5,n\n',
    };
    const found = await result(`${JOIN} --candidates c.csv --opening-cost-column fee`, files);
    expect(found).toMatchObject({ cost: 5 + 10 + 8, sites: [{ name: 'N', line: 4 }] });
    expect(found.notes).toMatch(/its NAME is joined to DestinationName.*c.csv: left out 1 row/s);
  });

  it('are joined to the rows of a wide matrix', async () => {
    const files = { 't.csv': 'tract,N,S\n01,1,5\n1,8,2\n', 'd.csv': 'NAME,people\n1,1\n01,10\n' };
    expect(await result(JOIN, files)).toMatchObject({ cost: 18 });
  });

  it('keep a client that has no costs, as one that is not covered', async () => {
    const files = { 't.csv': TABLE, 'd.csv': 'id,people\nz,50\na,1\nb,1\nc,1\n' };
    const found = await result(
      'cover t.csv --matrix --demand d.csv --weight people --radius 9 -k 1',
      files,
    );
    expect(found).toMatchObject({ coveredDemand: 3, totalDemand: 53, uncovered: [{ line: 2 }] });
    expect(found.notes).toContain(
      'no site can serve 1 client without costs in t.csv, starting with "z"',
    );
  });

  it('do not turn the trips round because one origin is missing', async () => {
    const files = {
      't.csv': 'from,to,cost\na,a,0\na,b,1\na,c,1\nb,a,5\n',
      'd.csv': 'id,people\na,1\nb,1\nc,1\n',
    };
    expect((await command(JOIN, files)).stderr).toContain('choose with --client-column');
  });

  it('ask which column holds the names where two could', async () => {
    const files = {
      't.csv': 'client,site,cost\n1,N,1\n2,N,10\n',
      'd.csv': 'row,id,people\n1,2,5\n2,1,0\n',
    };
    expect((await command(JOIN, files)).stderr).toMatch(/any of row, id .*--demand-key/);
    expect(await result(`${JOIN} --demand-key id`, files)).toMatchObject({ cost: 50 });
  });

  it.each([
    [
      'NAME,people\n1,1\n',
      /no row for "01", which is a client in t.csv; names are text, so "1" is another/,
    ],
    ['NAME,people\n1,1\n01,1\n01,2\n', /line 4: "01" is listed a second time/],
  ])('%j is refused', async (demand, message) => {
    expect((await command(JOIN, { 't.csv': table, 'd.csv': demand })).stderr).toMatch(message);
  });
});
