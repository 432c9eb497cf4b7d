import { withValue } from '../scenario/paths';
import { jointLabel } from '../scenario/resolve-tables';
import type { Entry, Scenario } from '../scenario/schema';
import { indices } from '../support/numbers';
import { quoted } from '../support/suggest';
import { tableError, type RawRow } from './cells';
import { namesValues } from './fields';
import { lengthsIn } from './lengths';
import { isGapMark } from './marks';
import { looksNumeric } from './numbers';
import { completeRows } from './observations';
import { keysRepeat, timeColumns } from './stacking';
import { isWeightHeader } from './state-columns';
import { sharesOf } from './states';
import type { DataTable } from './table';
import { columnFor, sourcesOf } from './terms';

/** The scenario with a table's values for one of its shocks. */
export function withValuesFrom<S extends Scenario>(scenario: S, index: number, table: DataTable): S {
  const shock = (scenario.shocks ?? [])[index];
  const { values, rows, column } = valuesIn(table, Object.keys(scenario.parameters ?? {}));
  // A column of a table of states stays one, with the table's probabilities.
  if (jointLabel(shock) !== undefined) return withValue(scenario, ['shocks', index, 'values'], values);
  const others = indices(table.headers.length).filter((k) => !sourcesOf(table, column).includes(k));
  const weight = others.find((k) => isWeightHeader(table.headers[k]));
  if (weight !== undefined)
    table.note(
      `The values are equally likely. To weigh them by ${quoted(table.headers[weight])}, read the table as states (--states).`,
    );
  const lengths = weight === undefined ? lengthsIn(table, rows, others) : undefined;
  const law = lengths
    ? { distribution: 'discrete', values, probabilities: sharesOf(lengths) }
    : { distribution: 'empirical', values };
  return withValue(scenario, ['shocks', index], { name: shock.name, ...law });
}

/** The column or formula chosen as `values`, or the only numeric column, in the rows that have a value. */
export function valuesIn(
  table: DataTable,
  parameters: string[] = [],
): { values: Entry[]; rows: RawRow[]; column: number } {
  const chosen = Object.entries(table.options.columns ?? {}).find(([name]) => namesValues(name))?.[1];
  const column = chosen ? columnFor(table, chosen, parameters) : onlyNumericColumn(table);
  const rows = completeRows(table, [column]);
  if (rows.length === 0) throw tableError(`The column ${quoted(table.headerOf(column))} has no values.`);
  noteStackedSeries(table, column);
  return { values: rows.map((row) => table.entry(row, column) ?? NaN), rows, column };
}

function noteStackedSeries(table: DataTable, column: number): void {
  const times = timeColumns(table).filter((k) => k !== column);
  const remedy = (header: string): string => `give each a column of its own (--unstack ${quoted(header)})`;
  if (!table.noteStacking(times, 'all were pooled', remedy) && keysRepeat(table, times))
    table.note(
      `Periods come more than once under ${quoted(table.headers[times[0]])}, so the values may be those of several series. All were used.`,
    );
}

function onlyNumericColumn(table: DataTable): number {
  if (table.headers.length === 1) return 0;
  // One number is enough: were a column that is mostly gaps passed over, the years beside it would become the values.
  const mayHoldValues = (column: number): boolean =>
    table.rows.some(({ cells }) => looksNumeric(cells.at(column) ?? '')) ||
    table.rows.some(({ kinds }) => kinds?.[column]) ||
    table.rows.every(({ cells }) => isGapMark(cells.at(column) ?? '') && cells.at(column));
  const candidates = indices(table.headers.length).filter(
    (column) => !(table.options.wide && column === 0) && !table.choosesRows(column) && mayHoldValues(column),
  );
  const isYears = (column: number): boolean =>
    table.rows.every((row) => /^(19|20)\d\d$/.test(table.shown(row, column)));
  if (candidates.length !== 1 || isYears(candidates[0]))
    throw tableError(`Say which column holds the values (--column values=HEADER). ${table.describeColumns()}`);
  table.note(`The values were taken from the column ${quoted(table.headers[candidates[0]])}.`);
  return candidates[0];
}
