import { indices, sum } from '../support/numbers';
import { asideFor, isSame, withAsideRenamed } from './aside';
import { namesIn, unusedName } from './names';
import { withValue } from './paths';
import { shocksByLabel } from './resolve-tables';
import type { Entry, Scenario } from './schema';

/** A table of states as one thing. A scenario holds it as `joint` shocks, with the rows' names under `stateNames`. */
export interface StatesSpec {
  label: string;
  columns: { name: string; values: Entry[] }[];
  /** Absent where the rows are equally likely. */
  probabilities?: Entry[];
  rowNames?: string[];
}

type WithShocks = Pick<Scenario, 'shocks' | 'stateNames'>;

export function rowCountOf({ columns }: StatesSpec): number {
  return columns.reduce((most, { values }) => Math.max(most, values.length), 0);
}

export function rowNamesOf({ stateNames = {} }: WithShocks, label: string): string[] | undefined {
  return Object.hasOwn(stateNames, label) ? stateNames[label] : undefined;
}

export function statesUnder(scenario: WithShocks, label: string): StatesSpec {
  const shocks = (scenario.shocks ?? []).flatMap((shock) => ('joint' in shock && shock.joint === label ? [shock] : []));
  return {
    label,
    columns: shocks.map(({ name, values }) => ({ name, values })),
    probabilities: shocks.find((shock) => shock.distribution === 'discrete')?.probabilities,
    rowNames: rowNamesOf(scenario, label),
  };
}

/** A label that no other table has, in any case or spacing. */
export function unusedLabel(wanted: string, others: readonly string[]): string {
  const plain = (label: string): string => label.trim().normalize().toLowerCase();
  const [stem, taken] = [plain(wanted), others.map(plain)];
  return taken.includes(stem) ? wanted.trim() + unusedName(stem, taken, ' ').slice(stem.length) : wanted;
}

/** Puts a table in the place of the one with this label, or after the other shocks if there is none. */
export function withStates<S extends Scenario>(scenario: S, label: string, states: StatesSpec): S {
  const { shocks = [] } = scenario;
  const { label: joint, probabilities } = states;
  const columns = states.columns.map(({ name, values }) =>
    probabilities
      ? { name, distribution: 'discrete', values, probabilities, joint }
      : { name, distribution: 'empirical', values, joint },
  );
  const old = shocksByLabel(shocks).get(label) ?? [];
  const others = shocks.filter((_, i) => !old.includes(i));
  const place = old.at(0) ?? shocks.length;
  const placed = { ...scenario, shocks: [...others.slice(0, place), ...columns, ...others.slice(place)] };
  // What is set aside belongs to these very rows.
  const hasSameRows = rowCountOf(states) === rowCountOf(statesUnder(scenario, label));
  const changed = withAsideRenamed(placed, 'tables', (own) => (own !== label ? own : hasSameRows ? joint : undefined));
  const unnamed = withValue(changed, ['stateNames', label], undefined);
  return withValue(unnamed, ['stateNames', joint], states.rowNames);
}

/** Without these shocks, their correlations, and the rows' names of any table that goes with them. */
export function withoutShocks<S extends Scenario>(scenario: S, names: readonly string[]): S {
  const shocks = (scenario.shocks ?? []).filter(({ name }) => !names.includes(name));
  const correlations = scenario.correlations?.filter(({ between }) => !between.some((name) => names.includes(name)));
  const left = shocksByLabel(shocks);
  return [...shocksByLabel(scenario.shocks ?? []).keys()]
    .filter((label) => !left.has(label))
    .reduce((so, label) => withValue(so, ['stateNames', label], undefined), {
      ...scenario,
      shocks,
      ...(correlations && { correlations }),
    });
}

/** Applies one change to every list of the table, after filling any that a faulty file left short. */
function withRows(states: StatesSpec, change: <T>(list: T[], added: T) => T[]): StatesSpec {
  const rows = indices(rowCountOf(states));
  const full = <T>(list: T[]): (T | '')[] => rows.map((row) => list.at(row) ?? '');
  const { columns, probabilities, rowNames } = states;
  return {
    ...states,
    columns: columns.map(({ name, values }) => ({ name, values: change(full(values), values.at(-1) ?? 0) })),
    probabilities: probabilities && change(full(probabilities), 0),
    rowNames: rowNames && change(full(rowNames), unusedName(`State ${rows.length + 1}`, rowNames, ' ')),
  };
}

export function evenedOut(states: StatesSpec): StatesSpec {
  return withRows(states, (list) => list);
}

/** Gives a table its rows' probabilities or names, or sets them aside. */
export function withListToggled(scenario: Scenario, label: string, key: 'probabilities' | 'rowNames'): Scenario {
  const states = evenedOut(statesUnder(scenario, label));
  const rows = indices(rowCountOf(states));
  const fresh = rows.map((row) => (key === 'rowNames' ? `State ${row + 1}` : shareOf(1, rows.length)));
  const present = states[key];
  const list = present ? undefined : (asideFor(scenario, 'tables', label)?.[key] ?? fresh);
  const changed = withStates(scenario, label, { ...states, [key]: list });
  return withValue(changed, ['aside', 'tables', label, key], isSame(present, fresh) ? undefined : present);
}

/** A copy of the last row. Among given probabilities it starts with none, so that they still add up. */
export function withNewRow(states: StatesSpec): StatesSpec {
  return withRows(states, (list, added) => [...list, added]);
}

/** The other rows share its probability in proportion. */
export function withoutRow(states: StatesSpec, row: number): StatesSpec {
  return rescaled(withRows(states, (list) => list.filter((_, k) => k !== row)));
}

/** Probabilities that add up to one. Formulas are left as the user wrote them. */
export function rescaled(states: StatesSpec): StatesSpec {
  const { probabilities } = states;
  if (!probabilities?.every((entry) => typeof entry === 'number')) return states;
  const total = sum(probabilities);
  return total > 0 ? { ...states, probabilities: probabilities.map((weight) => shareOf(weight, total)) } : states;
}

/** Without the last digit's noise, so that 0.1 of a total of 1 stays 0.1. */
export function shareOf(weight: number, total: number): number {
  return Number((weight / total).toPrecision(15));
}

export function withNewColumn(scenario: Scenario, states: StatesSpec): StatesSpec {
  const values = indices(rowCountOf(states)).map(() => 0);
  return { ...states, columns: [...states.columns, { name: unusedName('w', namesIn(scenario)), values }] };
}
