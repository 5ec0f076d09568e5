// Which way each row of a table of roads may be travelled.
import { isMissing } from '../formats/text/cells.js';
import { excerpt } from '../input-error.js';
import { label, type EdgeColumns } from './edge-columns.js';
import type { EdgeRows } from './edge-rows.js';
import type { RoadTable } from './open-roads.js';
import { UnclearRoads } from './roads.js';

export const FORWARD = 1;
export const BACKWARD = 2;
export const BOTH = FORWARD | BACKWARD;

/** The spellings of OpenStreetMap, spreadsheets, PostgreSQL and ArcGIS. */
const SPELLINGS: readonly [RegExp, number][] = [
  [/^(yes|y|true|t|1([.,]0+)?|ft|forward|wahr|vrai|verdadero)$/i, FORWARD],
  [/^([-−]1([.,]0+)?|reversed?|tf|backward)$/i, BACKWARD],
  [/^(no|n|false|f|0([.,]0+)?|b|both|unknown|reversible|alternating|falsch|faux|falso)$/i, BOTH],
];
/**
 * A list of two-way roads may hold a few twice, once from each end. In a list of arcs, nearly all
 * two-way roads are there twice, and few towns have 99 one-way streets in 100.
 */
const FEW = 0.01;

export interface Directions {
  /** For each row, `FORWARD`, `BACKWARD`, both or neither. */
  ways: Uint8Array;
  /** What was taken to be so, in words. */
  rule: string;
}

export function directionsOf(
  { table, dimacs }: RoadTable,
  { costs, osmnx, tags }: EdgeColumns,
  rows: EdgeRows,
  directed: boolean | undefined,
): Directions {
  const { forward, backward, from } = rows;
  const all = (way: number): Uint8Array => new Uint8Array(rows.lines.length).fill(way);
  const arcs = { ways: all(FORWARD), rule: 'each row leads one way' };
  const streets = { ways: all(BOTH), rule: 'every road leads both ways' };
  if (directed === false) return streets;
  if (directed || dimacs) return arcs;
  if (costs) {
    return {
      ways: all(0).map(
        (_, row) => (forward[row] < 0 ? 0 : FORWARD) | (backward[row] < 0 ? 0 : BACKWARD),
      ),
      rule: `a negative ${costs.map((index) => label(table, index)).join(' or ')} closes that direction`,
    };
  }

  const ways = taggedWays(rows, (row, problem) => {
    const place = { file: table.name, unit: table.unit, line: rows.lines[row] };
    return new UnclearRoads(place, problem, 'directed');
  });
  const oneWay = ways.reduce((sum, way) => sum + Number(way !== BOTH), 0);
  const marked = {
    ways,
    rule: `${oneWay.toLocaleString('en')} of the rows lead one way, by their tags`,
  };
  if (from.length === 0) return oneWay > 0 ? marked : streets;

  const mirrored = mirroredShare(rows, ways);
  if (mirrored === 1 || (osmnx && mirrored > 1 - mirrored)) {
    return { ...arcs, ways: ways.map((way) => (way === BOTH ? FORWARD : way)) };
  }
  if (tags.has('oneway') && rows.tags.oneway?.some((cell) => cell !== ''))
    return oneWay > 0 ? marked : streets;
  if (osmnx && mirrored > 0) return arcs;
  if (mirrored <= FEW) return oneWay > 0 ? marked : streets;
  throw new UnclearRoads(
    { file: table.name },
    'some edges are listed from both ends and others from one, so a row may lead one way or both',
    'directed',
  );
}

function taggedWays(
  { tags, lines }: EdgeRows,
  errorAt: (row: number, problem: string) => Error,
): Uint8Array {
  // GDAL keeps the tags that have no column of their own in one cell.
  const tagOf = (row: number, tag: 'oneway' | 'junction' | 'highway'): string =>
    tags[tag]?.[row] || (tags.othertags?.[row].split(`"${tag}"=>"`)[1]?.split('"')[0] ?? '');
  const cells = lines.map((_, row) => tagOf(row, 'oneway'));
  const meanings = new Map<string, number | undefined>();
  for (const cell of new Set(cells))
    meanings.set(cell, SPELLINGS.find(([text]) => text.test(cell))?.[1]);
  // Geofabrik writes B, F and T for both, forward and backward. In ArcGIS, N closes a road.
  if (meanings.has('B')) meanings.set('F', FORWARD).set('T', BACKWARD);
  else if (meanings.has('F') || meanings.has('T')) meanings.set('F', undefined).set('T', undefined);
  if (meanings.has('FT') || meanings.has('TF')) meanings.set('N', 0);

  return Uint8Array.from(cells, (cell, row) => {
    const way = meanings.get(cell);
    if (way !== undefined) return way;
    if (!isMissing(cell)) {
      throw errorAt(
        row,
        `${excerpt(cell)} does not say clearly which way the road leads; oneway takes yes, no or -1`,
      );
    }
    // OpenStreetMap leaves these unmarked, since they always lead one way.
    const implied =
      /^(roundabout|circular)$/.test(tagOf(row, 'junction')) ||
      tagOf(row, 'highway') === 'motorway';
    return implied ? FORWARD : BOTH;
  });
}

/** The share of the two-way rows that are also listed from their other end. */
function mirroredShare({ from, to, ids: { size } }: EdgeRows, ways: Uint8Array): number {
  const rows = [...ways.keys()].filter((row) => ways[row] === BOTH && from[row] !== to[row]);
  const pairs = Float64Array.from(rows, (row) => from[row] * size + to[row]).sort();
  const mirrors = Float64Array.from(rows, (row) => to[row] * size + from[row]).sort();
  let [at, found] = [0, 0];
  for (const pair of pairs) {
    while (mirrors[at] < pair) at++;
    if (mirrors[at] === pair) found++;
  }
  return rows.length === 0 ? 1 : found / rows.length;
}
