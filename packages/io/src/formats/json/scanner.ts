import { prepend, type Chunks } from '../../bytes/byte-source.js';
import { InputError, excerpt } from '../../input-error.js';
import { decodeText } from '../text/encoding.js';
import { MAX_LINE_BYTES } from '../text/lines.js';
import { MAX_DEPTH, TOO_DEEP, parseJson } from './parse.js';

const [LF, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [10, 32, 34, 44, 58, 92];
const [OPEN, CLOSE] = [0x7b, 0x7d];

/** Walks a JSON text of any length. It only finds where values end; JSON.parse reads them. */
export class Scanner {
  line = 1;
  /** How many bytes the values so far have had. */
  taken = 0;
  readonly #chunks: Chunks;
  readonly #file: string;
  #chunk: Buffer = Buffer.alloc(0);
  #at = 0;

  constructor(chunks: Chunks, file: string) {
    this.#chunks = chunks;
    this.#file = file;
  }

  /** The next character that is not blank, without taking it. Empty at the end. */
  async peek(): Promise<string> {
    do {
      for (; this.#at < this.#chunk.length; this.#at++) {
        const byte = this.#chunk[this.#at];
        if (byte > SPACE) return String.fromCharCode(byte);
        if (byte === LF) this.line++;
      }
    } while (await this.#advance());
    return '';
  }

  /** Passes over lines that are comments or Markdown fences. */
  async skipComments(): Promise<void> {
    while (/[#/`]/.test(await this.peek())) {
      let end;
      while ((end = this.#chunk.indexOf(LF, this.#at)) < 0) if (!(await this.#advance())) return;
      this.#at = end;
    }
  }

  /** Takes the next character, which must be one of `expected`. */
  async take(expected: string): Promise<string> {
    const next = await this.peek();
    if (next === '') throw this.error('the JSON is cut short');
    if (!expected.includes(next)) {
      throw this.error(
        `expected ${[...expected].join(' or ')} in the JSON, found ${excerpt(next)}`,
      );
    }
    this.#at++;
    return next;
  }

  /** Takes the next value whole. */
  async value(): Promise<unknown> {
    if ((await this.peek()) === '') throw this.error('the JSON is cut short');
    const { line } = this;
    const state = { depth: 0, inString: false, escaped: false };
    const parts: Buffer[] = [];
    for (let length = 0, ended = false; !ended;) {
      const start = this.#at;
      ended = this.#scan(state);
      parts.push(this.#chunk.subarray(start, this.#at));
      length += this.#at - start;
      if (length > MAX_LINE_BYTES) throw this.tooLong(line);
      if (!ended && !(await this.#advance())) throw this.error('the JSON is cut short');
    }
    const bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    if (bytes.length === 0) throw this.error('a value is missing, as after a last comma');
    this.taken += bytes.length;
    const text = decodeText(bytes, 0, bytes.length);
    try {
      return parseJson(text);
    } catch {
      throw this.error(`${excerpt(text)} is not valid JSON`, line);
    }
  }

  /** The items of an array, whose opening bracket has been taken. */
  async *items(): AsyncGenerator<unknown> {
    if ((await this.peek()) === ']') await this.take(']');
    else {
      do yield await this.value();
      while ((await this.take(',]')) === ',');
    }
  }

  /** The names in the next object. The caller takes the value after each. */
  async *members(): AsyncGenerator<string> {
    await this.take('{');
    if ((await this.peek()) === '}') await this.take('}');
    else {
      do {
        const name = await this.value();
        if (typeof name !== 'string') throw this.error('a name in the JSON has no quotes');
        await this.take(':');
        yield name;
      } while ((await this.take(',}')) === ',');
    }
  }

  /** What has not been taken. */
  rest(): Chunks {
    return prepend([this.#chunk.subarray(this.#at)], this.#chunks);
  }

  error(problem: string, line = this.line): InputError {
    return new InputError({ file: this.#file, line }, problem);
  }

  tooLong(line: number): InputError {
    return this.error(
      'a JSON value is longer than the limit of 16 MiB; write the rows as an array of arrays or ' +
        'objects, or as JSON Lines',
      line,
    );
  }

  async #advance(): Promise<boolean> {
    const next = await this.#chunks.next();
    this.#chunk = next.value ?? Buffer.alloc(0);
    this.#at = 0;
    return !next.done;
  }

  /** Moves on to the end of the value or of the chunk, and tells whether it was the value's. */
  #scan(state: { depth: number; inString: boolean; escaped: boolean }): boolean {
    const chunk = this.#chunk;
    let { depth, inString, escaped } = state;
    let ended = false;
    let at = this.#at;
    for (; at < chunk.length && !ended; at++) {
      const byte = chunk[at];
      // Square and curly brackets differ in one bit.
      const bracket = byte | 32;
      if (inString) {
        if (escaped) escaped = false;
        else if (byte === BACKSLASH) escaped = true;
        else if (byte === QUOTE) [inString, ended] = [false, depth === 0];
      } else if (byte === QUOTE) inString = true;
      else if (bracket === OPEN) {
        if (++depth > MAX_DEPTH) throw this.error(TOO_DEEP);
      } else if (depth > 0) {
        if (bracket === CLOSE) ended = --depth === 0;
        else if (byte === LF) this.line++;
      } else if (bracket === CLOSE || byte === COMMA || byte === COLON || byte <= SPACE) {
        ended = true;
        break;
      }
    }
    this.#at = at;
    Object.assign(state, { depth, inString, escaped });
    return ended;
  }
}
