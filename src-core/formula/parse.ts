import type { Span } from '../support/errors';
import { LIMITS } from '../support/limits';
import { decimalMark, marked } from '../support/notation';
import { didYouMean, quoted } from '../support/suggest';
import { FUNCTION_NAMES, FormulaError, type Comparison, type FunctionName, type Relation, type Syntax } from './syntax';
import { Tokens } from './tokens';

const RELATIONS: readonly Relation[] = ['<=', '>=', '='];

export function parseFormula(text: string): Syntax {
  const parser = parserOf(text);
  const formula = parser.sum();
  parser.expect('end');
  return formula;
}

export function parseComparison(text: string): Comparison {
  const parser = parserOf(text);
  const left = parser.sum();
  const relation = parser.relation();
  const right = parser.sum();
  parser.expect('end');
  return { left, relation, right };
}

function parserOf(text: string): Parser {
  if (text.length <= LIMITS.formulaCharacters) return new Parser(new Tokens(text));
  throw new FormulaError(`The formula is longer than the limit of ${LIMITS.formulaCharacters} characters.`, {
    start: 0,
    end: 1,
  });
}

/** Reads arithmetic. A larger language adds its own atoms. */
export class Parser<Extra = never> {
  protected readonly functionNames: readonly string[] = FUNCTION_NAMES;
  protected depth = 0;

  constructor(protected readonly tokens: Tokens) {}

  sum(): Syntax<Extra> {
    const first = this.product();
    if (!this.tokens.is('+') && !this.tokens.is('-')) return first;
    const terms = [first];
    const negated = [false];
    while (this.tokens.is('+') || this.tokens.is('-')) {
      negated.push(this.tokens.is('-'));
      this.tokens.advance();
      terms.push(this.product());
    }
    return { type: 'sum', terms, negated };
  }

  relation(): Relation {
    const relation = RELATIONS.find((sign) => this.tokens.take(sign));
    if (relation) return relation;
    return this.tokens.is('end') ? this.tokens.fail('A constraint needs one of <=, >= or =.') : this.unexpected();
  }

  expect(kind: string): void {
    if (!this.tokens.take(kind)) this.unexpected();
  }

  private product(): Syntax<Extra> {
    const first = this.signed();
    if (!this.tokens.is('*') && !this.tokens.is('/')) return first;
    const factors = [first];
    const inverted = [false];
    while (this.tokens.is('*') || this.tokens.is('/')) {
      inverted.push(this.tokens.is('/'));
      this.tokens.advance();
      factors.push(this.signed());
    }
    return { type: 'product', factors, inverted };
  }

  protected descend(): void {
    if (++this.depth > LIMITS.formulaNesting) {
      this.tokens.fail(`The formula is nested more deeply than the limit of ${LIMITS.formulaNesting} levels.`);
    }
  }

  /** Every way of nesting arithmetic passes through here, so this is where depth is limited. */
  private signed(): Syntax<Extra> {
    this.descend();
    let result: Syntax<Extra>;
    if (this.tokens.take('-')) result = { type: 'sum', terms: [this.signed()], negated: [true] };
    else if (this.tokens.take('+')) result = this.signed();
    else {
      const base = this.atom();
      result = this.tokens.take('^') ? { type: 'power', base, exponent: this.signed() } : base;
    }
    this.depth--;
    return result;
  }

  protected atom(): Syntax<Extra> {
    const { tokens } = this;
    const { text, start, end } = tokens;
    if (tokens.is('number')) {
      const value = Number(text);
      if (!Number.isFinite(value)) tokens.fail(`The number ${quoted(marked(text))} is too large.`);
      tokens.advance();
      return { type: 'number', value };
    }
    if (tokens.take('name'))
      return tokens.is('(') ? this.call(text, { start, end }) : { type: 'name', name: text, start, end };
    if (tokens.take('(')) {
      const inner = this.sum();
      this.close({ start, end });
      return inner;
    }
    return tokens.fail(
      tokens.is('end')
        ? 'The formula ends where a number or a name should follow.'
        : `A number or a name should come before ${quoted(text)}.`,
    );
  }

  protected call(written: string, span: Span): Syntax<Extra> {
    const name = FUNCTION_NAMES.find((known) => known === written);
    if (!name) {
      const hint = didYouMean(written, this.functionNames) || ' To multiply, write "*" before the bracket.';
      throw new FormulaError(`${quoted(written)} is not a function.${hint}`, span);
    }
    const bracket = { start: this.tokens.start, end: this.tokens.end };
    this.tokens.advance();
    return this.restOfCall(name, span, bracket, this.sum());
  }

  protected restOfCall(name: FunctionName, span: Span, bracket: Span, first: Syntax<Extra>): Syntax<Extra> {
    const args = [first];
    while (this.tokens.take(',')) args.push(this.sum());
    this.close(bracket);
    const compares = name === 'min' || name === 'max';
    if (compares !== args.length > 1) {
      const several = decimalMark() === 'comma' ? 'two or more values, with ";" between them' : 'two or more values';
      throw new FormulaError(`${name} takes ${compares ? several : 'one value'}.`, span);
    }
    return { type: 'call', name, args };
  }

  protected close(bracket: Span, sign = ')'): void {
    if (this.tokens.is('end')) throw new FormulaError('This bracket is never closed.', bracket);
    this.expect(sign);
  }

  protected unexpected(): never {
    const { tokens } = this;
    if (tokens.is(')')) tokens.fail('This bracket was never opened.');
    if (tokens.is(','))
      tokens.fail(
        'A comma cannot stand here. In a file or a flag, write decimals with a point, and no thousands separators.',
      );
    if (RELATIONS.some((sign) => tokens.is(sign)))
      tokens.fail(`${quoted(tokens.text)} cannot stand here: only a constraint compares, and only once.`);
    return tokens.fail(`An operator is missing before ${quoted(marked(tokens.text))}. To multiply, write "*".`);
  }
}
