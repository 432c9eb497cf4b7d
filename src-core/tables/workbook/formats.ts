import { isoText } from '../stamps';
import { walk } from './xml';

/** What a cell's format makes of its number. */
export type NumberFormat = 'plain' | 'percentage' | 'date' | 'time' | 'duration';

/** The formats that a workbook uses by number alone (ECMA-376, part 1, 18.8.30). The first range that fits counts. */
const BUILT_IN: [first: number, last: number, format: NumberFormat][] = [
  [9, 10, 'percentage'],
  [18, 21, 'time'],
  [32, 33, 'time'],
  [46, 46, 'duration'],
  [14, 22, 'date'],
  [27, 36, 'date'],
  [45, 47, 'time'],
  [50, 58, 'date'],
];

/** The format of each cell style. */
export function formatsIn(stylesXml: string): NumberFormat[] {
  const codes = new Map<number, string>();
  const styles: number[] = [];
  let list = '';
  walk(stylesXml, {
    open(tag, attributes) {
      if (tag === 'numFmts' || tag === 'cellXfs') list = tag;
      else if (tag === 'numFmt' && list === 'numFmts')
        codes.set(Number(attributes().numFmtId), attributes().formatCode ?? '');
      else if (tag === 'xf' && list === 'cellXfs') styles.push(Number(attributes().numFmtId));
    },
    close: (tag) => tag === list && (list = ''),
  });
  return styles.map((id) => {
    const code = codes.get(id);
    return code === undefined
      ? (BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'plain')
      : formatOf(code);
  });
}

function formatOf(code: string): NumberFormat {
  const withoutLiterals = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard/gi, '');
  if (withoutLiterals.includes('%')) return 'percentage';
  if (/\[(h+|m+|s+)\]/i.test(code)) return 'duration';
  if (!/[dmyhs]/i.test(withoutLiterals) || /#|0\.0/.test(withoutLiterals)) return 'plain';
  return /[hs]/i.test(withoutLiterals) && !/[dy]/i.test(withoutLiterals) ? 'time' : 'date';
}

const SECONDS_IN_A_DAY = 86_400;

/** A count of days as ISO text, in no time zone. Workbooks count from 1900, or from 1904 if made on an old Mac. */
export function dateText(days: number, countsFrom1904: boolean): string {
  if (days > 0 && days < 1 && !countsFrom1904) return clockText(days);
  const origin = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return isoText(origin + 1000 * Math.round(days * SECONDS_IN_A_DAY)) ?? '#DATE!';
}

/** A count of days as hours and minutes, and seconds if there are any. */
export function clockText(days: number): string {
  const seconds = Math.round(Math.abs(days) * SECONDS_IN_A_DAY);
  const parts = [seconds / 3600, (seconds / 60) % 60, ...(seconds % 60 > 0 ? [seconds % 60] : [])];
  return (days < 0 ? '-' : '') + parts.map((part) => `${Math.floor(part)}`.padStart(2, '0')).join(':');
}
