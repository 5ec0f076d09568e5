// The node coordinates of a TSPLIB file.
import { lookAhead, type Block, type CellSource, type Input } from '../../cells/cell-source.js';
import { InputError, excerpt } from '../../input-error.js';
import { parseNumber } from '../text/cells.js';
import { asciiCompatible } from '../text/encoding.js';
import { lineBlocks, textLines } from '../text/lines.js';

const SECTION = /^(EOF|[A-Z_]+_SECTION)\b/;

export async function open(input: Input): Promise<CellSource> {
  const { file, options } = input;
  const spec = new Map<string, string>();
  let width = 0;

  function startNodes(): void {
    const type = spec.get('EDGE_WEIGHT_TYPE') ?? 'EUC_2D';
    width = type.endsWith('3D') || spec.get('NODE_COORD_TYPE') === 'THREED_COORDS' ? 4 : 3;
    if (/^(EUC|CEIL|GEO)/.test(type)) return;
    options.onNote?.(`${file}: only the coordinates are read, not the ${excerpt(type)} distances`);
  }

  function nodeOf(cells: string[]): unknown[] {
    const numbers = cells.map((cell) => parseNumber(cell, '.'));
    const minutes = spec.get('EDGE_WEIGHT_TYPE') === 'GEO';
    return numbers.map((value, i) =>
      Number.isNaN(value) ? cells[i] : minutes && i > 0 ? fromMinutes(value) : value,
    );
  }

  async function* blocks(): AsyncGenerator<Block> {
    let section: string | undefined;
    let [line, nodes] = [0, 0];
    for await (const bytes of lineBlocks(
      (await asciiCompatible(input, file, options.encoding)).chunks,
      file,
    )) {
      const rows: unknown[][] = [];
      const lines: number[] = [];
      const problems = new Map<number, string>();
      for (const text of textLines(bytes)) {
        line++;
        const starts = SECTION.exec(text)?.[1];
        if (starts) section = starts;
        if (starts === 'NODE_COORD_SECTION') startNodes();
        if (starts === 'DEMAND_SECTION') options.onNote?.(`${file}: the demands are not read`);
        if (starts || text === '') continue;
        if (section === undefined) {
          const [, key, value] = /^(DIMENSION|\w+_TYPE)\s*:\s*(\S*)/.exec(text) ?? [];
          if (key) spec.set(key, value);
        } else if (section === 'NODE_COORD_SECTION') {
          const cells = text.split(/\s+/);
          if (cells.length !== width) {
            problems.set(rows.length, `expected ${width} cells, found ${cells.length}`);
          }
          rows.push(nodeOf(cells));
          lines.push(line);
        }
      }
      nodes += rows.length;
      if (rows.length === 0) continue;
      const column = (key: number): unknown[] => rows.map((cells) => cells[key]);
      yield { rows: rows.length, lineOf: (row) => lines[row], column, problems };
    }
    if (width === 0) {
      const explicit = spec.get('EDGE_WEIGHT_TYPE') === 'EXPLICIT';
      const what = explicit ? 'lists distances and has' : 'has';
      throw new InputError({ file }, `this TSPLIB file ${what} no NODE_COORD_SECTION of points`);
    }
    const declared = spec.get('DIMENSION');
    if (declared !== undefined && Number(declared) !== nodes) {
      throw new InputError(
        { file },
        `DIMENSION is ${excerpt(declared)}, but there are ${nodes} nodes`,
      );
    }
  }

  const ahead = await lookAhead(blocks());
  const geographic = spec.get('EDGE_WEIGHT_TYPE')?.startsWith('GEO');
  const names = geographic
    ? ['id', 'latitude', 'longitude']
    : ['id', 'x', 'y', 'z'].slice(0, width);
  return { unit: 'line', names, typed: false, ...ahead };
}

/** GEO writes 38°24′ as 38.24. */
function fromMinutes(value: number): number {
  const degrees = Math.trunc(value);
  return degrees + ((value - degrees) * 5) / 3;
}
