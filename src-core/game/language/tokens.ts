import { Tokens } from '../../formula/tokens';

const COMMENTS = /(?:#[^\n]*\s*)+/y;
const SIGN = /\.\.|!=|[[\]:]|<(?![=>])|>(?!=)/y;
const NOT_EQUAL = /≠|<>/y;
const TEXT = /"[^"\n]*"|“[^”\n]*”/y;
/** The 1 of `1..T`, which a formula would read as "1.". */
const RANGE_START = /\d+(?=\.\.)/y;
/** A point is a cell's unless it begins a number, as in `.5`. In `f.2030` it does not. */
const POINT = /\.(?!\d)|(?<=[\p{L}\p{M}\p{N}_\])])\./uy;

/** A formula's tokens, and `text`, `[`, `]`, `.`, `..`, `:`, `<`, `>` and `!=`. Comments are passed over. */
export class RuleTokens extends Tokens {
  /** Where the token before this one ended. Only declared, since the base's constructor sets it. */
  declare previousEnd: number;

  /** A second cursor at the same token, for looking ahead. */
  copy(): RuleTokens {
    return new RuleTokens(this.source, this.start);
  }

  isWord(word: string): boolean {
    return this.is('name') && this.text === word;
  }

  takeWord(word: string): boolean {
    return this.isWord(word) && this.take('name');
  }

  override advance(): void {
    const { end } = this;
    super.advance();
    this.previousEnd = end;
  }

  protected override read(): void {
    if (this.matches('comment', COMMENTS)) super.advance();
    else if (this.matches('sign', SIGN)) this.kind = this.text;
    else if (
      !this.matches('text', TEXT) &&
      !this.matches('!=', NOT_EQUAL) &&
      !this.matches('number', RANGE_START) &&
      !this.matches('.', POINT)
    ) {
      const character = this.source[this.start];
      if (!`"“'‘`.includes(character)) return super.read();
      this.end++;
      this.fail(
        `"“`.includes(character) ? 'This quotation mark is never closed.' : 'Put text in double quotes, as in "North".',
      );
    }
  }
}
