import { argumentSeparator } from '../../formula/readable';
import { jointLabel, shocksByLabel } from '../../scenario/resolve-tables';
import type { Entry, Scenario, ShockSpec } from '../../scenario/schema';
import { meaningOf } from '../../scenario/shock-ways';
import { rowCountOf, statesUnder, type StatesSpec } from '../../scenario/state-tables';
import { indices } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import { textFromEntry } from '../../tables/typing';
import { noteOf, table, type ColumnSpec } from '../blocks';
import type { Table } from '../model';
import { formatNumber } from '../number-format';
import { distinctLabels } from './states';

/** A year of hours would fill a hundred pages; the scenario file has them all. */
const MOST_VALUES = 12;
/** As many as fit a page beside the state and its probability. */
const MOST_SHOCK_COLUMNS = 8;

/** The shocks as the scenario states them. Joint ones are the columns of one table. */
export function shockTables(scenario: Scenario): Table[] {
  const { shocks = [] } = scenario;
  return [
    table(
      'shocks',
      'Shocks',
      shocks.filter((shock) => jointLabel(shock) === undefined),
      [
        { key: 'shock', label: 'Shock', value: ({ name }) => name },
        {
          key: 'distribution',
          label: 'Distribution',
          value: (shock) => describeShock(shock, String, ', '),
          text: (shock) => describeShock(shock, textFromEntry, argumentSeparator()),
        },
        { key: 'meaning', label: 'Meaning', value: meaningOf, isOptional: true },
      ],
    ),
    ...[...shocksByLabel(shocks).keys()].map((label, k) =>
      jointTable(`joint-shocks-${k + 1}`, statesUnder(scenario, label)),
    ),
  ];
}

/** Files have every digit, and decimal points. */
function describeShock(shock: ShockSpec, write: (entry: Entry) => string, separator: string): string {
  const fields = Object.entries<Entry | Entry[]>(shock).filter(([key]) => key !== 'name' && key !== 'distribution');
  const shown = (value: Entry | Entry[]): string =>
    !Array.isArray(value)
      ? write(value)
      : value.length > MOST_VALUES
        ? `(${value.length} of them)`
        : value.map(write).join(separator);
  return `${shock.distribution}: ${fields.map(([key, value]) => `${key} ${shown(value)}`).join('; ')}`;
}

function jointTable(id: string, states: StatesSpec): Table {
  const { label, columns, probabilities, rowNames } = states;
  const length = rowCountOf(states);
  const shownRows = indices(Math.min(length, MOST_VALUES));
  const labels = distinctLabels(
    shownRows.map((row) => row + 1),
    rowNames?.slice(0, MOST_VALUES),
  );
  const note = noteOf([
    columns.length > 1 && 'The shocks of a row occur together.',
    !probabilities && 'The rows are equally likely.',
    length > MOST_VALUES &&
      `These are the first ${MOST_VALUES} of ${formatNumber(length, 'whole')} rows; the scenario file has them all.`,
    columns.length > MOST_SHOCK_COLUMNS && 'The other columns are in the CSV export.',
  ]);
  const specs: ColumnSpec<number>[] = [
    { key: 'state', label: 'State', value: (row) => labels[row] },
    {
      key: 'probability',
      label: 'Probability',
      value: (row) => probabilities?.[row],
      hasFormulas: true,
      isOptional: true,
    },
    ...columns.map(({ name, values }, k): ColumnSpec<number> => ({
      key: `shocks.${name}`,
      label: name,
      value: (row) => values[row],
      hasFormulas: true,
      isFileOnly: k >= MOST_SHOCK_COLUMNS,
    })),
  ];
  return table(id, `The table of states ${quoted(label)}`, shownRows, specs, { note });
}
