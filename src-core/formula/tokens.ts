import { marked } from '../support/notation';
import { quoted } from '../support/suggest';
import { FormulaError } from './syntax';

export const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{Nd}₀-₉_]*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');
const NAME_HERE = new RegExp(NAME, 'uy');
const NUMBER_HERE = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y;
const SPACE = /\s/;
const PLAIN_SIGNS = '+-/^(),';

/** Other spellings of a sign, as they arrive from a paper or another language. */
const SPELLINGS = new Map([
  ['**', '^'],
  ['<=', '<='],
  ['>=', '>='],
  ['==', '='],
  ['=', '='],
  ['*', '*'],
  ['−', '-'],
  ['–', '-'],
  ['×', '*'],
  ['·', '*'],
  ['≤', '<='],
  ['≥', '>='],
]);

/** Holds the place of a typed comma that could be read in two ways, so that the formula is refused. It is the full-width one. */
export const DOUBTFUL_COMMA = '\uff0c';

function refusalOf(character: string): string {
  if (character === DOUBTFUL_COMMA)
    return 'A comma here could be part of a number, or stand between two values. In a field, write ";" between values.';
  if (character === '%')
    return `A percentage cannot stand here. A tariff, a cost or a tax per unit is an amount of money. Where a share is meant, write ${marked('0.25')} for 25%.`;
  return `${quoted(character)} cannot be used in a formula.${HINTS.get(character) ?? ''}`;
}

const HINTS = new Map([
  ['<', ' Write "<=" in a constraint.'],
  ['>', ' Write ">=" in a constraint.'],
  [
    '±',
    ' Demand, costs and capacities can be uncertain: write 100 + 20*w with a shock w, or type 100 ± 20 into their fields.',
  ],
]);

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** A cursor over a formula's tokens. `kind` is `number`, `name`, `end` or the sign itself. */
export class Tokens {
  kind = '';
  start = 0;
  end = 0;

  constructor(
    protected readonly source: string,
    from = 0,
  ) {
    this.end = from;
    this.advance();
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  is(kind: string): boolean {
    return this.kind === kind;
  }

  /** Moves past the token if it is of this kind. */
  take(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  advance(): void {
    const { source } = this;
    let at = this.end;
    while (at < source.length && !isPrintableAscii(source.charCodeAt(at)) && SPACE.test(source[at])) at++;
    this.start = this.end = at;
    if (at === source.length) this.kind = 'end';
    else this.read();
  }

  /** Reads the token that begins at `start`. */
  protected read(): void {
    const { source, start: at } = this;
    if (PLAIN_SIGNS.includes(source[at])) this.found(source[at], at + 1);
    else if (!this.matchesSign() && !this.matches('number', NUMBER_HERE) && !this.matches('name', NAME_HERE)) {
      const character = String.fromCodePoint(source.codePointAt(at) ?? 0);
      this.end = at + character.length;
      this.fail(refusalOf(character));
    }
  }

  fail(message: string): never {
    throw new FormulaError(message, { start: this.start, end: this.end });
  }

  protected found(kind: string, end: number): true {
    this.kind = kind;
    this.end = end;
    return true;
  }

  private matchesSign(): boolean {
    const single = SPELLINGS.get(this.source[this.start]);
    if (single === undefined && !'<>'.includes(this.source[this.start])) return false;
    const pair = this.source.slice(this.start, this.start + 2);
    const double = SPELLINGS.get(pair);
    if (double !== undefined) return this.found(double, this.start + pair.length);
    return single !== undefined && this.found(single, this.start + 1);
  }

  protected matches(kind: string, pattern: RegExp): boolean {
    pattern.lastIndex = this.start;
    return pattern.test(this.source) && this.found(kind, pattern.lastIndex);
  }
}

function isPrintableAscii(code: number): boolean {
  return code > 32 && code < 127;
}

/** The formula with names replaced, and all else as written. Function names are left alone. */
export function replaceNames(source: string, replacements: ReadonlyMap<string, string>): string {
  let result = '';
  let copied = 0;
  for (const tokens = new Tokens(source); !tokens.is('end');) {
    const { start, end } = tokens;
    const replacement = tokens.is('name') ? replacements.get(tokens.text) : undefined;
    tokens.advance();
    if (replacement === undefined || tokens.is('(')) continue;
    result += source.slice(copied, start) + replacement;
    copied = end;
  }
  return result + source.slice(copied);
}
