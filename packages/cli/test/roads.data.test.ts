import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { dataPath } from '../../../tools/bench/src/data/location.js';
import { result } from './in-process.js';

type Arc = [from: string, to: string, length: number];

const linesOf = (text: Buffer) => text.toString().trim().split(/\r?\n/);
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** From each node to its nearest site, by Bellman and Ford. */
function distancesTo(sites: { node: string }[], arcs: Arc[]): Map<string, number> {
  const distances = new Map(sites.map(({ node }) => [node, 0]));
  for (let changed = true; changed;) {
    changed = false;
    for (const [from, to, length] of arcs) {
      const through = length + (distances.get(to) ?? Infinity);
      if (through >= (distances.get(from) ?? Infinity)) continue;
      distances.set(from, through);
      changed = true;
    }
  }
  return distances;
}

const reversed = (arcs: Arc[]) => arcs.map(([from, to, length]): Arc => [to, from, length]);

it.each([
  ['mclp', 'cover --radius 5000 -k 4', 'coveredDemand'],
  ['lscp', 'cover --radius 5000', 'cost'],
  ['pmedian', 'locate -k 4', 'cost'],
  ['pcenter', 'center -k 4', 'radius'],
])('proves the published %s of the stores of San Francisco', async (problem, line, field) => {
  const published = linesOf(readFileSync(dataPath('covering/reference.csv'))).find((row) =>
    row.startsWith(`covering/sf-stores/distances.csv,problem=${problem} `),
  );
  const [table, demand, sites] = ['distances', 'demand', 'sites'].map((name) =>
    dataPath(`covering/sf-stores/${name}.csv`),
  );
  const found = await result(
    `${line} ${table} --matrix --demand ${demand} --weight POP2000 --candidates ${sites}`,
  );
  expect(found[field] / Number(published?.split(',')[2])).toBeCloseTo(1, 9);
  expect(found).toMatchObject({ points: 205, candidates: 16, stop: 'gap' });
  expect(found.gap).toBeLessThanOrEqual(1e-6);
});

function osaka(): Arc[] {
  const rows = linesOf(gunzipSync(readFileSync(dataPath('roads/osaka-kita-edges.csv.gz')))).slice(
    1,
  );
  return rows.map((row) => {
    const cells = row.replace(/"[^"]*"/g, '').split(',');
    return [cells[0], cells[1], Number(cells[8])];
  });
}

function rome(): Arc[] {
  const rows = linesOf(readFileSync(dataPath('metric/rome99.gr'))).map((row) => row.split(' '));
  return rows.filter(([mark]) => mark === 'a').map(([, from, to, length]) => [from, to, +length]);
}

it.each([
  ['roads/osaka-kita-edges.csv.gz', osaka, 1902],
  ['metric/rome99.gr', rome, 3353],
])('gives on %s what an independent search gives', async (file, read, size) => {
  const arcs = read();
  const run = (line: string) =>
    result(`${line} ${dataPath(file)} --all-nodes -k 5 --gap 5% --unit m`);
  const located = await run('locate');
  const [to, from] = [arcs, reversed(arcs)].map((way) =>
    distancesTo(located.sites.slice(0, 1), way),
  );
  const clients = [...to.keys()].filter((node) => from.has(node));
  const trips = (sites: { node: string }[], way = arcs) => {
    const distances = distancesTo(sites, way);
    return clients.map((node) => distances.get(node) ?? Infinity);
  };
  expect([clients.length, located.points]).toEqual([size, size]);
  expect(located.cost).toBeCloseTo(sum(trips(located.sites)), 4);
  const outward = await run('locate --from-site');
  expect(outward.cost).toBeCloseTo(sum(trips(outward.sites, reversed(arcs))), 4);
  const centered = await run('center');
  expect(centered.radius).toBeCloseTo(Math.max(...trips(centered.sites)), 6);
  const covering = await run('cover --radius 800m');
  expect(covering.coveredDemand).toBe(trips(covering.sites).filter((trip) => trip <= 800).length);
});
