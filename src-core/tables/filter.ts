import { didYouMean, listed, quoted } from '../support/suggest';
import { labelKey, shown, tableError, tidy, type Layout, type RawRow } from './cells';
import { columnsNamed } from './columns';

/** For each header, the values of which a row must have one. With no values, every row passes. */
export type RowFilter = readonly (readonly [header: string, values: readonly string[]])[];

/** A column that rows are kept by, with all the values that it had. */
export interface FilteredColumn {
  /** As the filter writes it. */
  asked: string;
  header: string;
  values: string[];
}

export function valuesUnder(rows: RawRow[], column: number): string[] {
  return [...new Set(rows.map((row) => shown(row, column)))];
}

/** The rows that pass in every column that the table has. */
export function filtered(layout: Layout, filter: RowFilter): { layout: Layout; by: FilteredColumn[] } {
  const wanted = new Map<number, string[]>();
  const by = filter.flatMap(([asked, values]): FilteredColumn[] => {
    const [column, ...others] = columnsNamed(layout, asked) as (number | undefined)[];
    if (column === undefined) return [];
    if (others.length > 0) throw tableError(`Several columns are headed ${quoted(asked)}, so it cannot choose rows.`);
    if (values.length > 0) wanted.set(column, [...(wanted.get(column) ?? []), ...values]);
    return [{ asked, header: layout.headers[column], values: valuesUnder(layout.rows, column) }];
  });
  if (wanted.size === 0) return { layout, by };

  let { rows } = layout;
  const [conditions, misses]: string[][] = [[], []];
  for (const [column, values] of wanted) {
    const [header, present, keys] = [
      quoted(layout.headers[column]),
      valuesUnder(layout.rows, column),
      values.map((value) => labelKey(tidy(value))),
    ];
    const passing = new Set(present.filter((value) => keys.includes(labelKey(value))));
    rows = rows.filter((row) => passing.has(shown(row, column)));
    conditions.push(`${header} is ${values.map(quoted).join(' or ')}`);
    for (const value of values.filter((one) => ![...passing].map(labelKey).includes(labelKey(tidy(one)))))
      misses.push(
        `No row has ${quoted(value)} under ${header}.${didYouMean(value, present) || ` It has ${listed(present.map(quoted), 12)}.`}`,
      );
  }
  if (rows.length === 0) throw tableError(misses.join(' ') || `There is no row where ${conditions.join(' and ')}.`);
  const kept = `Kept ${rows.length} of ${layout.rows.length} rows, where ${conditions.join(' and ')}.`;
  return { layout: { ...layout, rows, notes: [...layout.notes, kept, ...misses] }, by };
}
