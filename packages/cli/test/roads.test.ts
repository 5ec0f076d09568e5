import { expect, it } from 'vitest';
import { command, result } from './in-process.js';

// A one-way ring 1 → 2 → 3 → 1 near the equator, where 0.001° are 111 m, and a dead end to 4.
const EDGES = `u,v,key,oneway,length,travel_time,geometry
1,2,0,True,111,10,"LINESTRING (0 0, 0.001 0)"
2,3,0,True,111,20,"LINESTRING (0.001 0, 0.001 0.001)"
3,1,0,True,222,40,"LINESTRING (0.001 0.001, 0 0.001, 0 0)"
3,4,0,True,111,10,"LINESTRING (0.001 0.001, 0.002 0.001)"
`;
const files = {
  'e.csv': EDGES,
  'p.csv': 'lat,lon\n0,0.0001\n0,0.001\n',
  'last.csv': 'lat,lon\n0.001,0.002\n',
  'far.csv': 'lat,lon\n0,0\n0.1,0\n',
  'ids.csv': 'node\n1\n2\n',
  'bad.csv': 'node\n1\n7\n',
  'g.gr': 'c a path\np sp 3 4\na 1 2 5\na 2 1 5\na 2 3 7\na 3 2 7\n',
  'g.co': 'p aux sp co 3\nv 1 0 0\nv 2 1000 0\nv 3 2000 0\n',
};
const TO_LAST = '--network e.csv --candidates last.csv -k 1';

it.each([
  [`locate p.csv ${TO_LAST}`, { cost: 222 + 111, unit: 'm', metric: 'network' }],
  [`locate p.csv ${TO_LAST} --from-site`, { cost: 222 + 333 }],
  [`locate p.csv ${TO_LAST} --length travel_time`, { cost: 30 + 20 }],
  [`locate p.csv ${TO_LAST} --undirected`, { cost: 333 + 222, network: { leftOut: 0 } }],
  [`locate ids.csv --node-column node ${TO_LAST}`, { cost: 333, sites: [{ node: '3' }] }],
  [`center p.csv ${TO_LAST}`, { radius: 222, furthest: { line: 2 } }],
  [`cover p.csv ${TO_LAST} --radius 0.111km`, { radius: 111, coveredDemand: 1 }],
  [`locate far.csv ${TO_LAST} --max-snap 12km`, { cost: 222 }],
  [
    'locate e.csv --all-nodes -k 1',
    { cost: 333, points: 3, sites: [{ node: '3', coordinates: [0.001, 0.001] }] },
  ],
  ['locate g.gr --all-nodes -k 1', { cost: 12, sites: [{ node: '2' }] }],
  ['locate g.gr --all-nodes -k 2 --candidates ids.csv --node-column node', { cost: 7 }],
  ['cover g.gr --all-nodes --unit m --radius 5m -k 1', { uncovered: [{ name: '3' }] }],
  ['locate p.csv --network g.gr --nodes g.co -k 1', { cost: 5 }],
])('%s', async (line, expected) => {
  expect(await result(line, files)).toMatchObject(expected);
});

it('says what it assumed, moved and left out, and draws the roads', async () => {
  const { stderr, file } = await command(`locate p.csv ${TO_LAST} --plot p.svg`, files);
  expect(stderr).toContain(
    'the ends of an edge are in u and v; each row leads one way; lengths are from length',
  );
  expect(stderr).toContain('4 nodes and 4 arcs; distances are in m, from the client to the site');
  expect(stderr).toContain('left out 1 node outside');
  expect(stderr).toMatch(/p.csv: moved 2 points .* 11.1 m at most \(line 2\)/);
  // Of the five segments, the one along the meridian is outside the picture.
  expect(/class="roads".*? d="(.*?)"/.exec(file('p.svg'))?.[1].match(/l/g)).toHaveLength(4);
});

it('takes x before y, whatever their order in the file', async () => {
  const input = {
    'e.csv': 'WKT\n"LINESTRING (0 0, 0 3, 4 3, 4 0, 3 0)"\n',
    'p.csv': 'y,x\n0,0\n3,0\n',
  };
  expect(await result('locate p.csv --network e.csv -k 1', input)).toMatchObject({ cost: 3 });
});

it.each([
  [`locate far.csv ${TO_LAST}`, 1, /far.csv, line 3: this point is 11,000 m from .*--max-snap/],
  [`cover p.csv ${TO_LAST} --radius 800`, 2, /write 800m or 800km/],
  [`cover p.csv ${TO_LAST} --radius 800m --length travel_time`, 2, /travel_time is a time/],
  [`locate p.csv ${TO_LAST} --length travel_time --unit m`, 2, /lengths are times/],
  [`locate p.csv ${TO_LAST} --unit km`, 2, /lengths are in m/],
  [`locate p.csv ${TO_LAST} --ends u`, 2, /--ends takes two/],
  [`locate p.csv ${TO_LAST} --node-column nod`, 2, /neither file has a column "nod"/],
  [`locate p.csv ${TO_LAST} --out e.csv`, 2, /already an input/],
  ['cover g.gr --all-nodes --radius 5m', 2, /--unit/],
  ['locate g.gr --all-nodes -k 1 --plot p.svg', 2, /--plot needs the positions/],
  ['locate p.csv --network g.gr -k 1', 2, /--nodes.*--node-column/],
  ['locate bad.csv --network g.gr --node-column node -k 1', 1, /line 3.*a node "7"/],
  ['locate p.csv --network ids.csv -k 1', 1, /with --ends/],
])('%s is refused', async (line, status, message) => {
  expect(await command(line, files)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});
