// JSON.parse, but for two things that real files need: long ids, and Python's NaN.

export const MAX_DEPTH = 64;
export const TOO_DEEP = `the JSON is nested deeper than the limit of ${MAX_DEPTH}`;

const SUSPECT = /(^|[:,[\s])-?(\d{16}|NaN|Infinity)/;
const TOKEN = /\\[^]|"|-?Infinity|NaN|-?\d[\d.eE+-]*/g;

/** A whole number that a double cannot hold becomes a string, and so do NaN and Infinity. */
export function parseJson(text: string): unknown {
  if (!SUSPECT.test(text)) return JSON.parse(text);
  let inString = false;
  return JSON.parse(
    text.replace(TOKEN, (token) => {
      if (token === '"') inString = !inString;
      const lossy = /^-?([1-9]\d{15,}|NaN|Infinity)$/.test(token) && !Number.isSafeInteger(+token);
      return lossy && !inString ? `"${token}"` : token;
    }),
  );
}

/** Whether a parsed value has more levels than `allowed`. */
export function isTooDeep(value: unknown, allowed = MAX_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (allowed === 0) return true;
  return (Array.isArray(value) ? value : Object.values(value)).some((inner) =>
    isTooDeep(inner, allowed - 1),
  );
}
