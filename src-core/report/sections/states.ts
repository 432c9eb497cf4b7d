import type { StateTable } from '../../market/result';
import { jointLabel } from '../../scenario/resolve-tables';
import type { MarketScenario } from '../../scenario/schema';
import { rowNamesOf } from '../../scenario/state-tables';
import { indices, tidied } from '../../support/numbers';
import { table, unitsOf, type ColumnSpec } from '../blocks';
import type { Outcome } from '../firms';
import type { Block, Table } from '../model';

/** More states than this are read from the duration curve, or from their own file. */
export const MOST_STATES_SHOWN = 12;
/** With the state, its probability, the price and total output, as many as fit a page. */
const MOST_FURTHER_COLUMNS = 5;

/** One figure of every state. */
export interface StateColumn {
  key: string;
  label: string;
  unit?: string;
  values: number[];
}

/** The names that the scenario gives to the rows of the table that these states are. */
export function namesOf(states: StateTable, scenario: MarketScenario): string[] | undefined {
  const used = (scenario.shocks ?? []).filter(({ name }) => states.shocks.some((shock) => shock.name === name));
  const label = used.map(jointLabel).find((own) => own !== undefined);
  const names = label === undefined ? undefined : rowNamesOf(scenario, label);
  return names && states.row?.map((row) => names[row]);
}

/** From 1. A row of a table keeps its number, although one with no probability is no state. */
export function numbersOf({ row, probability }: StateTable): number[] {
  return (row ?? indices(probability.length)).map((place) => place + 1);
}

export function columnsOf(
  states: StateTable,
  scenario: MarketScenario,
): Record<'probability' | 'shocks' | 'market' | 'outputs' | 'profits', StateColumn[]> {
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
    market: [
      { key: 'price', label: 'Price', unit: units.price, values: states.price },
      { key: 'quantity', label: 'Total output', unit: units.quantity, values: states.quantity },
    ],
    outputs: ofOwners('quantity', 'Output', units.quantity),
    profits: ofOwners('profit', 'Profit', units.money),
  };
}

/** A name that recurs gets its row's number, so that a CSV can tell the two apart. */
export function distinctLabels(numbers: number[], names: string[] | undefined): string[] {
  if (!names) return numbers.map(String);
  return names.map((name, k) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${numbers[k]})`));
}

export function statesBlocks({ states, firms }: Outcome, scenario: MarketScenario): Block[] {
  if (!states || states.probability.length > MOST_STATES_SHOWN) return [];
  const labels = distinctLabels(numbersOf(states), namesOf(states, scenario));
  const { probability, shocks, market, outputs, profits } = columnsOf(states, scenario);
  const varies = ({ values }: StateColumn): boolean => values.some((value) => value !== values[0]);
  const shownShocks = shocks.slice(0, MOST_FURTHER_COLUMNS - 2);
  // Where all commit, outputs are the same in every state, and it is profits that tell.
  const ofFirms = (outputs.some(varies) ? outputs : profits).slice(0, MOST_FURTHER_COLUMNS - shownShocks.length);
  const note = [
    "Every shock, and each firm's output and profit, are in the CSV export and in the copied cells.",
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
      ...tableOf([...probability, ...shownShocks, ...market, ...ofFirms]),
      data: tableOf([...probability, ...shocks, ...market, ...outputs, ...profits]),
    },
  ];
}
