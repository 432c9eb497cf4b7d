import { linesOf } from '../../game/language/parse';
import { routeNames } from '../../outcome/route-names';
import { placeLabel } from '../../scenario/place-words';
import {
  isRecord,
  type Entry,
  type GameScenario,
  type RouteSpec,
  type RowSpec,
  type Scenario,
} from '../../scenario/schema';
import type { Path } from '../../support/errors';
import { cellLabel, isFilled, rowKey } from '../inputs/cell-inputs';
import { matched } from './change';
import { modelOf } from './model-of';

/** Undefined where it is left unstated. */
export type Stated = Entry | Entry[] | boolean | undefined;

/** One thing that two scenarios state differently. */
export interface Edit {
  label: string;
  /** A whole `item` of a list is true on the side that has it. `words` are no formula. */
  kind: 'item' | 'words' | 'entry';
  before: Stated;
  after: Stated;
}

/** A value and where it stands, which differs between the sides once rows have moved. */
interface Located {
  scenario: Scenario;
  path: Path;
  value: unknown;
}

/** These bear on no answer. */
const LABELS = ['$schema', 'title', 'notes', 'stateNames', 'observed'];
/** Stating one of these is the same as leaving it out. */
const DEFAULTS: Partial<Record<string, unknown>> = {
  ...{ role: 'follower', count: 1, conduct: 1, mayStayOut: false, fixed: 0, tariff: 0, perUnit: 0, adValorem: 0 },
  ...{
    emissions: 0,
    contracted: 0,
    damage: 0,
    timing: 'commit',
    method: 'exact',
    sampler: 'auto',
    seed: 1,
    antithetic: false,
  },
};
/** The lists whose items are matched by name, and what one of them is called. */
const ITEMS: Partial<Record<string, string>> = {
  firms: 'Firm',
  markets: 'Market',
  routes: 'Route',
  shocks: 'Shock',
  correlations: 'Correlation of',
  variables: 'Variable',
  equilibrium: 'Condition of',
  constraints: 'Constraint',
  model: 'The line',
};
const WORDS = new Set([
  'role',
  'owner',
  'location',
  'timing',
  'method',
  'sampler',
  'form',
  'distribution',
  'joint',
  'leviedBy',
]);

/** Every difference between two models, in the words of the forms. The order of rows is none. */
export function editsBetween(before: Scenario, after: Scenario): Edit[] {
  const whole = (scenario: Scenario): Located => {
    const parts = Object.entries(modelOf(scenario)).filter(([key]) => !LABELS.includes(key));
    return { scenario, path: [], value: Object.fromEntries(parts) };
  };
  return editsIn(whole(before), whole(after));
}

function editsIn(before: Located, after: Located): Edit[] {
  const noun = after.path.length === 1 ? ITEMS[after.path[0]] : undefined;
  if (noun) return listEdits(noun, before, after);
  if (after.path[0] === 'tables' && after.path.length === 2) return tableEdits(before, after);
  if (isRecord(before.value) || isRecord(after.value)) {
    const keys = new Set([before, after].flatMap(({ value }) => (isRecord(value) ? Object.keys(value) : [])));
    return [...keys].flatMap((key) => editsIn(within(before, key), within(after, key)));
  }
  const [was, is] = [before, after].map(statedValue);
  if (String(was) === String(is)) return [];
  const { scenario, path } = after.value === undefined ? before : after;
  const kind = path[0] === 'units' || WORDS.has(String(path.at(-1))) ? 'words' : 'entry';
  return [{ label: placeLabel(scenario, path), kind, before: was, after: is }];
}

function listEdits(noun: string, before: Located, after: Located): Edit[] {
  return [...matched(itemsOf(before), itemsOf(after))].flatMap(([name, pair]): Edit[] =>
    pair.before && pair.after
      ? editsIn(pair.before, pair.after)
      : [
          {
            label: `${noun} ${name}`,
            kind: 'item',
            before: !!pair.before,
            after: !!pair.after,
          },
        ],
  );
}

/** Rows are matched by name, or else by number. A cell's text may be a label, so it is never read as a formula. */
function tableEdits(before: Located, after: Located): Edit[] {
  const table = String(after.path[1]);
  const rowsOf = ({ value = [] }: Located) =>
    (value as RowSpec[]).map((row, k): [string, RowSpec] => [rowKey(row, k), row]);
  return [...matched(rowsOf(before), rowsOf(after))].flatMap(([key, { before: was, after: is }]): Edit[] => {
    if (!was || !is) return [{ label: `Row ${key} of ${table}`, kind: 'item', before: !!was, after: !!is }];
    return Object.keys({ ...was, ...is }).flatMap((column): Edit[] => {
      const [from, to] = [was, is].map((row) => (isFilled(row, column) ? row[column] : undefined));
      return String(from) === String(to)
        ? []
        : [{ label: cellLabel(table, key, column), kind: 'words', before: from, after: to }];
    });
  });
}

function itemsOf(list: Located): [name: string, item: Located][] {
  if (list.path[0] === 'model') {
    const lines = linesOf(list.value as GameScenario['model']).map((line) => line.trim());
    return lines.filter(Boolean).map((value) => [`"${value}"`, { ...list, path: ['model', 0], value }]);
  }
  const items = (list.value ?? []) as unknown[];
  const routes = list.path[0] === 'routes' ? routeNames(items as RouteSpec[]) : undefined;
  return items.map((value, k) => {
    const name = isRecord(value) ? (value.name ?? value.variable ?? value.between) : value;
    return [routes?.[k].label ?? [name].flat().join(' and '), { ...list, path: [...list.path, k], value }];
  });
}

function within({ scenario, path, value }: Located, key: string): Located {
  return {
    scenario,
    path: [...path, key],
    value: isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined,
  };
}

function statedValue({ path, value }: Located): Stated {
  const key = String(path.at(-1));
  const fallback = path[0] === 'routes' && key === 'cost' ? 0 : path[0] === 'parameters' ? undefined : DEFAULTS[key];
  return (value === undefined || value === '' ? fallback : value) as Stated;
}
