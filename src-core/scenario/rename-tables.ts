import { isName } from '../formula/tokens';
import { columnDomain, indexDomain, matchedWith } from '../game/language/keys';
import { readRules } from '../game/language/reading';
import { idOf, keyOfRow } from '../game/language/tables';
import { isSign, type Word } from '../game/language/words';
import type { Key } from '../game/model';
import { quoted } from '../support/suggest';
import { withCellsChanged, withRowsChanged, withRulesEdited } from './game-formulas';
import { ruleNameFault, withGameBaselines, withOutcomesRenamed, withWordsReplaced } from './rename-rules';
import { rowsOf } from './rows';
import { withPartiesRenamed, withStudyIds } from './saved-studies';
import type { GameScenario } from './schema';

/* A new name for a game's table, column or row reaches its rules, its saved studies and its kept baselines. */

const isSame = (one: string | undefined, other: string): boolean => one?.normalize() === other.normalize();

function withKeyRenamed<Value>(record: Record<string, Value>, from: string, to: string): Record<string, Value> {
  if (!Object.hasOwn(record, from)) return record;
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key === from ? to : key, value]));
}

/** As the rules write a text. Nothing if no quotes can hold it. */
function inQuotes(text: string): string | undefined {
  if (/[\r\n]/.test(text)) return undefined;
  return !text.includes('"') ? `"${text}"` : text.includes('”') ? undefined : `“${text}”`;
}

export function tableNameFault(game: GameScenario, to: string): string | undefined {
  const isMember = ({ role, name, declares, next }: Word): boolean =>
    role === 'name' && declares !== undefined && isSign(next, '[') && isSame(name, to);
  const isTaken =
    Object.keys(game.tables ?? {}).some((name) => isSame(name, to)) || readRules(game.model).words.some(isMember);
  return ruleNameFault(to) ?? (isTaken ? `The name ${quoted(to)} is taken.` : undefined);
}

export function renameTable(game: GameScenario, from: string, to: string): GameScenario {
  // A table that is only ever looked into, as in q[nodes["A"]], cannot be told from a variable by the rules alone.
  const { words } = readRules(game.model);
  const isDeclared = words.some(({ role, name, declares }) => role === 'name' && declares && isSame(name, from));
  const inRules = withWordsReplaced(
    game,
    ({ role, name, next }) =>
      isSame(name, from) && (role === 'table' || (role === 'name' && !isDeclared && isSign(next, '['))),
    to,
  );
  const prefix = `tables.${from}.`;
  const inStudies = withStudyIds(inRules, (id) =>
    id.startsWith(prefix) ? `tables.${to}.${id.slice(prefix.length)}` : id,
  );
  return withGameBaselines(
    { ...inStudies, ...(game.tables && { tables: withKeyRenamed(game.tables, from, to) }) },
    (baseline) => (tableNameFault(baseline, to) ? baseline : renameTable(baseline, from, to)),
  );
}

const isColumn = (table: string, column: string) => (word: Word) =>
  word.role === 'column' && isSame(word.table, table) && isSame(word.name, column);

export function columnNameFault(game: GameScenario, table: string, to: string): string | undefined {
  if (to === '') return 'Enter a name.';
  if (to === '__proto__' || inQuotes(to) === undefined) return `${quoted(to)} cannot be a name.`;
  if (rowsOf(game, table).some((cells) => Object.keys(cells).some((column) => isSame(column, to))))
    return `The name ${quoted(to)} is taken.`;
  const isCaptured = to === 'row' && readRules(game.model).words.some(isColumn(table, to));
  return isCaptured ? 'The rules use "row" for the number of a row.' : undefined;
}

export function renameColumn(game: GameScenario, table: string, from: string, to: string): GameScenario {
  const inRules = withWordsReplaced(game, isColumn(table, from), isName(to) ? to : (inQuotes(to) ?? to));
  const renamed = withRowsChanged(inRules, (cells, own) => (own === table ? withKeyRenamed(cells, from, to) : cells));
  return withGameBaselines(
    withCellInputsFollowed(game, renamed, table, (column) => (column === from ? to : column)),
    (baseline) => (columnNameFault(baseline, table, to) ? baseline : renameColumn(baseline, table, from, to)),
  );
}

/**
 * Gives rows other names, by their places from 0. Whatever the rules match with these rows follows: texts in the rules,
 * and cells such as a plant's node. A name that two rows have, before or after, is changed only in its own cell.
 */
export function renameRows(game: GameScenario, table: string, names: ReadonlyMap<number, string>): GameScenario {
  const named = withRowsChanged(game, (cells, own, row) => {
    const name = own === table ? names.get(row) : undefined;
    if (name === undefined || (Object.hasOwn(cells, 'name') && String(cells.name) === name)) return cells;
    return Object.hasOwn(cells, 'name') ? { ...cells, name } : { name, ...cells };
  });
  const [before, after] = [game, named].map((side) => rowsOf(side, table).map(keyOfRow));
  const [wasSole, isSole] = [before, after].map((keys) => {
    const counts = new Map<Key, number>();
    for (const key of keys) counts.set(idOf(key), (counts.get(idOf(key)) ?? 0) + 1);
    return (row: number) => counts.get(idOf(keys[row])) === 1;
  });
  const moved = [...names.keys()].filter(
    (row) => row < before.length && before[row] !== after[row] && wasSole(row) && isSole(row),
  );
  if (moved.length === 0) return named;
  const keys = new Map(moved.map((row) => [idOf(before[row]), after[row]]));
  return withGameBaselines(withKeysRenamed(game, named, table, keys), (baseline) => {
    const own = rowsOf(baseline, table).flatMap((cells, row) => {
      const name = keys.get(idOf(keyOfRow(cells, row)));
      return name === undefined ? [] : [[row, String(name)] as const];
    });
    return renameRows(baseline, table, new Map(own));
  });
}

/** `named` is the game with just the table's own names changed. */
function withKeysRenamed(game: GameScenario, named: GameScenario, table: string, keys: Map<Key, Key>): GameScenario {
  const uses = readRules(game.model).keys();
  const domains = matchedWith(uses, columnDomain(table.normalize(), 'name'));
  const isMatched = (own: string, column: string): boolean =>
    domains.has(columnDomain(own.normalize(), column.normalize()));
  const renamed = (key: Key): Key => keys.get(idOf(key)) ?? key;
  const inCells = withCellsChanged(named, (entry, own, column) =>
    renamed(entry) !== entry && isMatched(own, column) && !(own === table && column === 'name')
      ? renamed(entry)
      : entry,
  );
  const edits = uses.literals.flatMap(({ word: { name, start, end }, domain }) => {
    const key = domains.has(domain) ? keys.get(idOf(name)) : undefined;
    const text = typeof key === 'number' ? String(key) : key && inQuotes(key);
    return text ? { start, end, text } : [];
  });
  const inRules = withRulesEdited(
    inCells,
    edits.sort((a, b) => a.start - b.start),
  );
  const tables = Object.keys(game.tables ?? {});
  const inInputs = tables.reduce((so, own) => withCellInputsFollowed(game, so, own), inRules);
  const inOutcomes = withOutcomesRenamed(inInputs, (role, name, members) => [
    name,
    members.map((key, place) => (domains.has(indexDomain(role, name, place)) ? String(renamed(key)) : key)),
  ]);
  const following = (applies: boolean) => (name: string) => (applies ? String(renamed(name)) : name);
  const hasOwners = rowsOf(game, table).some((row) => Object.hasOwn(row, 'owner'));
  const [plant, owner] = [hasOwners, tables.some((own) => isMatched(own, 'owner'))].map(following);
  const comparisons = inOutcomes.comparisons?.map((spec) => withPartiesRenamed(spec, plant, owner));
  return comparisons ? { ...inOutcomes, comparisons } : inOutcomes;
}

/** Each sweep of a cell keeps to the cell at that place. Rows and columns may have points in their names. */
function withCellInputsFollowed(
  before: GameScenario,
  after: GameScenario,
  table: string,
  columnAfter = (column: string): string => column,
): GameScenario {
  return withStudyIds(after, (id) => {
    const [, cell = '', number = ''] = /^(.*?)(#\d+)?$/s.exec(id) ?? [];
    if (!cell.startsWith(`tables.${table}.`)) return id;
    for (const [row, cells] of rowsOf(before, table).entries()) {
      const prefix = `tables.${table}.${keyOfRow(cells, row)}.`;
      const column = cell.slice(prefix.length);
      if (cell.startsWith(prefix) && Object.hasOwn(cells, column))
        return `tables.${table}.${keyOfRow(rowsOf(after, table)[row], row)}.${columnAfter(column)}${number}`;
    }
    return id;
  });
}
