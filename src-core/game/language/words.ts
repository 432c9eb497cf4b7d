import { FormulaError } from '../../formula/syntax';
import type { Span } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { KEYWORDS } from './parse';
import { RESERVED_WORDS } from './parse-term';
import { ALL_SHOCKS, type Body } from './syntax';
import { RuleTokens } from './tokens';

/*
 * What each word of the rules stands for, told from its neighbours and not from a syntax tree. So highlighting,
 * completion and renaming also work in a statement that is half typed.
 */

/** A `name` is a parameter's, a shock's, a variable's or a let's. Players and constraints have names of their own. */
export type Role =
  | 'keyword'
  | 'function'
  | 'number'
  | 'text'
  | 'comment'
  | 'sign'
  | 'name'
  | 'player'
  | 'constraint'
  | 'index'
  | 'table'
  | 'column';

export interface Word extends Span {
  role: Role;
  /** Without quotes, and a sign in its usual spelling. */
  name: string;
  /** Set on the name that a statement declares, to that statement's type. */
  declares?: Body['type'];
  /** Its neighbours in the statement. Comments have none. */
  previous?: Word;
  next?: Word;
  /** The opening bracket around it. */
  within?: Word;
  /** Of an opening bracket. */
  closing?: Word;
  /** The indexes that it can name. */
  scope?: Scope;
  /** Of an index: the word before its `in`. */
  binder?: Word;
  /** It stands by itself in the list of an `after`, where a formula cannot. */
  isSeen?: boolean;
  /** Of a column, where that can be told. */
  table?: string;
}

export interface Scope {
  binder: Word;
  outer?: Scope;
  depth: number;
}

const COMMENT = /#[^\r\n]*/y;
/** It is taken to end where a key would. */
const UNCLOSED_TEXT = /["“][^\]),\r\n]*/y;
/** The parser refuses what is nested more deeply, and following it would take quadratic time. */
export const DEEPEST = LIMITS.formulaNesting;
const LINE_BREAK = /[\r\n]/;

class EveryToken extends RuleTokens {
  protected override read(): void {
    if (this.matches('comment', COMMENT)) return;
    try {
      super.read();
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      if (!this.matches('unclosed', UNCLOSED_TEXT)) this.kind = 'fault';
    }
  }
}

export function isSign(word: Word | undefined, ...signs: string[]): word is Word & { role: 'sign' } {
  return word?.role === 'sign' && signs.includes(word.name);
}

export function isKeyword(word: Word | undefined, ...keywords: string[]): word is Word & { role: 'keyword' } {
  return word?.role === 'keyword' && keywords.includes(word.name);
}

export function bindersIn(scope: Scope | undefined): Word[] {
  const binders = [];
  for (let link = scope; link; link = link.outer) binders.push(link.binder);
  return binders;
}

/** The table whose row begins at this word, as in `f`, `nodes[p.node]` or `previous(t)`, and the row's last word. */
export function rowAt(first: Word | undefined): { table: string; last: Word } | undefined {
  let [word, last]: (Word | undefined)[] = [first];
  for (let depth = 0; word && depth < DEEPEST; word = word.next, depth++) {
    if (isSign(word, '(')) last ??= word.closing;
    else if (isChoiceOfRow(word)) {
      last ??= word.next?.closing;
      const bracket: Word | undefined = word.next;
      while (word.next && !(isSign(word, ',') && word.within === bracket)) word = word.next;
    } else if (word.role !== 'function' || !['previous', 'next'].includes(word.name)) break;
  }
  const isIndex = word?.role === 'index';
  const table = isIndex ? word?.binder?.next?.next : word;
  last ??= isIndex ? word : isSign(word?.next, '[') ? word.next.closing : word;
  const isRow = table?.role === 'table' && !(isIndex && isSign(table.next, '.'));
  return isRow && last ? { table: table.name, last } : undefined;
}

/** As in `if(t = 1, f, g).cost`, where the first side tells the table. */
function isChoiceOfRow({ role, name, next }: Word): boolean {
  return role === 'function' && name === 'if' && isSign(next?.closing?.next, '.');
}

/** Every word of the rules, in order. It never throws. */
export function wordsOf(text: string): Word[] {
  const { words, statements } = split(text);
  let player: Scope | undefined;
  for (const statement of statements) {
    const type = statement[0].role === 'keyword' ? KEYWORDS.get(statement[0].name) : undefined;
    matchBrackets(statement);
    const head = type && markHead(statement, type);
    statement.forEach(markRole);
    const isOwned = type === 'choose' || type === 'objective' || type === 'constraint';
    const scope = bindIndexes(statement, head, isOwned ? player : undefined);
    if (type === 'player') player = scope;
  }
  const indexed = new Set(
    words.filter((word) => word.role === 'name' && word.declares && isSign(word.next, '[')).map(({ name }) => name),
  );
  const tables = new Set(words.filter(({ role }) => role === 'table').map(({ name }) => name));
  for (const word of words)
    if (word.role === 'name' && isSign(word.next, '[') && tables.has(word.name) && !indexed.has(word.name))
      word.role = 'table';
  for (const word of words) {
    const row = rowAt(word);
    const point = row?.last.next;
    if (isSign(point, '.') && point.next?.role === 'column') point.next.table = row?.table;
  }
  return words;
}

function split(text: string): { words: Word[]; statements: Word[][] } {
  const words: Word[] = [];
  const statements: Word[][] = [];
  for (const tokens = new EveryToken(text); !tokens.is('end'); tokens.advance()) {
    const { kind, start, end, text: written } = tokens;
    const startsLine = words.length === 0 || LINE_BREAK.test(text.slice(words[words.length - 1].end, start));
    const word: Word = { role: 'sign', name: kind, start, end };
    if (kind === 'name' || kind === 'number' || kind === 'comment')
      [word.role, word.name] = [kind, written.normalize()];
    if (kind === 'text' || kind === 'unclosed')
      [word.role, word.name] = ['text', written.slice(1, kind === 'text' ? -1 : undefined).normalize()];
    words.push(word);
    if (kind === 'comment') continue;
    const statement = statements.at(-1);
    const isFirst = startsLine && kind === 'name' && KEYWORDS.has(word.name);
    if (isFirst) word.role = 'keyword';
    if (isFirst || !statement) statements.push([word]);
    else {
      word.previous = statement[statement.length - 1];
      word.previous.next = word;
      statement.push(word);
    }
  }
  return { words, statements };
}

/** A closing bracket also ends those of the other shape that were left open inside it. */
function matchBrackets(statement: Word[]): void {
  let open: Word | undefined;
  const unclosed = { '(': 0, '[': 0 };
  for (const word of statement) {
    const shape = isSign(word, ')') ? '(' : isSign(word, ']') ? '[' : undefined;
    for (let isDone = !shape || unclosed[shape] === 0; !isDone && open; open = open.within) {
      unclosed[open.name as '(' | '[']--;
      isDone = open.name === shape;
      if (isDone) open.closing = word;
    }
    word.within = open;
    if (isSign(word, '(', '[')) unclosed[(open = word).name as '(' | '[']++;
  }
}

/** Marks the declared name and the words of its attributes. Gives the bracket of its indexes. */
function markHead(statement: Word[], type: Body['type']): Word | undefined {
  let name = statement.at(1);
  if (type === 'constraint') {
    if (name?.name === 'to') [name.role, name] = ['keyword', name.next];
    if (!statement.some((word) => isSign(word, ':'))) return undefined;
  }
  if (type === 'objective' || name?.role !== 'name') return undefined;
  name.declares = type;
  if (type === 'player' || type === 'constraint') name.role = type;
  const bracket = isSign(name.next, '[') ? name.next : undefined;
  if (type === 'choose' || type === 'equilibrium') markAttributes(statement, bracket?.closing ?? name);
  return bracket;
}

function markAttributes(statement: Word[], endOfHead: Word): void {
  let isAfter = false;
  for (const word of statement) {
    const { previous, within, role, name } = word;
    if (!within && isSign(word, ',', ':')) isAfter = false;
    if (role !== 'name' || isSign(previous, '.')) continue;
    if (!within && (previous === endOfHead || isSign(previous, ',')) && ['start', 'after'].includes(name)) {
      word.role = 'keyword';
      isAfter = name === 'after';
    } else if (isAfter && name === ALL_SHOCKS) word.role = 'keyword';
    else if (isAfter && (!within || standsAsSide(word))) word.isSeen = true;
  }
}

/** As `v` does in `if(condition, v, w)`. */
function standsAsSide({ previous, next, within }: Word): boolean {
  return within?.previous?.name === 'if' && isSign(previous, ',') && isSign(next, ',', ')');
}

function markRole(word: Word): void {
  const { role, name, previous, next } = word;
  if (isSign(previous, '.') && ['name', 'text', 'number'].includes(role)) word.role = 'column';
  else if (role !== 'name' || word.declares) return;
  else if (RESERVED_WORDS.includes(name)) word.role = name === 'if' && isCalled(word) ? 'function' : 'keyword';
  else if (isSign(next, '(')) word.role = 'function';
  else if (previous?.previous?.role === 'function' && previous.previous.name === 'shadow') word.role = 'constraint';
  else if (next?.role === 'name' && next.name === 'in') [word.role, word.binder] = ['index', word];
  else if (isKeyword(previous, 'in') && isWholeSource(word)) word.role = 'table';
  else if (isSign(next, '[') && isSign(next.closing?.next, '.')) word.role = 'table';
}

/** Unlike the `if` of `f in firms if (a or b)`. */
function isCalled({ previous, next }: Word): boolean {
  return (
    isSign(next, '(') && (previous?.role === 'keyword' || previous?.role === 'sign') && !isSign(previous, ')', ']')
  );
}

/** Unlike the first word of a range, such as `n..9` or `f.first..f.last`. */
function isWholeSource({ next }: Word): boolean {
  const after = isSign(next, '.') && next.next?.role !== 'sign' ? next.next?.next : next;
  return !isSign(after, '..', '+', '-', '*', '/', '^', '[');
}

/**
 * An index reaches throughout its brackets, and a declared name's throughout the statement. Only what an index runs over
 * cannot see that index, or later ones. Gives the scope of the whole statement.
 */
function bindIndexes(statement: Word[], head: Word | undefined, outer: Scope | undefined): Scope | undefined {
  const bound = new Map<Word | undefined, Word[]>();
  for (const word of statement) if (word.binder && !bound.get(word.within)?.push(word)) bound.set(word.within, [word]);
  const inside = (bracket: Word | undefined, around: Scope | undefined): Scope | undefined =>
    (bracket && bound.get(bracket))?.reduce<Scope | undefined>(
      (so, binder) => (so && so.depth >= DEEPEST ? so : { binder, outer: so, depth: (so?.depth ?? 0) + 1 }),
      around,
    ) ?? around;
  const whole = inside(head, outer);
  const scopes = new Map<Word | undefined, { all?: Scope; present?: Scope }>([
    [undefined, { all: whole, present: whole }],
  ]);
  for (const word of statement) {
    const here = scopes.get(word.within) ?? {};
    if (isSign(word, ',') || isKeyword(word, 'if')) here.present = here.all;
    word.scope = here.present;
    if (word.binder) {
      let own = here.all;
      while (own && own.binder !== word) own = own.outer;
      if (own) here.present = own.outer;
    } else if (isSign(word, '(', '[')) {
      const all = word === head ? whole : inside(word, word.scope);
      scopes.set(word, { all, present: all });
    } else if (word.role === 'name' && !word.declares && !isSign(word.next, '[')) {
      word.binder = bindersIn(word.scope).find(({ name }) => name === word.name);
      if (word.binder) word.role = 'index';
    }
  }
  return whole;
}
