// The one way in which a command feeds a summary, so that Ctrl-C and --resume work alike in all.
import type { Scale } from '@facloc/io';
import type { SummaryFlags } from '../flags/shared.js';
import { sizeOnDisk } from '../input/files.js';
import { sliceRows, withOwnPoints, type Rows } from '../input/rows.js';
import type { Source } from '../input/source.js';
import { replaceFile } from '../output/atomic-files.js';
import { heedInterrupt, onInterrupt } from '../output/interrupts.js';
import { count, note } from '../output/terminal.js';
import { Fingerprint, HEAD_ROWS, noteUnfinished, type Checkpoint } from './checkpoints.js';
import { savedBytes, type Resumed, type Summary } from './saved.js';

/**
 * The rows of `source` that `summary` does not hold yet. The caller adds each batch without an
 * `await`, and in the end stages `savedBytes(summary, source)`. Until that file is in place, an
 * interrupt saves the summary with a checkpoint for each input.
 */
export async function* rowsToAdd(
  source: Source,
  summary: Summary,
  { save }: SummaryFlags,
  resumed: Resumed<Summary> | undefined,
  scale?: Scale,
): AsyncGenerator<Rows> {
  const batches = source.read('reading');
  if (save === undefined && !resumed?.unfinished) return yield* batches;

  const earlier = new Set(resumed?.unfinished);
  const inputs: Continuation[] = [];
  let ended = false;
  const checkpoints = (): Checkpoint[] => [
    ...inputs.flatMap((input, i) => input.checkpoint(ended || i < inputs.length - 1)),
    ...earlier,
  ];
  if (save !== undefined) {
    onInterrupt(() => {
      const unfinished = checkpoints();
      replaceFile(save, savedBytes(summary, { columns: source.columns, scale, unfinished }));
      note(`interrupted; to go on, repeat the command with --resume ${save}`);
    });
  }

  let fileIndex = -1;
  for await (const rows of batches) {
    await heedInterrupt();
    if (rows.fileIndex !== fileIndex) {
      yield* inputs.at(-1)?.end() ?? [];
      fileIndex = rows.fileIndex;
      const piped = sizeOnDisk([source.files[fileIndex]]) === undefined;
      inputs.push(new Continuation(rows.file, piped, earlier, resumed?.path ?? ''));
    }
    yield* inputs[inputs.length - 1].accept(rows);
  }
  yield* inputs.at(-1)?.end() ?? [];
  ended = true;
  if ([...earlier].some(({ open }) => open)) {
    source.unfinished = checkpoints();
    noteUnfinished(save ?? resumed?.path ?? '', [...earlier]);
  }
}

/** One input: finds out whether an earlier run read it, and passes over the rows that it counted. */
class Continuation {
  readonly #seen = new Fingerprint();
  /** The first rows, until there are enough to recognise the input. */
  #waiting: Rows[] | undefined = [];
  #resumes: Checkpoint | undefined;

  /** A checkpoint that turns out to be this input's is taken out of `earlier`. */
  constructor(
    private readonly file: string,
    private readonly piped: boolean,
    private readonly earlier: Set<Checkpoint>,
    private readonly savedIn: string,
  ) {}

  /** What the summary holds of this input, if anything. */
  checkpoint(complete: boolean): Checkpoint[] {
    if (this.#resumes) return [this.#resumes];
    const { rows, head, digest } = this.#seen;
    const open = !complete && !this.piped;
    return rows === 0 ? [] : [{ file: this.file, rows, head, digest, open }];
  }

  *accept(rows: Rows): Generator<Rows> {
    if (!this.#waiting) return yield* this.#pass(rows);
    this.#waiting.push(withOwnPoints(rows));
    const held = this.#waiting.reduce((sum, { lines }) => sum + lines.length, 0);
    if (held >= HEAD_ROWS || this.earlier.size === 0) yield* this.#recognise();
  }

  *end(): Generator<Rows> {
    yield* this.#recognise();
    if (this.#resumes) throw this.#changed(this.#resumes);
  }

  *#recognise(): Generator<Rows> {
    const waiting = this.#waiting;
    if (!waiting) return;
    this.#waiting = undefined;
    const starts = ({ rows, head }: Checkpoint): boolean => {
      const start = new Fingerprint();
      for (const batch of waiting)
        start.add(sliceRows(batch, 0, Math.min(rows, HEAD_ROWS) - start.rows));
      return start.head === head;
    };
    const namesakes = [...this.earlier].filter(({ file }) => file === this.file);
    this.#resumes = [...namesakes, ...this.earlier].find(starts);
    if (this.#resumes) this.earlier.delete(this.#resumes);
    else if (namesakes.length > 0 && !this.piped) throw this.#changed(namesakes[0]);
    else if (this.earlier.size > 0) {
      note(`${this.file} starts unlike what the interrupted run had read, so all of it is added`);
    }
    for (const rows of waiting) yield* this.#pass(rows);
  }

  *#pass(rows: Rows): Generator<Rows> {
    const checkpoint = this.#resumes;
    if (checkpoint) {
      const counted = checkpoint.rows - this.#seen.rows;
      this.#seen.add(sliceRows(rows, 0, counted));
      if (this.#seen.rows < checkpoint.rows) return;
      if (this.#seen.digest !== checkpoint.digest) throw this.#changed(checkpoint);
      note(
        `${this.savedIn} holds the first ${count(checkpoint.rows, 'row')} of ${this.file} already`,
      );
      this.#resumes = undefined;
      rows = sliceRows(rows, counted);
    }
    this.#seen.add(rows);
    if (rows.lines.length > 0) yield rows;
  }

  #changed({ file, rows }: Checkpoint): Error {
    return new Error(
      `${this.savedIn} holds the first ${count(rows, 'row')} of ${file} from an interrupted run, but ` +
        `${this.file} does not start with all those rows; give the same input and flags as then`,
    );
  }
}
