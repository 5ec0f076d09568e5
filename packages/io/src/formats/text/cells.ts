export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|n\.a\.|<na>|[+-]?nan|null|none|nil|\\n|\?|-+|\.+|–|—)$/i;
const INFINITE = /^[+-]?(inf|infinity|∞)$/i;
const SPREADSHEET_ERROR = /^#(n\/a|nv|(div\/0|value|ref|num|null|spill)!|name\?)$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Thousands in groups of three, or the Indian way, with groups of two before the last. */
const GROUPED = {
  '.': /^[+-]?[1-9](?:\d{0,2}([, '])\d{3}(?:\1\d{3})*|\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};

/** The value of a trimmed cell, or NaN if it is not a number with this decimal mark. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  let text = /[^ -~]/.test(cell) ? toAscii(cell) : cell;
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[, ']/g : /[. ']/g, '');
  if (mark === ',') {
    if (text.includes('.')) return NaN;
    text = text.replace(',', '.');
  }
  return PLAIN.test(text) ? Number(text) : NaN;
}

/** Whether the cell is a number with one decimal mark or the other. */
export function isNumber(cell: string): boolean {
  if (PLAIN.test(cell)) return true;
  return !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));
}

/** Whether the cell stands where a number failed to be: empty, NA, infinity, #DIV/0! and so on. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell) || INFINITE.test(cell) || SPREADSHEET_ERROR.test(cell);
}

/** Whether the cell is a number with something around it, as in (12), 12-, $12, <12 or 12%. */
export function isDecoratedNumber(cell: string): boolean {
  return /^[-+(<>~'\p{Sc} ]{0,4}\d[\d., ]{0,40}[-)%°*\p{Sc}]{0,2}$/u.test(cell);
}

export function isText(cell: string): boolean {
  return !isNumber(cell) && !isMissing(cell);
}

// Not NFKC, which would turn 10² into 102.
function toAscii(cell: string): string {
  return cell
    .replace(/[\uff0b-\uff19]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replaceAll('\u2212', '-')
    .replaceAll('\u2019', "'");
}
