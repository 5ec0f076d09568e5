// Lines in well-known text.
import { MAX_MAGNITUDE } from '@facloc/core/internal';

export const LINE = /^(SRID=\d+;\s*)?(MULTI)?LINESTRING\s*(ZM?|M)?\s*\(/i;
const OTHER_SHAPE = /^(SRID=\d+;\s*)?((MULTI)?(POINT|POLYGON)|GEOMETRYCOLLECTION|\w+ EMPTY$|$)/i;

/** The x and y of the vertices of each part: none for a shape that is no line, undefined for damaged text. */
export function linesOf(wkt: string): Float64Array[] | undefined {
  if (!LINE.test(wkt)) return OTHER_SHAPE.test(wkt) ? [] : undefined;
  // A spreadsheet cuts a long cell short.
  if (wkt.split('(').length !== wkt.split(')').length) return undefined;
  const parts = [...wkt.matchAll(/\(([^()]*)\)/g)].map(([, part]) => {
    const vertices = part.split(',');
    const line = new Float64Array(2 * vertices.length);
    vertices.forEach((vertex, i) => {
      const [x, y] = vertex.trim().split(/\s+/);
      line[2 * i] = Number(x);
      line[2 * i + 1] = Number(y);
    });
    return line;
  });
  return parts.every((line) => line.every((value) => Math.abs(value) <= MAX_MAGNITUDE))
    ? parts
    : undefined;
}

/** A GeoJSON geometry as `linesOf` reads it. */
export function wktOf({ type, coordinates }: Record<string, unknown>): string {
  const textOf = (list: unknown, depth: number): string => {
    if (!Array.isArray(list)) return '?';
    if (depth === 0) return `${list[0]} ${list[1]}`;
    return `(${list.map((item) => textOf(item, depth - 1)).join()})`;
  };
  const depth = type === 'LineString' ? 1 : type === 'MultiLineString' ? 2 : 0;
  const isLine = depth > 0 && !(Array.isArray(coordinates) && coordinates.length === 0);
  return `${type} ${isLine ? textOf(coordinates, depth) : 'EMPTY'}`;
}
