// Dates as seconds since 1970. Date.parse will not do: it reads a time without a zone as local,
// takes 30 February for 1 March, and guesses at the order of day and month.

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export interface DateReading {
  /** Since 1970 in UTC, to the microsecond. */
  seconds: number;
  /** The order that this reading assumes, where the spelling leaves it open. */
  order?: DateOrder;
}

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
/** Two digits stand for a year from 1969 to 2068, as in POSIX. */
const FIRST_SHORT_YEAR = 69;

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const ZONE = String.raw`(?: ?(?:Z|(?:UTC?|GMT)?(?:([+-])(\d\d?)(?::?(\d\d))?)?))(?: \([\w ]+\))?`;
const FRACTION = String.raw`(?:[.,](\d+))?`;
const TIME = new RegExp(
  String.raw`^(?:T|_|,? (?:at )?|:)(\d\d?)(?=:| ?[ap])(?::(\d\d)(?::(\d\d)${FRACTION})?)?(?: ?([ap])\.?m\.?)?${ZONE}$`,
  'i',
);
const COMPACT_TIME = new RegExp(
  String.raw`^[T_ ]?(\d\d)(\d\d)(?:(\d\d)${FRACTION})?()${ZONE}$`,
  'i',
);
const COMPACT = /^(\d{4})(\d\d)(\d\d)/;
const NUMERIC = /^(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)(?:\.(?= |$))?/;
const CJK = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]/;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const NAME = String.raw`(?<name>[a-z]{3,9})\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const NAMED = [
  String.raw`^(?<year>\d{4})[-/ ]${NAME}[-/ ]${DAY}`,
  String.raw`^${DAY}\.?[-/ ]?${NAME},?[-/ ]?${YEAR}`,
  String.raw`^${NAME}[-/ ]${DAY},?[-/ ]${YEAR}`,
].map((form) => new RegExp(form, 'i'));
/** As C and Twitter write it, with the year last. */
const YEAR_AFTER_TIME = /^([a-z]{3} \d\d?) (\d\d:.*) (\d{4})$/i;

/**
 * Each date that the text can mean, in the `given` order if its spelling leaves that open. None for
 * a date that does not exist, and undefined for another spelling.
 */
export function dateReadings(cell: string, given?: DateOrder): DateReading[] | undefined {
  const text = cell.replace(/\s+/g, ' ').replace(WEEKDAY, '').replace(YEAR_AFTER_TIME, '$1 $3 $2');
  const days = daysOf(text, given);
  if (!days) return undefined;
  const rest = text.slice(days.length);
  const micros = rest === '' ? 0 : timeOfDay(TIME.exec(rest) ?? COMPACT_TIME.exec(rest));
  if (micros === undefined) return undefined;
  return days.candidates.flatMap(({ year, month, day, order }) => {
    const date = new Date(0);
    const short = year.length > 2 ? 0 : Number(year) < FIRST_SHORT_YEAR ? 2000 : 1900;
    date.setUTCFullYear(short + Number(year), month - 1, Number(day));
    if (date.getUTCMonth() !== month - 1 || Number.isNaN(micros)) return [];
    // One rounding, so that the result is the double nearest to the decimal, as a sample's time is.
    return [{ order, seconds: Number(`${BigInt(date.getTime()) * 1000n + BigInt(micros)}e-6`) }];
  });
}

interface Days {
  /** How much of the text the date takes. */
  length: number;
  candidates: { year: string; month: number; day: string; order?: DateOrder }[];
}

function daysOf(text: string, given: DateOrder | undefined): Days | undefined {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const [{ length }, a, , b, c] = numeric;
    if (a.length === 4) {
      return c.length > 2 ? undefined : { length, candidates: [{ year: a, month: +b, day: c }] };
    }
    const all: Days['candidates'] = [
      { order: 'dmy', day: a, month: +b, year: c },
      { order: 'mdy', month: +a, day: b, year: c },
      { order: 'ymd', year: a, month: +b, day: c },
    ];
    const candidates = all.filter(
      ({ order, year, day }) => year.length > 1 && day.length < 3 && (given ?? order) === order,
    );
    return { length, candidates };
  }
  // Bare digits are a number, unless the user says otherwise.
  const plain =
    CJK.exec(text) ?? (given === 'ymd' || /^\d{8}[T_ ]/i.test(text) ? COMPACT.exec(text) : null);
  if (plain) {
    const [{ length }, year, month, day] = plain;
    return { length, candidates: [{ year, month: +month, day }] };
  }
  for (const form of NAMED) {
    const match = form.exec(text);
    if (!match?.groups) continue;
    const { year, name, day } = match.groups;
    const month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1;
    if (month > 0) return { length: match[0].length, candidates: [{ year, month, day }] };
  }
  return undefined;
}

/** Microseconds after midnight UTC. NaN for a time that does not exist. */
function timeOfDay(match: RegExpExecArray | null): number | undefined {
  if (!match) return undefined;
  const [, , , , fraction = '0', half, sign] = match;
  const [clock, minute, second, , , , zoneHours, zoneMinutes] = match
    .slice(1)
    .map((digits) => Number(digits ?? 0));
  const micros = Math.round(1e6 * Number(`0.${fraction}`));
  if (half && clock > 12) return NaN;
  const hour = half ? (clock % 12) + (/p/i.test(half) ? 12 : 0) : clock;
  const endOfDay = hour === 24 && minute + second + micros === 0;
  if (hour > 23 && !endOfDay) return NaN;
  if (minute > 59 || second > 59 || zoneHours > 23 || zoneMinutes > 59) return NaN;
  const offset = (sign === '-' ? -1 : 1) * (60 * zoneHours + zoneMinutes);
  return 1e6 * (3600 * hour + 60 * (minute - offset) + second) + micros;
}
