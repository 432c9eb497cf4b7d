import { FormulaError, unlessFaulty, type Name } from '../../formula/syntax';
import type { Problem, Span } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { didYouMean, quoted } from '../../support/suggest';
import { RESERVED_WORDS, TermParser } from './parse-term';
import type { Attribute, Body, Head, Rules, Statement } from './syntax';
import { RuleTokens } from './tokens';

/** The words that begin a statement, and what each begins. */
export const KEYWORDS = new Map<string, Exclude<Body['type'], 'faulty'>>([
  ['let', 'let'],
  ['leader', 'player'],
  ['follower', 'player'],
  ['player', 'player'],
  ['choose', 'choose'],
  ['maximize', 'objective'],
  ['minimize', 'objective'],
  ['maximise', 'objective'],
  ['minimise', 'objective'],
  ['subject', 'constraint'],
  ['equilibrium', 'equilibrium'],
]);
const FIRST_WORD = /^(\s*)([\p{L}\p{M}\p{N}_]*)/u;
const IS_BLANK = /^\s*(#|$)/;
/** A line's comment, where a "#" in quotes begins none. */
const QUOTED_OR_COMMENT = /"[^"]*"|“[^”]*”|#(.*)/gs;
const KEYWORD_HINT =
  'A statement begins with let, leader, follower, player, choose, maximize, minimize, subject to or equilibrium.';

export function linesOf(model: string | readonly string[]): string[] {
  return (typeof model === 'string' ? model : model.join('\n')).split(/\r\n?|\n/);
}

/** Reads every statement that it can, and never throws: the others come back as `faulty`. */
export function parseRules(model: string | readonly string[]): Rules {
  const lines = linesOf(model);
  const text = lines.join('\n');
  let offset = 0;
  const lineStarts = lines.map((line) => (offset += line.length + 1) - line.length - 1);
  const excess =
    lines.length > LIMITS.ruleLines
      ? `The rules have ${lines.length} lines, and the limit is ${LIMITS.ruleLines}. Put what repeats in a table.`
      : text.length > LIMITS.formulaCharacters
        ? `The rules are longer than the limit of ${LIMITS.formulaCharacters} characters.`
        : undefined;
  if (excess) {
    const at = { start: 0, end: 0 };
    const statement: Statement = { type: 'faulty', message: excess, at, keyword: at, ...at, line: 1, lastLine: 1 };
    return { text, lineStarts, statements: [statement] };
  }
  const groups: number[][] = [];
  lines.forEach((line, i) => {
    if (IS_BLANK.test(line)) return;
    if (groups.length === 0 || KEYWORDS.has(firstWord(line).word)) groups.push([i]);
    else groups[groups.length - 1].push(i);
  });
  return { text, lineStarts, statements: groups.flatMap((group) => statementsOn(group, lines, { text, lineStarts })) };
}

/** A fault at offsets of the whole text, as one in its line. */
export function problemAt({ text, lineStarts }: Rules, message: string, { start, end }: Span): Problem {
  const line = lineStarts.findLastIndex((offset) => offset <= start);
  const [from, to] = [lineStarts[line], (lineStarts.at(line + 1) ?? text.length + 1) - 1];
  return { path: ['model', line], message, span: { start: start - from, end: Math.min(end, to) - from } };
}

function firstWord(line: string): { word: string; indent: number } {
  const [, space = '', word = ''] = FIRST_WORD.exec(line) ?? [];
  return { word, indent: space.length };
}

function commentOn(line: string): { label?: string; codeEnd: number } {
  const comment = [...line.matchAll(QUOTED_OR_COMMENT)].find(([found]) => found.startsWith('#'));
  return { label: comment?.[1].trim() || undefined, codeEnd: line.slice(0, comment?.index).trimEnd().length };
}

/** One statement, unless a line that seemed to run on begins with a mistyped keyword. */
function statementsOn(group: number[], lines: string[], rules: Omit<Rules, 'statements'>): Statement[] {
  const [first, last] = [group[0], group[group.length - 1]];
  const { word, indent } = firstWord(lines[first]);
  const start = rules.lineStarts[first] + indent;
  const keyword = { start, end: start + Math.max(1, word.length) };
  const ending = commentOn(lines[last]);
  const end = rules.lineStarts[last] + ending.codeEnd;
  const label = ending.label ?? commentOn(lines[first]).label;
  const place = { start, end, keyword, line: first + 1, lastLine: last + 1, ...(label && { label }) };
  const meant = KEYWORDS.get(word);
  if (!meant) {
    const hint = didYouMean(word, KEYWORDS.keys());
    return [
      {
        type: 'faulty',
        message: hint ? `${quoted(word)} begins no statement.${hint}` : KEYWORD_HINT,
        at: keyword,
        ...place,
      },
    ];
  }
  let parser: StatementParser | undefined;
  try {
    parser = new StatementParser(new RuleTokens(rules.text.slice(0, end), keyword.end));
    return [{ ...parser.body(word, meant), ...place }];
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const stray = group.findIndex((i) => error.span.start === rules.lineStarts[i] + firstWord(lines[i]).indent);
    if (stray > 0 && didYouMean(firstWord(lines[group[stray]]).word, KEYWORDS.keys()))
      return [group.slice(0, stray), group.slice(stray)].flatMap((part) => statementsOn(part, lines, rules));
    // At the end there is no token to point at, so the last character stands in.
    const at = error.span.start === end ? { start: end - 1, end } : { start: error.span.start, end: error.span.end };
    return [{ type: 'faulty', meant, name: parser?.declared, message: error.message, at, ...place }];
  }
}

class StatementParser extends TermParser {
  declared?: Name;

  body(word: string, type: Exclude<Body['type'], 'faulty'>): Body {
    const body = this.unfinished(word, type);
    this.expect('end');
    return body;
  }

  private unfinished(word: string, type: Exclude<Body['type'], 'faulty'>): Body {
    const { tokens } = this;
    switch (type) {
      case 'let': {
        const head = this.head('let price = 100 - Q');
        if (!tokens.take('=')) tokens.fail('"=" and a formula should follow the name, as in: let price = 100 - Q');
        return { type, head, formula: this.sum() };
      }
      case 'player': {
        const head = this.head(`${word} Firm[f in firms]`);
        if (!tokens.is('end'))
          tokens.fail(
            'A player has a name of one word, and perhaps indexes. What it chooses and wants begins on the next line.',
          );
        return { type, head, role: word === 'leader' ? 'leader' : 'follower' };
      }
      case 'choose':
        return { type, head: this.head('choose q >= 0'), attributes: this.attributes('end') };
      case 'objective':
        return { type, sense: word.startsWith('max') ? 'maximize' : 'minimize', formula: this.sum() };
      case 'constraint': {
        if (!tokens.takeWord('to')) tokens.fail('A constraint begins with "subject to".');
        const head = this.hasColon() ? this.head('subject to limit: q <= 40') : undefined;
        if (head && !tokens.take(':'))
          tokens.fail('A constraint has a name of one word, perhaps indexes, and then ":".');
        return { type, ...(head && { head }), left: this.sum(), relation: this.relation(), right: this.sum() };
      }
      case 'equilibrium': {
        const head = this.head('equilibrium price >= 0: supply - demand');
        const attributes = this.attributes(':');
        if (!tokens.take(':'))
          tokens.fail('":" and a formula should follow, as in: equilibrium price >= 0: supply - demand');
        const formula = this.sum();
        if (['=', '<=', '>='].includes(tokens.kind))
          tokens.fail(
            'An equilibrium has one formula, which is 0 between the bounds. For supply = demand, write supply - demand.',
          );
        return { type, head, attributes, formula };
      }
    }
  }

  private hasColon(): boolean {
    const ahead = this.tokens.copy();
    unlessFaulty(() => {
      while (!ahead.is(':') && !ahead.is('end')) ahead.advance();
    });
    return ahead.is(':');
  }

  private head(example: string): Head {
    const { tokens } = this;
    if (RESERVED_WORDS.includes(tokens.text))
      tokens.fail(`${quoted(tokens.text)} is a word of the rules, and cannot be a name.`);
    if (tokens.isWord('__proto__')) tokens.fail('"__proto__" cannot be a name.');
    const name = (this.declared = this.name(`A name should follow, as in: ${example}`));
    const bracket = this.here();
    if (!tokens.take('[')) return { name, indexes: { items: [], start: name.start, end: name.end } };
    const indexes = this.indexes();
    this.close(bracket, ']');
    return { name, indexes };
  }

  private attributes(closing: string): Attribute[] {
    const { tokens } = this;
    if (tokens.is(closing) || tokens.is('end')) return [];
    tokens.take(',');
    const attributes = this.listOf(() => this.attribute());
    if (['>=', '<='].includes(tokens.kind) || tokens.isWord('start') || tokens.isWord('after') || tokens.isWord('and'))
      tokens.fail('Put a comma between attributes, as in: >= 0, <= 40, start 10');
    return attributes;
  }

  private attribute(): Attribute {
    const { tokens } = this;
    const span = this.here();
    if (tokens.takeWord('after'))
      return {
        type: 'after',
        seen: this.listOf(
          () => this.sum(),
          () => tokens.takeWord('and'),
        ),
        ...span,
      };
    const type = tokens.takeWord('start') ? 'start' : (['>=', '<='] as const).find((sign) => tokens.take(sign));
    if (type) return { type, value: this.sum(), ...span };
    const hint = tokens.is('name')
      ? didYouMean(tokens.text, ['start', 'after']) || ' Each variable has a statement of its own.'
      : '';
    return tokens.fail(
      `An attribute should stand here: ">=", "<=" or "start" and then a formula, or "after shocks".${hint}`,
    );
  }
}
