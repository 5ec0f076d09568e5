// Which columns of a table of roads hold the ends, the length, the direction and the shape.
import { bare } from '../columns/bare-name.js';
import type { Table } from '../table.js';
import { UnclearRoads, type RoadOptions } from './roads.js';
import { LINE } from './wkt.js';

const NODE = '(node)?(id)?';
const ENDS = [
  ['u', 'v'],
  [`(source|src)${NODE}`, `(target|dst|dest)${NODE}`],
  [`from${NODE}|fnode`, `to${NODE}|tnode`],
  [`start${NODE}`, `end${NODE}`],
  [`origin${NODE}`, `destination${NODE}`],
  ['node1|nodea|anode|initnode|tail', 'node2|nodeb|bnode|termnode|head'],
];
const UNIT = '(m|km|mi|ft|(kilo)?met(er|re)s?|miles?|feet)';
const LENGTH = `(length|len|distance|dist)(in)?${UNIT}?|${UNIT}`;
const COST = 'cost|weight|(travel)?time|duration|minutes|seconds';

export interface EdgeColumns {
  /** Absent where lines meet at their vertices. */
  ends?: number[];
  /** Absent where the lines are to be measured. */
  length?: number;
  geometry?: number;
  /** pgRouting's cost of each direction, which is negative where that is closed. */
  costs?: [forward: number, backward: number];
  /** The columns that say which way a road leads, by the name of the tag. */
  tags: Map<Tag, number>;
  /** Whether the columns are those that OSMnx writes. */
  osmnx: boolean;
}

const TAGS = ['oneway', 'junction', 'highway', 'othertags'] as const;
export type Tag = (typeof TAGS)[number];

/** The columns whose name, in lower case and with only its letters and digits, is `pattern`. */
export function named({ columns }: Table, pattern: string): number[] {
  const whole = new RegExp(`^(${pattern})$`);
  return [...columns.keys()].filter((index) => whole.test(bare(columns[index].name)));
}

export function label({ columns }: Table, index: number): string {
  return columns[index].name || `column ${index + 1}`;
}

export function chooseEdgeColumns(table: Table, options: RoadOptions): EdgeColumns {
  const { columns } = table;
  const lines = columns.findIndex(({ firstCell }) => LINE.test(firstCell));
  // PostGIS writes its geometries in hexadecimal.
  const geometry =
    lines >= 0
      ? lines
      : named(table, 'geometry|wkt').find((index) => !/^0[01]/.test(columns[index].firstCell));
  const ends = options.ends?.(table) ?? findEnds(table, geometry !== undefined);
  const length = options.length?.(table) ?? findLength(table, ends, geometry !== undefined);
  if (length !== undefined && ends?.includes(length)) {
    throw new UnclearRoads(
      { file: table.name },
      `${label(table, length)} cannot be both a node and a length`,
      'length',
    );
  }
  const costs = [length, ...named(table, 'cost')].flatMap((forward) => {
    if (forward === undefined) return [];
    const [backward] = named(table, `rev(erse)?${bare(columns[forward].name)}`);
    return backward === undefined ? [] : [[forward, backward] as [number, number]];
  });
  // Where a file spells a tag in its own way, GeoJSON has an empty column for the usual spelling too.
  const tags = TAGS.flatMap((tag) => {
    const all = named(table, tag);
    const index = all.find((at) => columns[at].kind !== 'empty') ?? all.at(-1);
    return index === undefined ? [] : [[tag, index] as const];
  });
  const osmnx = ['u', 'v', 'key|osmid'].every((name) => named(table, name).length > 0);
  return { ends, length, geometry, costs: costs[0], tags: new Map(tags), osmnx };
}

function findEnds(table: Table, hasGeometry: boolean): number[] | undefined {
  const { name: file, columns } = table;
  const pairs = ENDS.map((names) => names.flatMap((name) => named(table, name)))
    .filter((pair) => pair.length === 2)
    // In OpenStreetMap, "from" and "to" are the ends of a whole route, in words.
    .filter((pair) => !hasGeometry || pair.every((index) => columns[index].kind === 'number'));
  if (pairs.length === 1) return pairs[0];
  if (pairs.length > 1) {
    const choices = pairs.map((pair) => pair.map((index) => label(table, index)).join());
    throw new UnclearRoads(
      { file },
      `the ends of an edge could be ${choices.join(' or ')}`,
      'ends',
    );
  }
  if (hasGeometry) return undefined;
  if (columns[0].name === undefined) {
    const width = columns.findLastIndex(({ kind }) => kind !== 'empty') + 1;
    if (width === 3) return [0, 1];
    if (width === 4 && columns[0].sequential) return [1, 2];
  }
  throw new UnclearRoads(
    { file },
    'found no lines, and no columns for the two ends of an edge',
    'ends',
  );
}

function findLength(
  table: Table,
  ends: number[] | undefined,
  hasGeometry: boolean,
): number | undefined {
  const { name: file, columns } = table;
  const isFree = (index: number): boolean =>
    columns[index].kind === 'number' && !ends?.includes(index);
  let found = named(table, LENGTH).filter(isFree);
  const costs = named(table, COST).filter(isFree);
  // A line can be measured, and its "weight" may be what a bridge bears.
  if (found.length === 0 && hasGeometry && named(table, 'cost').length === 0) return undefined;
  if (found.length === 0) found = costs;
  if (columns[0].name === undefined && ends) {
    found = [...columns.keys()].filter((index) => isFree(index) && index > Math.max(...ends));
  }
  if (found.length === 1) return found[0];
  const names = found.map((index) => label(table, index)).join(' or ');
  throw new UnclearRoads(
    { file },
    names ? `the length could be ${names}` : 'found no column of lengths',
    'length',
  );
}
