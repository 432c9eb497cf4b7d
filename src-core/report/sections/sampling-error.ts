import { FIGURES, keysOf, type FigureKey, type Labelled, type Level } from '../../outcome/figures';
import type { Errors } from '../../outcome/outcome';
import { table, type ColumnSpec, type Units } from '../blocks';
import { nameColumn, totalLabel } from '../columns';
import { withUnit, type Table } from '../model';
import { coloursByRow, hasPlants } from '../owners';
import type { OwnerLine, Reading } from '../reading';
import { plantColumn } from './firm-tables';

/** A difference within this many standard errors may be the sample's. */
export const NOISE = 2;

/** The column of the errors of one figure. It is left out where none was measured. */
export function errorColumn<Row>(
  key: string,
  { label, unit }: Labelled,
  units: Units,
  value: (row: Row) => number | undefined,
): ColumnSpec<Row> {
  return {
    key: `${key}StandardError`,
    label,
    unit: unit && units[unit],
    style: 'error',
    isOptional: true,
    value,
  };
}

/** Errors that are all zero, as those of a capacity that the scenario states, are left to files. */
export function errorColumns<L extends Level, Key extends FigureKey<L>>(
  level: L,
  keys: Key[],
  rows: { errors: Errors<Key> }[],
  units: Units,
): ColumnSpec<{ errors: Errors<Key> }>[] {
  return keys.map((key) => ({
    ...errorColumn(key, FIGURES[level][key], units, ({ errors }: (typeof rows)[number]) => errors[key]),
    isFileOnly: !rows.some(({ errors }) => errors[key]),
  }));
}

/** Nothing where no error was measured, and nothing on a page where all are zero. */
export function errorTables<Row>(id: string, rows: Row[], columns: ColumnSpec<Row>[]): Table[] {
  const found = table(id, `Standard errors by ${columns[0].label.toLowerCase()}`, rows, columns);
  if ((found.data ?? found).columns.length < 2) return [];
  return [found.columns.length < 2 ? { ...found, isFileOnly: true } : found];
}

export function plantErrorTables(reading: Reading, columns: ColumnSpec<Reading['plants'][number]>[]): Table[] {
  const { plants } = reading;
  return errorTables('sampling-error', plants, [plantColumn(reading), ...columns]).map((found) => ({
    ...found,
    colours: coloursByRow(plants),
  }));
}

/** Left to files unless it says more than the plants' table: of several plants together, or of a figure that only owners have. */
export function ownerErrorTables(reading: Reading, further: ColumnSpec<OwnerLine>[] = []): Table[] {
  const { owners, plants, units } = reading;
  const keys = ['quantity', 'forward', 'revenue', 'routeCharges', 'profit', 'riskAdjustedProfit'] as const;
  const saysMore = hasPlants(plants) || owners.some((own) => (own.forward ?? own.riskAdjustedProfit) !== undefined);
  const columns = [nameColumn('Owner'), ...errorColumns('owners', [...keys], owners, units), ...further];
  return errorTables('owner-error', owners, columns).map((found) =>
    saysMore ? found : { ...found, isFileOnly: true },
  );
}

export type FigureError = Labelled & { error: number | undefined };

export function totalErrorTables(reading: Reading, further: FigureError[] = []): Table[] {
  const { totals, units } = reading;
  // The leaders' are in the tables of firms and owners.
  const own = keysOf('totals')
    .filter((key) => key !== 'leaderQuantity' && key !== 'leaderProfit')
    .map((key): FigureError => ({
      ...FIGURES.totals[key],
      label: totalLabel(reading, key),
      error: totals.errors[key],
    }));
  const rows = [...own, ...further].filter(({ error }) => error);
  if (rows.length === 0) return [];
  return [
    table(
      'market-error',
      'Standard errors of the totals',
      rows,
      [
        { key: 'figure', label: 'Figure', value: ({ label, unit }) => withUnit(label, unit && units[unit]) },
        { key: 'standardError', label: 'Standard error', style: 'error', value: ({ error }) => error },
      ],
      { note: 'A sampled figure is shown up to the first digit that its error leaves in doubt.' },
    ),
  ];
}
