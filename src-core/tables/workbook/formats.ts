import { walk } from './xml';

/** What a cell's format makes of its number. */
export type NumberFormat = 'plain' | 'percentage' | 'date';

/** The formats that a workbook uses by number alone (ECMA-376, part 1, 18.8.30). */
const BUILT_IN: [first: number, last: number, format: NumberFormat][] = [
  [9, 10, 'percentage'],
  [14, 22, 'date'],
  [27, 36, 'date'],
  [45, 47, 'date'],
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
  return /[dmyhs]/i.test(withoutLiterals) && !/#|0\.0/.test(withoutLiterals) ? 'date' : 'plain';
}

const SECONDS_IN_A_DAY = 86_400;

/** A count of days as ISO text. Workbooks count from 1900, or from 1904 if made on an old Mac. */
export function dateText(days: number, countsFrom1904: boolean): string {
  const origin = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const date = new Date(origin + 1000 * Math.round(days * SECONDS_IN_A_DAY));
  return Number.isNaN(date.getTime()) ? '#DATE!' : date.toISOString().replace('T00:00:00.000Z', '');
}
