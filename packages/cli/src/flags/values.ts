// Parsers for the values of flags.
import { METRES, canDelimit } from '@facloc/io/internal';
import { InvalidArgumentError } from 'commander';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAX_MAGNITUDE = 1e100;
const MIN_SHARD_SIZE = 1024;
/** Windows' names for code pages that `TextDecoder` knows by others. */
const CODE_PAGES = new Map([
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp950', 'big5'],
]);
const DELIMITER_NAMES = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['pipe', '|'],
  ['space', ' '],
  ['tab', '\t'],
  ['\\t', '\t'],
]);

function numberOf(text: string): number {
  return DECIMAL.test(text) ? Number(text) : NaN;
}

export function integerFrom(min: number, max = Infinity): (text: string) => number {
  return (text) => {
    const value = numberOf(text);
    if (Number.isSafeInteger(value) && value >= min && value <= max) return value;
    const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

export function countOrRange(text: string): number | [from: number, to: number] {
  const range = /^(\d+)\s*(?:-|–|\.\.)\s*(\d+)$/.exec(text);
  if (!range) return integerFrom(1)(text);
  const [from, to] = range.slice(1).map(integerFrom(1));
  if (from <= to) return [from, to];
  throw new InvalidArgumentError('A range must rise, as 2-20 does.');
}

export function atLeast(min: number, max = MAX_MAGNITUDE): (text: string) => number {
  return (text) => {
    const value = numberOf(text);
    if (value >= min && value <= max) return value;
    const range = `from ${min} to ${String(max).replace('+', '')}`;
    throw new InvalidArgumentError(`It must be a number ${range}, such as 2.5.`);
  };
}

export function positive(text: string): number {
  const value = numberOf(text);
  if (value > 0 && value <= MAX_MAGNITUDE) return value;
  throw new InvalidArgumentError('It must be a number above 0, such as 2.5.');
}

/** A bare 1 is refused: it would mean 100%, and is nearly always meant as 1%. */
export function share(text: string): number {
  const value = fraction(text);
  if (value >= 0 && value < 1) return value;
  throw new InvalidArgumentError('It must be a share below 1, such as 0.01 or 1%.');
}

/** Here a bare 1 is all, as 100% is. */
export function shareUpToAll(text: string): number {
  const value = fraction(text);
  if (value > 0 && value <= 1) return value;
  throw new InvalidArgumentError('It must be a share above 0 and up to 1, such as 0.9 or 90%.');
}

function fraction(text: string): number {
  const digits = text.replace(/\s*%$/, '');
  return numberOf(digits) / (digits === text ? 1 : 100);
}

export function shareWithin(min = Number.MIN_VALUE, max = 1): (text: string) => number {
  return (text) => {
    const value = share(text);
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be ${max < 1 ? `from ${min} to ${max}` : 'above 0'}.`);
  };
}

/** With a unit, the `value` is in km. `distanceFor` checks that the data has a unit too. */
export interface Distance {
  value: number;
  hasUnit: boolean;
}

export function distance(text: string): Distance {
  const [, digits, unit] = /^(.*?)\s*([a-z]*)$/s.exec(text.toLowerCase()) ?? [];
  const value = unit ? (numberOf(digits) * (METRES.get(unit) ?? NaN)) / 1000 : numberOf(digits);
  if (value >= 0 && value <= MAX_MAGNITUDE) return { value, hasUnit: unit !== '' };
  throw new InvalidArgumentError('It must be a distance such as 2.5, 5km, 800m or 3mi.');
}

export function byteSize(text: string): number {
  const [, digits, unit] = /^(\d+\.?\d*)\s*([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  const value = Math.round(
    Number(digits) * 1024 ** (unit ? 1 + 'kmgt'.indexOf(unit.toLowerCase()) : 0),
  );
  if (Number.isSafeInteger(value) && value >= MIN_SHARD_SIZE) return value;
  throw new InvalidArgumentError('It must be a size of at least 1k, such as 64M or 2G.');
}

export function seed(text: string): number | string {
  return /^-?\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : text;
}

export function delimiter(text: string): string {
  const mark = DELIMITER_NAMES.get(text.toLowerCase()) ?? text;
  if (canDelimit(mark)) return mark;
  throw new InvalidArgumentError('It must be comma, semicolon, tab, pipe, space or a symbol.');
}

export function encoding(text: string): string {
  try {
    return new TextDecoder(CODE_PAGES.get(text.toLowerCase()) ?? text).encoding;
  } catch {
    throw new InvalidArgumentError('It must be a name such as windows-1251, gbk or shift_jis.');
  }
}

export function decimalMark(text: string): '.' | ',' {
  if (text === 'point' || text === '.') return '.';
  if (text === 'comma' || text === ',') return ',';
  throw new InvalidArgumentError('It must be point or comma.');
}
