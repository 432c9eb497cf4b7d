import { readRules } from '../game/language/reading';
import { bindersIn, isSign, type Word } from '../game/language/words';
import { quoted } from '../support/suggest';
import { declaredIn, refusalOf, withNameChanged } from './rename';
import { ruleNameFault, withGameBaselines, withOutcomesRenamed, withWordsReplaced } from './rename-rules';
import { columnNameFault, renameColumn, renameTable, tableNameFault } from './rename-tables';
import type { GameScenario, Scenario } from './schema';
import { columnsOf } from './table-edits';

type Renamer = (to: string) => Scenario | string;

/** For a word of a game's rules, by its place among them: the way to rename what it stands for, if that has a name. */
export function renamerOf(game: GameScenario, place: number): Renamer | undefined {
  const word = readRules(game.model).words.at(place);
  const rename = word && (ownRenamer(game, word) ?? givenRenamer(game, word));
  return rename && ((to) => (to === word.name ? game : rename(to)));
}

function ownRenamer(game: GameScenario, word: Word): Renamer | undefined {
  if (word.role === 'index') return (to) => withIndexRenamed(game, word, to);
  return isDeclared(game, word) ? (to) => withDeclarationRenamed(game, word, to) : undefined;
}

function givenRenamer(game: GameScenario, { role, name, table: within }: Word): Renamer | undefined {
  const spelt = (names: string[], wanted = name): string | undefined => names.find((one) => one.normalize() === wanted);
  const table = spelt(Object.keys(game.tables ?? {}), role === 'column' ? (within ?? '') : name);
  if (role === 'table' && table) return (to) => tableNameFault(game, to) ?? renameTable(game, table, to);
  if (role === 'column' && table) {
    const column = spelt(columnsOf(game, table));
    return column ? (to) => columnNameFault(game, table, to) ?? renameColumn(game, table, column, to) : undefined;
  }
  const parameter = spelt(Object.keys(game.parameters ?? {}));
  const shock = game.shocks?.findIndex((one) => one.name.normalize() === name) ?? -1;
  const path = parameter ? ['parameters', parameter] : shock >= 0 ? ['shocks', shock, 'name'] : undefined;
  return role === 'name' && path ? (to) => withNameChanged(game, path, to) : undefined;
}

function isDeclared(game: GameScenario, { role, name }: Pick<Word, 'role' | 'name'>): boolean {
  return readRules(game.model).words.some((word) => word.declares && word.role === role && word.name === name);
}

function withDeclarationRenamed(game: GameScenario, from: Word, to: string): GameScenario | string {
  const isMeant = ({ role, name }: Pick<Word, 'role' | 'name'>): boolean => role === from.role && name === from.name;
  const isTable = Object.keys(game.tables ?? {}).some((table) => table.normalize() === to.normalize());
  const isTaken =
    from.role === 'name'
      ? isTable && readRules(game.model).words.some((word) => isMeant(word) && isSign(word.next, '['))
      : isDeclared(game, { role: from.role, name: to.normalize() });
  const fault = from.role === 'name' ? refusalOf(game, to) : ruleNameFault(to);
  if (fault ?? isTaken) return fault ?? `The name ${quoted(to)} is taken.`;
  const renamed = withOutcomesRenamed(withWordsReplaced(game, isMeant, to), (role, name, keys) => [
    isMeant({ role, name }) ? to : name,
    keys,
  ]);
  // A comparison pairs the figures of its two sides by name.
  return withGameBaselines(renamed, (baseline) => {
    const followed = isDeclared(baseline, from) ? withDeclarationRenamed(baseline, from, to) : baseline;
    return typeof followed === 'string' ? baseline : followed;
  });
}

function withIndexRenamed(game: GameScenario, { binder: bound }: Word, to: string): GameScenario | string {
  const { words } = readRules(game.model);
  const isIt = (binder: Word | undefined): boolean => binder?.start === bound?.start;
  const name = to.normalize();
  const wouldClash = ({ scope }: Word): boolean => {
    const binders = bindersIn(scope);
    return binders.some(isIt) && binders.some((other) => other.name === name);
  };
  const isTaken = ['pi', ...declaredIn(game)].includes(name) || words.some(wouldClash);
  const fault = ruleNameFault(to) ?? (isTaken ? `The name ${quoted(to)} is taken.` : undefined);
  return fault ?? withWordsReplaced(game, ({ binder }) => isIt(binder), to);
}
