// The arcs (.gr) or the node positions (.co) of a graph of the DIMACS shortest-path challenge.
import { lookAhead, type Block, type CellSource, type Input } from '../../cells/cell-source.js';
import { InputError, excerpt } from '../../input-error.js';
import { asciiCompatible } from '../text/encoding.js';
import { lineBlocks, textLines } from '../text/lines.js';

const PROBLEM = /^p\s+(?:sp\s+\d+|(aux)\s+sp\s+co)\s+(\d+)$/;

export async function open(input: Input): Promise<CellSource> {
  const { file, options } = input;
  let declared: { mark: 'a' | 'v'; rows: number } | undefined;

  async function* blocks(): AsyncGenerator<Block> {
    const { chunks } = await asciiCompatible(input, file, options.encoding);
    let [line, total] = [0, 0];
    for await (const bytes of lineBlocks(chunks, file)) {
      const rows: string[][] = [];
      const lines: number[] = [];
      const problems = new Map<number, string>();
      for (const text of textLines(bytes)) {
        line++;
        if (text === '' || text === '\x1a' || text[0] === 'c') continue;
        if (!declared) {
          const [, aux, count] = PROBLEM.exec(text) ?? [];
          if (!count) {
            throw new InputError(
              { file, line },
              `expected "p sp" and two counts, found ${excerpt(text)}`,
            );
          }
          declared = { mark: aux ? 'v' : 'a', rows: Number(count) };
          continue;
        }
        const cells = text.split(/\s+/);
        if (cells.length !== 4 || cells[0] !== declared.mark) {
          problems.set(
            rows.length,
            `expected "${declared.mark}" and three numbers, found ${excerpt(text)}`,
          );
        }
        rows.push(cells);
        lines.push(line);
      }
      total += rows.length;
      if (rows.length === 0) continue;
      const column = (key: number): unknown[] => rows.map((cells) => cells[key + 1]);
      yield { rows: rows.length, lineOf: (row) => lines[row], column, problems };
    }
    if (declared && declared.rows !== total) {
      throw new InputError(
        { file },
        `the "p" line announces ${declared.rows} rows, but there are ${total}`,
      );
    }
  }

  const ahead = await lookAhead(blocks());
  const names = declared?.mark === 'v' ? ['id', 'x', 'y'] : ['from', 'to', 'length'];
  return { unit: 'line', names, typed: false, ...ahead };
}
