import { Readable } from 'node:stream';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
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
    [
      'from,to,distance,duration\na,N,1,2\na,S,3,4\n',
      '',
      2,
      /any of distance, duration.*--cost-column/,
    ],
    [
      'from,to,cost\nN,a,1\nN,b,2\n',
      '',
      2,
      /either from \(1 name\) or to \(2 names\).*--client-column/,
    ],
    ['i,j,dist\n1,1,5\n2,1,7\n', ' --cost-column dist', 2, /could be the clients/],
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

describe('the form of a table of costs', () => {
  // The first candidate costs 1 + 1 + 2, and the second 5 + 5 + 3. Costs repeat, as names would.
  it.each([
    ['shop,Miles,North,South', 'a,1,5,9 b,1,5,9 c,2,3,9', 'Miles'],
    ['shop,Time,North', 'a,1,5 a,1,5 c,2,3', 'Time'],
    ['Time,North,South', '1,5,9 1,5,9 2,3,9', 'Time'],
    ['Depot,Store,Miles', '1,5,9 1,5,9 2,3,9', 'Depot'],
    ['customer,Store,Miles', '7,1,5 3,1,5 9,2,3', 'Store'],
    ['origin,Destination,Harbour', 'a,1,5 b,1,5 c,2,3', 'Destination'],
    ['town,Source,Dest', 'a,1,5 b,1,5 c,2,3', 'Source'],
    ['shop,town,Miles,North', 'a,X,1,5 b,X,1,5 c,Y,2,3', 'Miles'],
    ['customer,store,Miles,North', 'a,X,1,5 b,X,1,5 c,Y,2,3', 'Miles'],
    ['id,state,town,Miles,North', '1,P,X,1,5 2,P,X,1,5 3,P,Y,2,3', 'Miles'],
    ['shop,town,North', 'a,X,1 b,X,1 c,Y,2', 'North'],
    ['town,shop,North', 'X,a,1 X,b,1 Y,c,2', 'North'],
  ])('is a matrix under %s', async (header, body, name) => {
    const found = await result(LOCATE, { 't.csv': [header, ...body.split(' ')].join('\n') });
    expect(found).toMatchObject({ cost: 4, points: 3, sites: [{ name }] });
    expect(found.notes).toContain('if it has a row for each pair, give --cost-column');
  });

  it.each([
    ['origin,destination,cost', '1,7,1 2,7,3 1,8,5 2,8,5'],
    [',origin,destination,cost', '0,1,7,1 1,2,7,3 2,1,8,5 3,2,8,5'],
    ['customer,shop,minutes', '1,N,1 2,N,3 1,S,5 2,S,5'],
    ['Name,OriginID,DestinationID,Total_Time', 'p,1,7,1 q,2,7,3 r,1,8,5 s,2,8,5'],
  ])('is a list of pairs under %s', async (header, body) => {
    const found = await result(LOCATE, { 't.csv': [header, ...body.split(' ')].join('\n') });
    expect(found).toMatchObject({ cost: 4, points: 2, candidates: 2 });
  });

  const clients = Array.from({ length: 5000 }, (_, i) => `client number ${i}`);
  it.each([
    [
      'pairs whose clients repeat late',
      ['from,to,cost', ...['N,1', 'S,2'].flatMap((rest) => clients.map((c) => `${c},${rest}`))],
    ],
    ['a matrix', ['shop,town,Miles,North', ...clients.map((c) => `${c},X,1,2`)]],
  ])('loses no row of a pipe with %s', async (_, lines) => {
    const pipe = Readable.from(lines.map((line) => Buffer.from(`${line}\n`)));
    const spy = vi.spyOn(process, 'stdin', 'get').mockReturnValue(pipe as typeof process.stdin);
    onTestFinished(() => spy.mockRestore());
    const found = await result('locate - --matrix -k 1');
    expect(found).toMatchObject({ cost: 5000, points: 5000, candidates: 2 });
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
      't.csv': 'client,site,cost\n1,N,1\n2,N,10\n1,S,99\n',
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
