import { describe, expect, it } from 'vitest';
import { command, result } from './in-process.js';

const files = { 'p.csv': 'name,x,w,fee\na,0,1,1\nb,1,1,9\nc,2,1,1\nd,10,5,1\ne,30,2,1\n' };
const ON_LINE = 'p.csv --columns x --name name';

describe('cover', () => {
  it.each([
    ['', { cost: 3, open: [1, 3, 4], uncovered: [] }],
    [' --opening-cost-column fee', { cost: 4, open: [0, 2, 3, 4] }],
    [' --weight w --share 80%', { cost: 2, open: [1, 3], coveredDemand: 8 }],
    [' --capacity 2', { cost: 4, coveredDemand: 5 }],
    [
      ' --weight w --capacity 5 --split -k 1',
      { coveredDemand: 5, flows: [{ line: 5, site: 3, share: 1 }] },
    ],
    [
      ' -k 1',
      {
        coveredDemand: 3,
        assignment: [1, 1, 1, null, null],
        uncovered: [{ line: 5 }, { line: 6 }],
      },
    ],
  ])('at exactly the radius%s', async (flags, expected) => {
    expect(await result(`cover ${ON_LINE} --radius 1${flags}`, files)).toMatchObject(expected);
  });

  it('gives no site to a client that is not covered, and marks it', async () => {
    const { stdout, file } = await command(
      `cover ${ON_LINE} --radius 1 -k 1 --labels l.csv --plot p.svg --out s.csv`,
      files,
    );
    expect(stdout).toContain('3 of 5 clients (60%) within 1, 2 clients not covered');
    expect(file('l.csv')).toBe('line,site\n2,1\n3,1\n4,1\n5,\n6,\n');
    expect(file('s.csv')).toMatch(
      /^site,x,name,line,clients,load,maxDistance,meanDistance,w,fee\n1,1,b,3,3,3,1,/,
    );
    expect(/class="unserved".*? d="(.*?)"/.exec(file('p.svg'))?.[1].match(/M/g)).toHaveLength(2);
  });

  it('converts a radius to the unit of the data without losing a tie', async () => {
    const found = await result('cover p.csv --unit m --radius 1.001km', { 'p.csv': '0\n1001\n' });
    expect(found).toMatchObject({ radius: 1001, cost: 1, unit: 'm' });
  });
});

it('center names the client that is worst off, among those with weight', async () => {
  const input = { 'p.csv': 'name,x,w\nfar,99,0\na,0,1\nb,1,1\nc,5,9\n' };
  const { stdout } = await command(`center ${ON_LINE} --weight w -k 1`, input);
  expect(stdout).toMatch(/longest distance 4, for line 5 \("c"\).*optimal/s);
});

describe('a range of -k', () => {
  it('gives the cost of each number of sites', async () => {
    const { stdout, file } = await command(
      `locate ${ON_LINE} -k 1-4 --json --out c.csv --plot c.svg`,
      files,
    );
    const { curve } = JSON.parse(stdout);
    expect(curve).toMatchObject([
      { k: 1, cost: 39, saving: null, open: [2], names: ['c'] },
      { k: 2, cost: 11, saving: 28 },
      { k: 3, cost: 2, saving: 9 },
      { k: 4, cost: 1, saving: 1 },
    ]);
    expect(file('c.csv')).toMatch(/^k,cost,saving,lowerBound,gap,stop\n1,39,,.*\n2,11,28,/);
    expect(file('c.svg').match(/<circle/g)).toHaveLength(4);
  });

  it('prints every row, and plots for a matrix too', async () => {
    const matrix = Array.from({ length: 22 }, (_, i) =>
      Array.from({ length: 22 }, (_, j) => Number(i !== j)),
    );
    const { stdout, file } = await command('locate m.csv --matrix -k 1-22 --plot c.svg', {
      'm.csv': matrix.join('\n'),
    });
    expect(stdout.match(/^ ?\d+ {2}/gm)).toHaveLength(22);
    expect(file('c.svg')).toContain('class="bound"');
  });
});

it.each([
  ['locate p.csv -k 1-3 --labels l.csv', 2, /--labels needs one plan/],
  ['locate p.csv -k 1-3 --out s.geojson', 2, /GeoJSON needs one plan/],
  ['locate p.csv -k 3-1', 2, /must rise/],
  ['locate p.csv -k 2-9', 1, /-k is 2-9, but the input has only 5 candidates/],
  ['cover p.csv --radius 1 -k 1 --share 0.5', 2, /cannot be used with/],
  ['cover p.csv --radius 1 --share 90', 2, /such as 0.9 or 90%/],
  ['cover p.csv --radius 1km', 2, /--radius takes a unit only.*--unit/],
  ['cover p.csv --radius 1 --split', 2, /--split needs --capacity/],
  ['center p.csv -k 1 --length m', 2, /--length needs --network/],
  [
    'cover p.csv --columns x --radius 1 --candidates c.csv',
    1,
    /p.csv, line 4: .*this client is 2 away.*raise --radius, or lower --share/,
  ],
])('%s is refused', async (line, status, message) => {
  expect(await command(line, { ...files, 'c.csv': 'x\n0\n10\n30\n' })).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});
