export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** A date, a time of day or both, each in milliseconds. */
export interface Stamp {
  date?: number;
  time?: number;
  /** How far the clock is ahead of UTC, where the stamp says so. */
  offset?: number;
}

const ZONE_NAME = / ?\(?\b(UTC|[A-Z]{2,3}T)\b\)?$/;
const TIME = /(?:^|T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:(Z)|([+-])(\d\d):?(\d\d)?)?$/i;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** `isDayFirst` settles 01/02/2024. With points, the day always comes first. */
export function stampIn(written: string, isDayFirst: boolean): Stamp | undefined {
  if (written.length > 60) return undefined;
  const text = written.trim().replace(ZONE_NAME, '');
  const clock = TIME.exec(text);
  const day = text.slice(0, clock?.index);
  const date = dateIn(day, isDayFirst);
  if (date === undefined && (day !== '' || !clock)) return undefined;
  if (!clock) return { date };
  const [, hour, minute, second = 0, half, utc, sign, hoursAhead, minutesAhead = 0] = clock as (string | undefined)[];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const ahead = (sign === '-' ? -1 : 1) * (Number(hoursAhead) * HOUR + Number(minutesAhead) * MINUTE);
  return {
    date,
    time: hours * HOUR + Number(minute) * MINUTE + Number(second) * SECOND,
    offset: utc ? 0 : sign ? ahead : undefined,
  };
}

/** Under either order of day and month. */
export function anyStampIn(text: string): Stamp | undefined {
  return stampIn(text, true) ?? stampIn(text, false);
}

function dateIn(text: string, isDayFirst: boolean): number | undefined {
  const parts = /^(\d{1,4}|[a-z]{3,9})([-/. ]) ?(\d{1,2}|[a-z]{3,9})[-/., ]+(\d{1,4})$/i.exec(text);
  if (!parts) return undefined;
  const [, first, mark, second, third] = parts;
  const isMonthFirst = /^\D/.test(first) || (/^\d/.test(second) && mark !== '.' && !isDayFirst);
  const [year, month, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : [third.padStart(4, '20'), isMonthFirst ? first : second, isMonthFirst ? second : first];
  const index = /^\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.slice(0, 3).toLowerCase());
  const date = new Date(Date.UTC(Number(year), index, Number(day)));
  return date.getUTCMonth() === index && date.getUTCDate() === Number(day) ? date.getTime() : undefined;
}

/** The two stamps of a cell such as "07.05.2023 03:00 - 07.05.2023 03:15". */
export function rangeIn(text: string): [start: string, end: string] | undefined {
  if (text.length > 120) return undefined;
  for (const { 0: sign, index } of text.matchAll(/ (?:to|bis|-) |[-–—/]/g)) {
    const [start, end] = [text.slice(0, index), text.slice(index + sign.length)];
    // In 2024-01-01 00:00-05:00, the last part is the time zone.
    const isOffset = sign === '-' && /^\d{4}-/.test(start) && /^\d\d:\d\d$/.test(end);
    if (!isOffset && anyStampIn(start) && anyStampIn(end)) return [start, end];
  }
  return undefined;
}

/** "2024-01-31 13:45", without the parts at the end that are zero. */
export function isoText(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime())) return undefined;
  return date
    .toISOString()
    .replace(/T00:00:00\.000Z|:00\.000Z|\.000Z|Z/, '')
    .replace('T', ' ');
}
