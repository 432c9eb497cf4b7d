import type { LeadersEquilibrium } from '../../market/result';
import { sum } from '../../support/numbers';
import { forFiles, table, type ColumnSpec } from '../blocks';
import { fieldColumn } from '../columns';
import type { Block } from '../model';
import { leadersMoves } from './moves';
import type { MarketReading } from './reading';

/** With more leaders than fit a page, their own moves are left to the CSV and to copying. */
const MOST_LEADER_COLUMNS = 6;

/** The figures of the equilibria that are not shown. That there are any is said once, by the solver's note. */
export function otherEquilibriaBlocks(reading: MarketReading): Block[] {
  return [...splitBlocks(reading), ...leadersBlocks(reading)];
}

function splitBlocks({ splits, units }: MarketReading): Block[] {
  if (!splits) return [];
  const columns: ColumnSpec<(typeof splits)[number]>[] = [
    { key: 'firm', label: 'Follower', value: ({ name }) => name },
    fieldColumn('least', 'Least output', { unit: units.quantity }),
    fieldColumn('most', 'Most output', { unit: units.quantity }),
  ];
  const note =
    'Every split of the same total within these ranges is an equilibrium. The other tables show one from the middle.';
  return [table('splits', 'Other equilibria with the same price', splits, columns, { note })];
}

function leadersBlocks(reading: MarketReading): Block[] {
  const { units, move, leaders, price, otherEquilibria = [], standardErrors: errors = {} } = reading;
  if (otherEquilibria.length === 0) return [];
  const equilibria = [{ price, outputs: leadersMoves(reading, move) }, ...otherEquilibria];
  const output = (key: string, label: string, read: (outputs: number[]) => number): ColumnSpec<LeadersEquilibrium> => ({
    key,
    label,
    unit: units.quantity,
    value: ({ outputs }) => read(outputs),
    error: () => move.errorIn(reading),
  });
  const totals: ColumnSpec<LeadersEquilibrium>[] = [
    { key: 'equilibrium', label: 'Equilibrium', value: (_, k) => (k === 0 ? 'Shown' : `Other ${k}`) },
    { key: 'price', label: 'Price', unit: units.price, value: (found) => found.price, error: () => errors.price },
    output(move.keys.ofLeaders, `Leaders' ${move.noun}`, sum),
  ];
  const own = leaders.map(({ name }, k) =>
    output(`owners.${name}.${move.keys.ofOwner}`, name, (outputs) => outputs[k]),
  );
  const fits = leaders.length <= MOST_LEADER_COLUMNS;
  const note = fits ? undefined : `Each leader's ${move.noun} is in the CSV export, and in the copied cells.`;
  const columns = [...totals, ...(fits ? own : forFiles(own))];
  return [table('other-equilibria', 'Equilibria between the leaders', equilibria, columns, { note })];
}
