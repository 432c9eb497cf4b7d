import { rollup } from 'd3-array';
import { routeNames } from '../../outcome/route-names';
import type { StateTable } from '../../market/result';
import type { NetworkStateTable } from '../../network/result';
import { jointLabel } from '../../scenario/resolve-tables';
import type { Scenario } from '../../scenario/schema';
import { rowNamesOf } from '../../scenario/state-tables';
import { indices, tidied } from '../../support/numbers';
import { table, unitsOf, type ColumnSpec, type Units } from '../blocks';
import type { Seller } from '../firms';
import type { Block, Table } from '../model';

/** More states than this are read from the duration curve, or from their own file. */
export const MOST_STATES_SHOWN = 12;
/** Beside the state's name, as many as fit a page. */
const MOST_COLUMNS = 8;
const MOST_SHOCKS = 3;

export type States = StateTable | NetworkStateTable;

/** One figure of every state. */
export interface StateColumn {
  key: string;
  label: string;
  unit?: string;
  values: number[];
}

/** The names that the scenario gives to the rows of the table that these states are. */
export function namesOf(states: States, scenario: Scenario): string[] | undefined {
  const used = (scenario.shocks ?? []).filter(({ name }) => states.shocks.some((shock) => shock.name === name));
  const label = used.map(jointLabel).find((own) => own !== undefined);
  const names = label === undefined ? undefined : rowNamesOf(scenario, label);
  return names && states.row?.map((row) => names[row]);
}

/** From 1. A row of a table keeps its number, although one with no probability is no state. */
export function numbersOf({ row, probability }: States): number[] {
  return (row ?? indices(probability.length)).map((place) => place + 1);
}

export function columnsOf(
  states: States,
  scenario: Scenario,
): Record<'probability' | 'shocks' | 'market' | 'network' | 'outputs' | 'profits', StateColumn[]> {
  const units = unitsOf(scenario);
  const ofOwners = (key: 'quantity' | 'profit', what: string, unit: string | undefined): StateColumn[] =>
    states.owners.map((owner) => ({
      key: `owners.${owner.name}.${key}`,
      label: `${what} of ${owner.name}`,
      unit,
      values: owner[key],
    }));
  return {
    probability: [{ key: 'probability', label: 'Probability', values: states.probability.map(tidied) }],
    shocks: states.shocks.map(({ name, values }) => ({ key: `shocks.${name}`, label: name, values })),
    market:
      'price' in states
        ? [
            { key: 'price', label: 'Price', unit: units.price, values: states.price },
            { key: 'quantity', label: 'Total output', unit: units.quantity, values: states.quantity },
          ]
        : [],
    network: 'markets' in states ? networkColumns(states, units) : [],
    outputs: ofOwners('quantity', 'Output', units.quantity),
    profits: ofOwners('profit', 'Profit', units.money),
  };
}

/** The most telling first: prices, then rents, then quantities. */
function networkColumns({ markets, routes }: NetworkStateTable, units: Units): StateColumn[] {
  const names = routeNames(routes);
  const ofMarkets = (key: 'price' | 'quantity', what: string): StateColumn[] =>
    markets.map((market) => ({
      key: `markets.${market.name}.${key}`,
      label: `${what} in ${market.name}`,
      unit: units[key],
      values: market[key],
    }));
  const ofRoutes = (key: 'flow' | 'rent', what: string, unit: string | undefined): StateColumn[] =>
    routes.map((route, k) => ({
      key: `routes.${names[k].label}.${key}`,
      label: `${what}, ${names[k].label}`,
      unit,
      values: route[key],
    }));
  return [
    ...ofMarkets('price', 'Price'),
    ...ofRoutes('rent', 'Rent', units.price),
    ...ofMarkets('quantity', 'Sales'),
    ...ofRoutes('flow', 'Flow', units.quantity),
  ];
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

export function statesBlocks({ states, firms }: { states?: States; firms: Seller[] }, scenario: Scenario): Block[] {
  if (!states || states.probability.length > MOST_STATES_SHOWN) return [];
  const labels = distinctLabels(numbersOf(states), namesOf(states, scenario));
  const { probability, shocks, market, network, outputs, profits } = columnsOf(states, scenario);
  const varies = ({ values }: StateColumn): boolean => values.some((value) => value !== values[0]);
  const shownShocks = shocks.slice(0, MOST_SHOCKS);
  // Where all commit, outputs are the same in every state, and it is profits that tell.
  const ofFirms = outputs.some(varies) ? outputs : profits;
  const further = 'price' in states ? [...market, ...ofFirms] : [...network, ...ofFirms].filter(varies);
  const note = [
    `Every shock, ${network.length > 0 ? 'market and route with a capacity, ' : ''}and each firm's output and profit, are in the CSV export and in the copied cells.`,
    ...(firms.some(({ count }) => count > 1) ? ['A firm with a count has the figures of one.'] : []),
  ].join(' ');
  const tableOf = (columns: StateColumn[]): Table =>
    table(
      'states',
      'The equilibrium in each state',
      labels,
      [
        { key: 'state', label: 'State', value: (label) => label },
        ...columns.map(({ values, ...column }): ColumnSpec<string> => ({
          ...column,
          style: column.key === 'probability' ? 'percent' : 'number',
          value: (_, state) => values[state],
        })),
      ],
      { note },
    );
  return [
    {
      ...tableOf([...probability, ...shownShocks, ...further].slice(0, MOST_COLUMNS)),
      data: tableOf([...probability, ...shocks, ...market, ...network, ...outputs, ...profits]),
    },
  ];
}
