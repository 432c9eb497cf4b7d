import { rollup } from 'd3-array';
import { FIGURES, type Labelled } from '../../outcome/figures';
import type { ListedStates, States } from '../../outcome/outcome';
import { routeNames } from '../../outcome/route-names';
import { jointLabel } from '../../scenario/resolve-tables';
import type { Scenario } from '../../scenario/schema';
import { rowNamesOf } from '../../scenario/state-tables';
import { indices, tidied } from '../../support/numbers';
import { noteOf, table, unitsOf, type ColumnSpec } from '../blocks';
import { hasCounts } from '../firms';
import type { Block, Table } from '../model';
import type { Reading } from '../reading';

/** More states than this are read from the duration curve, or from their own file. */
export const MOST_STATES_SHOWN = 12;
/** Beside the state's name, as many as fit a page. */
const MOST_COLUMNS = 8;
const MOST_SHOCKS = 3;

/** One figure of every state. */
export interface StateColumn {
  key: string;
  label: string;
  unit?: string;
  values: number[];
}

/** The names that the scenario gives to the rows of the table that these states are. */
export function namesOf(states: ListedStates, scenario: Scenario): string[] | undefined {
  const used = (scenario.shocks ?? []).filter(({ name }) => states.shocks.some((shock) => shock.name === name));
  const label = used.map(jointLabel).find((own) => own !== undefined);
  const names = label === undefined ? undefined : rowNamesOf(scenario, label);
  return names && states.row?.map((row) => names[row]);
}

/** From 1. A row of a table keeps its number, although one with no probability is no state. */
export function numbersOf({ row, probability }: ListedStates): number[] {
  return (row ?? indices(probability.length)).map((place) => place + 1);
}

export function givenColumns({ probability, shocks }: ListedStates): StateColumn[] {
  return [
    { key: 'probability', label: 'Probability', values: probability.map(tidied) },
    ...shocks.map(({ name, values }) => ({ key: `shocks.${name}`, label: name, values })),
  ];
}

/** In the order of a file's columns. Those of `trade` come the most telling first: prices, then rents, then quantities. */
export function stateColumns(
  { markets, routes, owners }: States,
  scenario: Scenario,
): Record<'trade' | 'outputs' | 'profits', StateColumn[]> {
  const [units, names] = [unitsOf(scenario), routeNames(routes)];
  const column = (key: string, { label, unit }: Labelled, whose: string, values: number[]): StateColumn => ({
    key,
    label: label + whose,
    unit: unit && units[unit],
    values,
  });
  // A market that stands alone has no name, and its figures are the totals.
  const ofMarkets = (key: 'price' | 'quantity'): StateColumn[] =>
    markets.map(({ name, [key]: values }) =>
      name
        ? column(`markets.${name}.${key}`, FIGURES.markets[key], ` in ${name}`, values)
        : column(key, FIGURES.totals[key], '', values),
    );
  const ofRoutes = (key: 'flow' | 'rent'): StateColumn[] =>
    names.map(({ label }, k) => column(`routes.${label}.${key}`, FIGURES.routes[key], `, ${label}`, routes[k][key]));
  const ofOwners = (key: 'quantity' | 'profit'): StateColumn[] =>
    owners.map(({ name, [key]: values }) =>
      column(`owners.${name}.${key}`, FIGURES.owners[key], ` of ${name}`, values),
    );
  return {
    trade: [...ofMarkets('price'), ...ofRoutes('rent'), ...ofMarkets('quantity'), ...ofRoutes('flow')],
    outputs: ofOwners('quantity'),
    profits: ofOwners('profit'),
  };
}

/** A name that recurs gets its row's number, so that a CSV can tell the two apart. */
export function distinctLabels(numbers: number[], names: string[] | undefined): string[] {
  if (!names) return numbers.map(String);
  const uses = rollup(
    names,
    ({ length }) => length,
    (name) => name,
  );
  return names.map((name, k) => (uses.get(name) === 1 ? name : `${name} (${numbers[k]})`));
}

export function stateLabels(states: ListedStates, scenario: Scenario): string[] {
  return distinctLabels(numbersOf(states), namesOf(states, scenario));
}

function varies({ values }: StateColumn): boolean {
  return values.some((value) => value !== values[0]);
}

/** A page has as many of the `telling` columns as fit, and files have all the `figures`. */
export function statesTable(
  states: ListedStates,
  scenario: Scenario,
  figures: StateColumn[],
  telling: StateColumn[],
  note: string | undefined,
): Table {
  const all = givenColumns(states);
  const givens = all.slice(0, 1 + MOST_SHOCKS);
  const fits = givens.length + telling.length <= MOST_COLUMNS;
  const shown = new Set([...givens, ...(fits ? telling : telling.filter(varies))].slice(0, MOST_COLUMNS));
  const columns = [...all, ...figures].map((column): ColumnSpec<string> => ({
    ...column,
    style: column.key === 'probability' ? 'percent' : 'number',
    value: (_, state) => column.values[state],
    isFileOnly: !shown.has(column),
  }));
  const first: ColumnSpec<string> = { key: 'state', label: 'State', value: (label) => label };
  return table('states', 'The equilibrium in each state', stateLabels(states, scenario), [first, ...columns], { note });
}

export function statesBlocks({ states, plants, routes, scenario }: Reading): Block[] {
  if (!states || states.probability.length > MOST_STATES_SHOWN) return [];
  const all = stateColumns(states, scenario);
  // Where all commit, outputs are the same in every state, and it is profits that tell.
  const telling = [...all.trade, ...(all.outputs.some(varies) ? all.outputs : all.profits)];
  const note = noteOf([
    `Every shock, ${routes.length > 0 ? 'market and route with a capacity, ' : ''}and each firm's output and profit, are in the CSV export and in the copied cells.`,
    hasCounts(plants) && 'A firm with a count has the figures of one.',
  ]);
  return [statesTable(states, scenario, Object.values(all).flat(), telling, note)];
}
