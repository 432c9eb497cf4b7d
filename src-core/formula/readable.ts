import { decimalMark, marked } from '../support/notation';
import { parseComparison, parseFormula } from './parse';
import { unlessFaulty, type Syntax } from './syntax';
import { tidy } from './tidy';

/** Beside a decimal comma, a comma between values would read as part of one. */
export function argumentSeparator(): string {
  return decimalMark() === 'comma' ? '; ' : ', ';
}

/**
 * A formula or constraint for a reader: tidied, and with the reader's decimal mark. One that needs neither stays as it
 * was written, and so does text that is no formula.
 */
export function readableFormula(text: string): string {
  const readable = unlessFaulty(() => {
    const { left, relation, right } = /[=≤≥]/.test(text)
      ? parseComparison(text)
      : { left: parseFormula(text), relation: '', right: undefined };
    const sides = right ? [left, right] : [left];
    const [plain, tidied] = [sides, sides.map(tidy)].map((parts) => parts.map(written).join(` ${relation} `));
    return plain === tidied && decimalMark() === 'point' ? text : tidied;
  });
  return readable ?? text;
}

function within(node: Syntax, ...looser: Syntax['type'][]): string {
  return looser.includes(node.type) ? `(${written(node)})` : written(node);
}

function written(node: Syntax): string {
  switch (node.type) {
    case 'number':
      return marked(String(node.value).replace('e+', 'e'));
    case 'name':
      return node.name;
    case 'sum':
      return node.terms
        .map((term, k) => (node.negated[k] ? (k > 0 ? ' - ' : '-') : k > 0 ? ' + ' : '') + within(term, 'sum'))
        .join('');
    case 'product':
      return node.factors
        .map((factor, k) =>
          node.inverted[k] ? `/${within(factor, 'sum', 'product')}` : (k > 0 ? '*' : '') + within(factor, 'sum'),
        )
        .join('');
    case 'power':
      return [node.base, node.exponent].map((side) => within(side, 'sum', 'product', 'power')).join('^');
    case 'call':
      return `${node.name}(${node.args.map(written).join(argumentSeparator())})`;
  }
}
