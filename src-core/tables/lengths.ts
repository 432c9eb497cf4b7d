import { pairs, rollup } from 'd3-array';
import { listed, quoted } from '../support/suggest';
import { linesOf, tableError, type RawRow } from './cells';
import { wordsOf } from './columns';
import { anyStampIn, DAY, HOUR, MINUTE, rangeIn, SECOND, stampIn } from './stamps';
import type { DataTable } from './table';

const START = /\b(start|starts|begin|beginning|from|beginn|anfang|von|début|inicio)\b/;
const END = /\b(end|ends|ending|to|until|ende|bis|fin)\b/;
/** Over plain numbers, "start cost" is no start. */
const COUNTS_TIME = /^\S+$|^\S+ (hour|day|week|month|year|period|time)$|^(hour|day|week|month|year|period|time) \S+$/;
/** March, April, September, October and November, counted from zero. */
const MONTHS_OF_CLOCK_CHANGES = [2, 3, 8, 9, 10];

/** Hours that are written as fractions of a day differ by this share. */
const ROUNDED_LENGTH = 1e-4;

/** Where the rows state their starts and ends. */
interface Bounds {
  columns: number[];
  areNumbers: boolean;
  of: (row: RawRow) => readonly [start: string, end: string] | undefined;
}

interface Interval {
  start: number;
  end: number;
  /** Dated, but by a clock that may go forward or back. */
  isLocal?: boolean;
  /** The end has no date of its own, and so may lie past midnight. */
  wraps?: boolean;
  isWholeDays?: boolean;
}

/** Of these columns, those that hold the rows' starts and ends. */
export function boundsIn(table: DataTable, rows: RawRow[], columns: number[]): Bounds | undefined {
  const sample = (k: number): string => table.shown(rows.find((row) => table.shown(row, k) !== '') ?? rows[0], k);
  const ranged = columns.find((k) => rangeIn(sample(k)));
  if (ranged !== undefined)
    return { columns: [ranged], areNumbers: false, of: (row) => rangeIn(table.shown(row, ranged)) };

  const headed = (words: RegExp, k: number): boolean => words.test(wordsOf(table.headerOf(k)));
  const stamped = columns.filter((k) => anyStampIn(sample(k)));
  const counting = columns.filter((k) => /^\d+(\.\d+)?$/.test(sample(k)) && headed(COUNTS_TIME, k));
  const isDate = (k: number): boolean => anyStampIn(sample(k))?.time === undefined;
  const isTime = (k: number): boolean => anyStampIn(sample(k))?.date === undefined;
  // The date and the time of day may each have a column.
  const sideOf = (own: number[], dates = own): number[] => {
    const [date, time] = [own.find(isDate) ?? dates.find(isDate), own.find(isTime)];
    return date !== undefined && time !== undefined && date !== time ? [date, time] : own.slice(0, 1);
  };
  for (const among of [stamped, counting]) {
    const [starts, ends] = [
      among.filter((k) => headed(START, k)),
      among.filter((k) => headed(END, k) && !headed(START, k)),
    ];
    if (starts.length === 0 || ends.length === 0) continue;
    const areNumbers = among === counting;
    const [start, end] = areNumbers
      ? [starts.slice(0, 1), ends.slice(0, 1)]
      : [
          sideOf(
            starts,
            stamped.filter((k) => !ends.includes(k)),
          ),
          sideOf(ends),
        ];
    const textIn = (row: RawRow, own: number[]): string => own.map((k) => table.shown(row, k)).join(' ');
    return { columns: [...start, ...end], areNumbers, of: (row) => [textIn(row, start), textIn(row, end)] };
  }
  return undefined;
}

/** How long each row lasts, if the rows state both a start and an end and are not all equally long. */
export function lengthsIn(table: DataTable, rows: RawRow[], columns: number[]): number[] | undefined {
  const bounds = boundsIn(table, rows, columns);
  table.hasLengths = bounds !== undefined;
  if (table.options.equallyLikely) return undefined;
  if (!bounds) {
    noteUnevenSteps(table, rows, columns);
    return undefined;
  }
  const headers = listed(bounds.columns.map((k) => quoted(table.headerOf(k))));
  const intervals = intervalsIn(table, rows, bounds, headers);
  const last = lastUnitOf(intervals, bounds.areNumbers);
  const lengths: number[] = [];
  const changed: RawRow[] = [];
  intervals.forEach((interval, i) => {
    const read = interval.end + last - interval.start;
    const isChanged = i > 0 && spansClockChange(interval, read, lengths[i - 1]);
    const length = isChanged ? lengths[i - 1] : read <= 0 && interval.wraps ? read + DAY : read;
    if (!(length > 0)) table.fail(rows[i], bounds.columns[0], 'The row does not end after it starts.');
    if (isChanged) changed.push(rows[i]);
    lengths.push(length);
  });
  if (changed.length > 0)
    table.note(`Taken to be as long as the row before, as the clocks change: ${linesOf(changed)}.`);
  if (lengths.every((length) => Math.abs(length / lengths[0] - 1) < ROUNDED_LENGTH)) return undefined;
  table.note(`The rows are not equally long under ${headers}, so each is weighed by its length.`);
  return lengths;
}

function intervalsIn(table: DataTable, rows: RawRow[], bounds: Bounds, headers: string): Interval[] {
  const written = rows.map(bounds.of);
  const [dayFirst, monthFirst] = [true, false].map((isDayFirst) =>
    written.map((ends) => ends && intervalOf(ends, bounds.areNumbers, isDayFirst)),
  );
  const sound = [dayFirst, monthFirst].filter((all) => all.every((interval) => interval !== undefined));
  if (sound.length === 0)
    table.fail(
      rows[Math.max(dayFirst.indexOf(undefined), monthFirst.indexOf(undefined))],
      bounds.columns[0],
      'The start or the end cannot be read, so the row has no length. Mend it, or make the rows equally likely (--equally-likely).',
    );
  const [first, other = first] = sound;
  const lengthOf = ({ start, end }: Interval): number => end - start;
  if (first.every((interval, i) => lengthOf(interval) === lengthOf(other[i]))) return first;
  // Under the wrong order, the hour before midnight would last a month.
  const likely = sound.find((all) => all.every((interval) => Math.abs(lengthOf(interval)) < DAY));
  if (likely) return likely;
  throw tableError(
    `The dates under ${headers} could have the day or the month first, and the rows' lengths depend on it. Write them as 2024-01-31, or make the rows equally likely (--equally-likely).`,
  );
}

function intervalOf(ends: readonly [string, string], areNumbers: boolean, isDayFirst: boolean): Interval | undefined {
  if (areNumbers) {
    const [start, end] = ends.map((text) => (text === '' ? NaN : Number(text)));
    return Number.isNaN(start + end) ? undefined : { start, end };
  }
  const [from, to] = ends.map((text) => stampIn(text, isDayFirst));
  if (!from || !to) return undefined;
  const { date = to.date ?? 0, time = 0, offset = to.offset ?? 0 } = from;
  return {
    start: date + time - offset,
    end: (to.date ?? date) + (to.time ?? 0) - (to.offset ?? offset),
    isLocal: from.date !== undefined && from.offset === undefined,
    wraps: to.date === undefined,
    isWholeDays: (from.time ?? to.time) === undefined,
  };
}

/** January may be written as ending on the 31st, and an hour at 00:59. That last day or minute belongs to the row. */
function lastUnitOf(intervals: Interval[], areNumbers: boolean): number {
  const starts = new Set(intervals.map(({ start }) => start));
  const followsAfter = (gap: number): boolean =>
    intervals.some(({ start, end }) => end + gap !== start && starts.has(end + gap));
  if (followsAfter(0)) return 0;
  if (intervals.every(({ isWholeDays }) => isWholeDays)) return DAY;
  return (areNumbers ? [1] : [SECOND, MINUTE]).find(followsAfter) ?? 0;
}

/** On a Sunday night in spring or autumn, one short row seems an hour longer or shorter than it is. */
function spansClockChange({ start, isLocal }: Interval, length: number, usual: number): boolean {
  if (!isLocal || usual > HOUR || Math.abs(length - usual) !== HOUR) return false;
  const date = new Date(start);
  return date.getUTCDay() === 0 && date.getUTCHours() <= 3 && MONTHS_OF_CLOCK_CHANGES.includes(date.getUTCMonth());
}

/** Single stamps give no lengths, as a long step may be a gap. But hours among quarter hours deserve a word. */
function noteUnevenSteps(table: DataTable, rows: RawRow[], columns: number[]): void {
  const column = columns.find((k) => anyStampIn(table.shown(rows[0], k))?.time !== undefined);
  if (column === undefined) return;
  const times = rows.map((row) => anyStampIn(table.shown(row, column))?.time ?? NaN);
  const steps = pairs(times, (one, next) => (next - one + DAY) % DAY).filter((step) => step > 0);
  const counts = rollup(
    steps,
    ({ length }) => length,
    (step) => step,
  );
  const common = [...counts].filter(([, count]) => count >= Math.max(2, steps.length / 20));
  if (common.length > 1)
    table.note(
      `The times under ${quoted(table.headerOf(column))} are ${listed(common.map(([step]) => `${step / MINUTE}`))} minutes apart, but the rows are equally likely. To weigh them, add a column of ends or of weights.`,
    );
}
