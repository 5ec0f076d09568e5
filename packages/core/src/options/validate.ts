// Checks of options. Each message gives the name, the expectation and the value: a TypeError for
// the wrong type, a RangeError for the wrong value.

/** The largest coordinate or weight. Below it, no weighted sum of squared distances overflows. */
export const MAX_MAGNITUDE = 1e100;

/** A short rendering of any value for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  return ArrayBuffer.isView(value) ? `a ${value.constructor.name}` : 'an object';
}

export function checkNumber(
  name: string,
  value: unknown,
  expectation: string,
  holds: (value: number) => boolean,
): number {
  if (typeof value === 'number' && holds(value)) return value;
  const Kind = typeof value === 'number' ? RangeError : TypeError;
  throw new Kind(`${name} must be ${expectation}, got ${describe(value)}`);
}

export function positiveInteger(name: string, value: unknown): number {
  return checkNumber(name, value, 'a positive integer', (x) => Number.isSafeInteger(x) && x > 0);
}

export function nonNegativeInteger(name: string, value: unknown): number {
  return checkNumber(
    name,
    value,
    'an integer of 0 or more',
    (x) => Number.isSafeInteger(x) && x >= 0,
  );
}

export function integerBetween(name: string, value: unknown, least: number, most: number): number {
  return checkNumber(
    name,
    value,
    `an integer from ${least} to ${most}`,
    (x) => Number.isInteger(x) && x >= least && x <= most,
  );
}

export function between(name: string, value: unknown, least: number, most: number): number {
  return checkNumber(name, value, `from ${least} to ${most}`, (x) => x >= least && x <= most);
}

export function nonNegative(name: string, value: unknown): number {
  const checked = checkNumber(
    name,
    value,
    'a finite number of 0 or more',
    (x) => x >= 0 && x < Infinity,
  );
  return checkNumber(name, checked, `at most ${MAX_MAGNITUDE}`, (x) => x <= MAX_MAGNITUDE);
}

export function oneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const list = choices.map((choice) => `'${choice}'`).join(', ');
  const Kind = typeof value === 'string' ? RangeError : TypeError;
  throw new Kind(`${name} must be one of ${list}, got ${describe(value)}`);
}

/** Refuses anything but an object of known options, since a misspelt one would be ignored. */
export function checkOptionNames(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || isArrayLike(options)) {
    throw new TypeError(`options must be an object, got ${describe(options)}`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(name)) {
      throw new TypeError(`unknown option ${describe(name)}; the options are ${known.join(', ')}`);
    }
  }
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && typeof (value as ArrayLike<unknown>)?.length === 'number';
}

/** Copies one non-negative number for each of `count` items, such as weights. */
export function nonNegativeList(
  name: string,
  values: unknown,
  count: number,
  item: string,
): Float64Array {
  if (!isArrayLike(values)) {
    throw new TypeError(`${name} must be an array of numbers, got ${describe(values)}`);
  }
  if (values.length !== count) {
    throw new RangeError(
      `${name} must have one value for each ${item} (${count}), got ${values.length}`,
    );
  }
  const list = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const value = values[i];
    const valid = typeof value === 'number' && value >= 0 && value <= MAX_MAGNITUDE;
    list[i] = valid ? value : nonNegative(`${name} row ${i}`, value);
  }
  return list;
}

/** Copies a list of indices below `size`. */
export function indexList(name: string, values: unknown, size: number): Uint32Array {
  if (!isArrayLike(values)) {
    throw new TypeError(`${name} must be an array of indices, got ${describe(values)}`);
  }
  const holds = (x: number): boolean => Number.isInteger(x) && x >= 0 && x < size;
  return Uint32Array.from(values, (value, at) =>
    typeof value === 'number' && holds(value)
      ? value
      : checkNumber(`${name}[${at}]`, value, `an index from 0 to ${size - 1}`, holds),
  );
}
