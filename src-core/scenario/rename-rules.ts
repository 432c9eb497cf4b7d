import { isName } from '../formula/tokens';
import { KEYWORDS } from '../game/language/parse';
import { RESERVED_WORDS } from '../game/language/parse-term';
import { readRules } from '../game/language/reading';
import { ALL_SHOCKS } from '../game/language/syntax';
import type { Role, Word } from '../game/language/words';
import { quoted } from '../support/suggest';
import { withRulesEdited } from './game-formulas';
import { withBaselines, withStudyIds } from './saved-studies';
import type { GameScenario } from './schema';

/* The steps that every new name in a game shares. */

/** Why nothing in the rules can have this name. A keyword would begin a statement where a line begins with it. */
export function ruleNameFault(name: string): string | undefined {
  if (name === '') return 'Enter a name.';
  if (!isName(name) || name === '__proto__') return 'Start with a letter, and use only letters, digits and "_".';
  return KEYWORDS.has(name) || RESERVED_WORDS.includes(name) ? `${quoted(name)} is a word of the rules.` : undefined;
}

/** Why a parameter, a shock, a variable or a let cannot have this name, even if none of them has it. */
export function quantityNameFault(game: GameScenario, name: string): string | undefined {
  if (name === ALL_SHOCKS) return `${quoted(name)} is a word of the rules.`;
  const isIndex = readRules(game.model).words.some((word) => word.role === 'index' && word.name === name.normalize());
  return ruleNameFault(name) ?? (isIndex ? `${quoted(name)} is an index in the rules.` : undefined);
}

export function withWordsReplaced(game: GameScenario, isMeant: (word: Word) => boolean, text: string): GameScenario {
  const words = readRules(game.model).words.filter(isMeant);
  return withRulesEdited(
    game,
    words.map(({ start, end }) => ({ start, end, text })),
  );
}

export function withGameBaselines(game: GameScenario, change: (baseline: GameScenario) => GameScenario): GameScenario {
  return withBaselines(game, (baseline) => (baseline.kind === 'game' ? change(baseline) : baseline));
}

const ROLES: Record<string, Role> = {
  variables: 'name',
  figures: 'name',
  players: 'player',
  shadowPrices: 'constraint',
};
const OUTCOME = /^(variables|figures|players|shadowPrices)\.([^.[]+)(?:\[(.*)\])?(\.objective)?$/s;

/** Changes the name and the keys in outcomes such as `variables.q[A,3]` and `players.Firm[A].objective`. */
export function withOutcomesRenamed(
  game: GameScenario,
  change: (role: Role, name: string, keys: string[]) => [name: string, keys: string[]],
): GameScenario {
  return withStudyIds(game, (id, isInput) => {
    const found = isInput ? null : OUTCOME.exec(id);
    if (!found) return id;
    const [, group, from, written = '', ending = ''] = found;
    const head = readRules(game.model).words.find(
      ({ role, name, declares }) => declares && role === ROLES[group] && name === from,
    );
    // With one index, a comma is part of the key.
    const [name, keys] = change(
      ROLES[group],
      from,
      written === '' ? [] : hasSeveralIndexes(head) ? written.split(',') : [written],
    );
    return `${group}.${name}${keys.length > 0 ? `[${keys.join(',')}]` : ''}${ending}`;
  });
}

function hasSeveralIndexes(head: Word | undefined): boolean {
  for (let word = head?.next?.next; word?.within; word = word.next)
    if (word.role === 'sign' && word.name === ',' && word.within === head?.next) return true;
  return false;
}
