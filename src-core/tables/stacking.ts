import { group } from 'd3-array';
import { best, indices } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import { labelKey, shown, tableError, withoutUnit, type Layout, type RawRow } from './cells';
import { wordsOf } from './columns';
import { valuesUnder } from './filter';
import { isGapMark } from './marks';
import { looksNumeric } from './numbers';
import { anyStampIn, rangeIn } from './stamps';

type Rows = Pick<Layout, 'headers' | 'rows'>;

const TIME_WORDS = `time timestamp stamp date datetime period year yr quarter qtr month week weekday day hour minute
  yyyymm season block slice jahr monat datum zeit année año`.split(/\s+/);
const TIME_HEADER = new RegExp(`(?<!\\b(per|a) )\\b(${TIME_WORDS.join('|')})$|^(t|hour ending|time zone)$`);
/** Keys that come again in fewer rows than this share are a slip, or the hour in which the clocks go back. */
const REPEATED = 0.25;
/** The keys and the stacking columns together tell nearly all rows apart. */
const TOLD_APART = 0.9;
/** Whole numbers are codes, and no measurements, if each comes with this share of the keys. */
const FULL_GRID = 0.6;

/** The columns that say when. */
export function timeColumns({ headers, rows }: Rows): number[] {
  const isStamp = (text: string): boolean => (anyStampIn(text) ?? rangeIn(text)) !== undefined;
  return indices(headers.length).filter((k) => TIME_HEADER.test(wordsOf(headers[k])) || isStamp(shown(rows[0], k)));
}

function keyOf(row: RawRow, columns: number[]): string {
  return columns.map((k) => shown(row, k)).join('\0');
}

function variety(rows: RawRow[], columns: number[]): number {
  return new Set(rows.map((row) => keyOf(row, columns))).size;
}

export function keysRepeat({ rows }: Rows, keys: number[]): boolean {
  return keys.length > 0 && variety(rows, keys) <= (1 - REPEATED) * rows.length;
}

/**
 * Downloads often put one series under another, so that each time comes again for every zone, or each firm for every
 * year. Gives the columns that tell apart the rows with the same `keys`, or none if the table is not stacked.
 */
export function stackingColumns(table: Rows, keys: number[], among = indices(table.headers.length)): number[] {
  const { rows } = table;
  if (!keysRepeat(table, keys) || variety(rows, keys) < 2) return [];
  const [keyCount, times] = [variety(rows, keys), timeColumns(table)];
  const isText = (k: number): boolean => times.includes(k) || !valuesUnder(rows, k).some(looksNumeric);
  const isLabel = (k: number): boolean => {
    const values = valuesUnder(rows, k);
    if (values.length < 2 || 2 * values.length > rows.length) return false;
    const areCodes = keyCount > 2 && values.every((value) => /^\d+$/.test(value) || !looksNumeric(value));
    return isText(k) || (areCodes && variety(rows, [...keys, k]) >= FULL_GRID * keyCount * values.length);
  };
  const labels = among.filter((k) => !keys.includes(k) && isLabel(k));
  const found: number[] = [];
  for (let told = keyCount; told < TOLD_APART * rows.length;) {
    // Of a name and its code, the name is the one to show.
    const next = best(labels, (k) => variety(rows, [...keys, ...found, k]) + (isText(k) ? 0.5 : 0));
    if (next === undefined || variety(rows, [...keys, ...found, next]) === told) return [];
    found.push(next);
    told = variety(rows, [...keys, ...found]);
  }
  return found;
}

/** The table with the stacked series side by side: a row for each time, and a column for each value of `column`. */
export function unstacked(layout: Layout, column: number): Layout {
  const { headers, rows, units, notes } = layout;
  const others = indices(headers.length).filter((k) => k !== column);
  const hasNumbers = (k: number): boolean => rows.some((row) => looksNumeric(shown(row, k)));
  const times = timeColumns(layout).filter((k) => k !== column);
  const keys =
    times.length > 0
      ? [...times, ...stackingColumns(layout, [...times, column])]
      : others.filter((k) => !hasNumbers(k) && rows.some((row) => !isGapMark(shown(row, k))));
  if (keys.length === 0)
    throw tableError(`No column of times or names says which rows of each ${quoted(headers[column])} belong together.`);

  const series = [...group(rows, (row) => labelKey(shown(row, column))).values()];
  const together = rowsSideBySide(series, keys);
  const isFixedBy = (own: number[], k: number): boolean => variety(rows, [...own, k]) === variety(rows, own);
  const shared = others.filter((k) => keys.includes(k) || (series.length > 1 && isFixedBy(keys, k)));
  const numeric = others.filter((k) => !shared.includes(k) && hasNumbers(k));
  // A number that only goes with the series, such as a zone's code, does not vary from state to state.
  const varying = numeric.filter((k) => !isFixedBy([column], k));
  const spread = varying.length > 0 ? varying : numeric;
  const dropped = others.filter((k) => !shared.includes(k) && !spread.includes(k)).map((k) => quoted(headers[k]));

  const sources = [
    ...shared.map((k) => ({ k, member: undefined, header: headers[k] })),
    ...spread.flatMap((k) =>
      series.map(([first], member) => ({ k, member, header: `${withoutUnit(headers[k])} ${shown(first, column)}` })),
    ),
  ];
  const rowOf = (members: (RawRow | undefined)[]): RawRow => {
    const [first] = members.filter((member) => member !== undefined);
    const from = sources.map(({ k, member }) => ({ k, row: member === undefined ? first : members[member] }));
    return {
      line: first.line,
      cells: from.map(({ k, row }) => row?.cells.at(k) ?? ''),
      kinds: Object.fromEntries(from.flatMap(({ k, row }, i) => (row?.kinds?.[k] ? [[i, row.kinds[k]]] : []))),
    };
  };
  return {
    headers: sources.map(({ header }) => header),
    units: sources.map(({ k }) => units.at(k) ?? ''),
    rows: together.map(rowOf).sort((a, b) => a.line - b.line),
    notes: [
      ...notes,
      `Each ${quoted(headers[column])} was given its own column, so a line named here is the first of those with the same ${listed(keys.map((k) => quoted(headers[k])))}.`,
      ...(dropped.length > 0 ? [`Not used: ${listed(dropped)}.`] : []),
    ],
  };
}

/** For each key, the row of each series. A key that comes twice in a series, as when the clocks go back, makes two. */
function rowsSideBySide(series: RawRow[][], keys: number[]): (RawRow | undefined)[][] {
  const together = new Map<string, (RawRow | undefined)[]>();
  series.forEach((rows, member) => {
    for (const [key, same] of group(rows, (row) => keyOf(row, keys)))
      same.forEach((row, repeat) => {
        const members = together.get(`${repeat} ${key}`) ?? [];
        together.set(`${repeat} ${key}`, members);
        members[member] = row;
      });
  });
  return [...together.values()];
}
