import { Parser } from '../../formula/parse';
import { FUNCTION_NAMES, FormulaError, type Name } from '../../formula/syntax';
import type { Span } from '../../support/errors';
import { quoted } from '../../support/suggest';
import type { Comparator, Form, Indexes, Source, Term } from './syntax';
import type { RuleTokens } from './tokens';

/** The functions that only the rules have. */
export const RULE_FUNCTIONS = ['sum', 'if', 'E', 'cvar', 'shadow', 'previous', 'next'] as const;
export const RESERVED_WORDS: readonly string[] = ['and', 'or', 'not', 'in', 'for', 'if'];
const COMPARATORS: readonly Comparator[] = ['=', '!=', '<', '<=', '>', '>='];

const USAGE = {
  sum: 'Say what the sum runs over, as in sum(q[f] for f in firms).',
  min: 'Say what it runs over, as in min(f.cost for f in firms).',
  max: 'Say what it runs over, as in max(f.cost for f in firms).',
  if: 'if takes a condition and two values, as in if(t = 1, 0, stock[t - 1]).',
  E: 'E takes one value.',
  cvar: 'cvar takes a formula and a share, as in cvar(profit, 0.1).',
  shadow: 'shadow takes the name of one constraint, as in shadow(balance[n]).',
  previous: 'previous takes one index.',
  next: 'next takes one index.',
};

/** Reads the formulas, conditions and indexes of the rules. */
export class TermParser extends Parser<Form> {
  protected override readonly functionNames = [...FUNCTION_NAMES, ...RULE_FUNCTIONS];

  constructor(protected override readonly tokens: RuleTokens) {
    super(tokens);
  }

  protected here(): Span {
    return { start: this.tokens.start, end: this.tokens.end };
  }

  protected since(start: number): Span {
    return { start, end: this.tokens.previousEnd };
  }

  protected name(missing: string): Name {
    const { tokens } = this;
    if (!tokens.is('name')) tokens.fail(missing);
    const name: Name = { type: 'name', name: tokens.text.normalize(), ...this.here() };
    tokens.advance();
    return name;
  }

  protected listOf<Item>(read: () => Item, hasMore = () => this.tokens.take(',')): Item[] {
    const items = [read()];
    while (hasMore()) items.push(read());
    return items;
  }

  protected indexes(): Indexes {
    const { tokens } = this;
    const { start } = tokens;
    const { depth } = this;
    const items = this.listOf(() => {
      this.descend();
      const key = this.sum();
      if (!tokens.isWord('in')) return { key };
      if (key.type !== 'name') return tokens.fail('An index is one name, as in "f in firms".');
      tokens.advance();
      return { index: key, source: this.source() };
    });
    this.depth = depth;
    const condition = tokens.takeWord('if') ? this.condition() : undefined;
    return { items, ...(condition && { condition }), ...this.since(start) };
  }

  protected override atom(): Term {
    const { tokens } = this;
    const { start } = tokens;
    const { depth } = this;
    let term = this.primary();
    while (tokens.take('.')) {
      this.descend();
      term = { type: 'cell', row: term, column: this.column(), ...this.since(start) };
    }
    this.depth = depth;
    return term;
  }

  protected override unexpected(): never {
    const { tokens } = this;
    if (tokens.is('end')) tokens.fail('The statement ends too soon.');
    if (tokens.is(']')) tokens.fail('This bracket was never opened.');
    if (tokens.isWord('for')) tokens.fail('"for" stands only in sum, min or max, as in sum(q[f] for f in firms).');
    if (tokens.isWord('if'))
      tokens.fail('"if" follows indexes, as in q[f in firms if f.cost > 0], or chooses, as in if(condition, a, b).');
    if (['<', '>', '!='].includes(tokens.kind))
      tokens.fail(`${quoted(tokens.text)} stands only in a condition, and only once. A constraint has <=, >= or =.`);
    if ([':', '..', '[', '.'].includes(tokens.kind) || RESERVED_WORDS.includes(tokens.text))
      tokens.fail(`${quoted(tokens.text)} cannot stand here.`);
    return super.unexpected();
  }

  protected override close(bracket: Span, sign = ')'): void {
    const other = sign === ')' ? ']' : ')';
    if (this.tokens.is(other) || this.tokens.is(':'))
      throw new FormulaError(`This bracket is never closed: "${sign}" is missing.`, bracket);
    super.close(bracket, sign);
  }

  private source(): Source {
    const { start } = this.tokens;
    const from = this.sum();
    if (this.tokens.take('..')) return { type: 'range', from, to: this.sum() };
    if (from.type === 'name') return { type: 'rows', table: from };
    if (from.type === 'cell' && from.row.type === 'name')
      return { type: 'values', table: from.row, column: from.column };
    throw new FormulaError(
      'An index runs over a table, a column or whole numbers: "f in firms", "o in plants.owner" or "t in 1..24".',
      this.since(start),
    );
  }

  private condition(): Term {
    return this.joined('or', () => this.joined('and', () => this.negation()));
  }

  private joined(type: 'and' | 'or', read: () => Term): Term {
    const { start } = this.tokens;
    const parts = this.listOf(read, () => this.tokens.takeWord(type));
    return parts.length === 1 ? parts[0] : { type, parts, ...this.since(start) };
  }

  private negation(): Term {
    const { tokens } = this;
    const { start } = tokens;
    if (tokens.takeWord('not')) {
      this.descend();
      const of = this.negation();
      this.depth--;
      return { type: 'not', of, ...this.since(start) };
    }
    const left = this.sum();
    const sign = COMPARATORS.find((known) => tokens.take(known));
    return sign ? { type: 'compare', left, sign, right: this.sum(), ...this.since(start) } : left;
  }

  private column(): Name {
    const { tokens } = this;
    const span = this.here();
    const name = tokens.is('text') ? tokens.text.slice(1, -1) : tokens.text;
    if (tokens.take('text') || tokens.take('number')) return { type: 'name', name: name.normalize(), ...span };
    return this.name('The name of a column should follow the point, as in f.cost or f."unit cost".');
  }

  private primary(): Term {
    const { tokens } = this;
    const { text } = tokens;
    const span = this.here();
    if (tokens.take('text')) return { type: 'text', value: text.slice(1, -1), ...span };
    if (tokens.take('(')) {
      const inner = this.condition();
      this.close(span);
      return inner;
    }
    if (!tokens.is('name')) return super.atom();
    const name = this.name('');
    if (RESERVED_WORDS.includes(text) && !(text === 'if' && tokens.is('(')))
      throw new FormulaError(`A number or a name should come before ${quoted(text)}.`, span);
    if (tokens.is('(')) return this.call(text, span);
    return tokens.is('[') ? { type: 'member', name, keys: this.keys(), ...this.since(span.start) } : name;
  }

  private keys(): Term[] {
    const bracket = this.here();
    if (!this.tokens.take('[')) return [];
    const keys = this.listOf(() => this.sum());
    if (this.tokens.isWord('in'))
      this.tokens.fail(
        '"in" stands where a name is declared, or after "for". To add up, write sum(q[f] for f in firms).',
      );
    this.close(bracket, ']');
    return keys;
  }

  protected override call(written: string, span: Span): Term {
    const { tokens } = this;
    const name = written === 'min' || written === 'max' ? written : RULE_FUNCTIONS.find((known) => known === written);
    if (!name) return super.call(written, span);
    const bracket = this.here();
    tokens.advance();
    const closed = (): Span => {
      if (tokens.is(',')) tokens.fail(USAGE[name]);
      this.close(bracket);
      return this.since(span.start);
    };
    const further = (): Term => (tokens.take(',') ? this.sum() : tokens.fail(USAGE[name]));
    if (name === 'shadow') return { type: name, name: this.name(USAGE[name]), keys: this.keys(), ...closed() };
    if (name === 'if')
      return { type: name, condition: this.condition(), then: further(), otherwise: further(), ...closed() };
    const first = this.sum();
    if (name === 'cvar') return { type: name, of: first, tail: further(), ...closed() };
    if (name === 'E' || name === 'previous' || name === 'next') return { type: name, of: first, ...closed() };
    if (!tokens.takeWord('for')) {
      if (name !== 'sum') return this.restOfCall(name, span, bracket, first);
      if (!tokens.is(')') && !tokens.is(',')) this.close(bracket);
      tokens.fail(USAGE.sum);
    }
    const indexes = this.indexes();
    if (indexes.items.some((item) => 'key' in item)) throw new FormulaError(USAGE[name], indexes);
    if (tokens.isWord('for')) tokens.fail('Write "for" once, with commas between the indexes.');
    return { type: 'over', name, body: first, indexes, ...closed() };
  }
}
