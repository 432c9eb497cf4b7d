import { FIGURES, totalOf, type FigureKey, type Labelled, type Level } from '../outcome/figures';
import type { Errors } from '../outcome/outcome';
import { figure, type ColumnSpec, type Units } from './blocks';
import type { Figure } from './model';
import { INFINITE, type Value } from './number-format';
import { ofLeader, type Reading } from './reading';

/** Any row that may have that figure. */
type Having<Key extends string> = Partial<Record<Key, number | null>> & { errors?: object & Errors<Key> };

type Look = Partial<Omit<ColumnSpec<unknown>, 'value' | 'error'>>;

function valueOf(value: Value, { mayBeInfinite }: Labelled): Value {
  return value === null && mayBeInfinite ? INFINITE : value;
}

/** Makes the columns of a level's figures as the table of figures declares them, with no more digits than their errors leave. */
export function columnsOf<L extends Level>(
  level: L,
  units: Units,
): <Key extends FigureKey<L>>(key: Key, look?: Look) => ColumnSpec<Having<Key>> {
  return (key, look) => {
    const declared: Labelled = FIGURES[level][key];
    const { label, unit, style } = declared;
    return {
      key,
      label,
      unit: unit && units[unit],
      style,
      value: (row) => valueOf(row[key], declared),
      error: ({ errors }) => errors?.[key],
      ...look,
    };
  };
}

/** The column of a field that its rows have under that key. */
export function fieldColumn<Key extends string>(
  key: Key,
  label: string,
  look?: Look & { error?: () => number | undefined },
): ColumnSpec<Record<Key, Value>> {
  return { key, label, value: (row) => row[key], ...look };
}

/** The first column of a table of named things. */
export function nameColumn(label: string): ColumnSpec<{ name: string }> {
  return { key: label.toLowerCase(), label, value: ({ name }) => name };
}

export function totalLabel(reading: Reading, key: FigureKey<'totals'>): string {
  return totalOf(reading.kind, key).label.replace(/^Leader's (.*)/, (_, what: string) => ofLeader(reading, what));
}

export function totalFigure(reading: Reading, key: FigureKey<'totals'>, hint?: string): Figure {
  const { totals, units } = reading;
  const declared = FIGURES.totals[key];
  return figure(key, totalLabel(reading, key), valueOf(totals[key], declared), {
    unit: declared.unit && units[declared.unit],
    style: declared.style,
    error: totals.errors[key],
    hint,
  });
}
