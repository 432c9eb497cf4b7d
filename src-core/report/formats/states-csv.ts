import type { GameStates } from '../../game/result';
import type { States } from '../../outcome/outcome';
import type { Scenario } from '../../scenario/schema';
import { givenColumns, namesOf, numbersOf, stateColumns } from '../sections/states';
import { csvText, inert, numberText, type CsvDialect } from './csv';

/** A row for each state, in the order of the table that they came from, so that the two can be joined. */
export function toStatesCsv(states: States | GameStates, scenario: Scenario, dialect: CsvDialect = 'comma'): string {
  const figures =
    'outcomes' in states
      ? states.outcomes.map(({ name: key, values }) => ({ key, values }))
      : Object.values(stateColumns(states, scenario)).flat();
  const columns = [...givenColumns(states), ...figures];
  const names = namesOf(states, scenario);
  const rows = numbersOf(states)
    .map((number, state) => [
      String(number),
      ...(names ? [inert(names[state])] : []),
      ...columns.map(({ values }) => (Number.isFinite(values[state]) ? numberText(values[state], dialect) : '')),
    ])
    .sort((a, b) => Number(a[0]) - Number(b[0]));
  return csvText([['state', ...(names ? ['name'] : []), ...columns.map(({ key }) => key)], ...rows], dialect);
}
