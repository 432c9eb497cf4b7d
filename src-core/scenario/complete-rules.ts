import { FUNCTION_NAMES } from '../formula/syntax';
import { isName } from '../formula/tokens';
import { KEYWORDS } from '../game/language/parse';
import { RULE_FUNCTIONS } from '../game/language/parse-term';
import { ALL_SHOCKS } from '../game/language/syntax';
import { bindersIn, isKeyword, isSign, wordsOf, type Word } from '../game/language/words';
import type { GameScenario } from './schema';
import { columnsOf } from './table-edits';

export interface Completion {
  label: string;
  /** What it is, in a word or two. */
  detail: string;
}

const BEGINNINGS = [
  'let',
  'leader',
  'follower',
  'player',
  'choose',
  'maximize',
  'minimize',
  'subject to',
  'equilibrium',
];
const WORD_BEFORE = /[\p{L}\p{M}\p{N}_]*$/u;
/** Stands at the cursor, so that there is a word there whose role can be told. */
const PROBE = 'x';

const described = (labels: readonly string[], detail: string): Completion[] =>
  labels.map((label) => ({ label, detail }));

/** What could stand at an offset of a game's rules, in place of the word that begins at `start`. */
export function completionsAt(game: GameScenario, text: string, at: number): { start: number; options: Completion[] } {
  const line = text.slice(text.lastIndexOf('\n', at - 1) + 1, at);
  const typed = WORD_BEFORE.exec(line)?.[0] ?? '';
  const start = at - typed.length;
  const words = wordsOf(text.slice(0, at) + PROBE + text.slice(at));
  const word = words.find((one) => one.start === start);
  if (!word || word.declares) return { start, options: [] };
  const options = optionsFor(game, words, word);
  if (line.trimStart() !== typed || word.role === 'column') return { start, options };
  // A whole keyword needs no completion, though the probe has made a name of it.
  const runsOn = word.within ?? (word.previous?.role === 'sign' && !isSign(word.previous, ')', ']'));
  return { start, options: KEYWORDS.has(typed) ? [] : runsOn ? options : described(BEGINNINGS, 'statement') };
}

function optionsFor(game: GameScenario, words: readonly Word[], word: Word): Completion[] {
  const { role, previous, within } = word;
  const declared = (wanted: Word['role']): Completion[] => {
    const heads = words.filter((one) => one.declares && one.role === wanted);
    const details = new Map(
      heads.map(({ name, declares }) => [
        name,
        declares === 'choose' || declares === 'equilibrium' ? 'variable' : (declares ?? ''),
      ]),
    );
    return [...details].map(([label, detail]) => ({ label, detail }));
  };
  if (role === 'column') return word.table === undefined ? [] : cellsOf(game, word.table);
  if (role === 'constraint') return declared('constraint');
  if (word.binder === word || role === 'comment' || role === 'text' || role === 'number') return [];
  if (isKeyword(previous, 'subject')) return described(['to'], 'keyword');
  const indexes = [...new Set(bindersIn(word.scope).map(({ name }) => name))];
  const data = [
    ...described(indexes, 'index'),
    ...described(Object.keys(game.tables ?? {}).filter(isName), 'table'),
    ...described(Object.keys(game.parameters ?? {}), 'parameter'),
  ];
  if (isKeyword(previous, 'in')) return data;
  // The name of a new index is the user's to choose.
  if (isKeyword(previous, 'for')) return [];
  const shocks = described(
    (game.shocks ?? []).map(({ name }) => name),
    'shock',
  );
  if (word.isSeen && (isKeyword(previous, 'after') || isKeyword(previous, 'and')))
    return [...described([ALL_SHOCKS], 'all of them'), ...shocks, ...described(indexes, 'index')];
  const attributes = shocks.length > 0 ? ['start', 'after'] : ['start'];
  const endsValue = isSign(previous, ')', ']') || !['sign', 'keyword', undefined].includes(previous?.role);
  const { declares } =
    (isSign(previous, ']') ? words.find(({ closing }) => closing === previous)?.previous : previous) ?? {};
  const endsHead = declares === 'choose' || declares === 'equilibrium';
  if (endsValue)
    return described(
      within ? ['for', 'in', 'if', 'and', 'or'] : endsHead ? attributes : word.isSeen ? ['and'] : [],
      'keyword',
    );
  if (!within && isSign(previous, ',')) return described(attributes, 'keyword');
  if (within?.previous?.declares && isSign(previous, '[', ',')) return described(indexes, 'index');
  return [
    ...data,
    ...declared('name'),
    ...shocks,
    ...described([...FUNCTION_NAMES, ...RULE_FUNCTIONS], 'function'),
    ...described(within ? ['not'] : [], 'keyword'),
  ];
}

function cellsOf(game: GameScenario, table: string): Completion[] {
  const columns = columnsOf(game, table);
  return [
    ...described(
      columns.map((column) => (isName(column) ? column : `"${column}"`)),
      `column of ${table}`,
    ),
    ...described(columns.includes('row') ? [] : ['row'], 'number of the row'),
  ];
}
