import { marked } from '../support/notation';
import { withoutLongNumbers } from '../support/numerals';
import { argumentSeparator } from './readable';
import type { Comparison, Relation, Syntax } from './syntax';
import { tidy } from './tidy';

const GREEK = new Set(
  'alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega'.split(' '),
);
const RELATIONS: Record<Relation, string> = { '<=': '\\le', '>=': '\\ge', '=': '=' };

/** Typesets from the checked syntax tree, so nothing that a user wrote can act as a TeX command. */
export function latex(node: Syntax): string {
  return typeset(tidy(node));
}

function typeset(node: Syntax): string {
  switch (node.type) {
    case 'number':
      // In braces a comma is not punctuation, and takes no space after it.
      return marked(String(withoutLongNumbers(node.value)))
        .replace(',', '{,}')
        .replace(/e\+?(-?\d+)$/, ' \\times 10^{$1}');
    case 'name':
      return nameLatex(node.name);
    case 'sum':
      return node.terms
        .map(
          (term, i) =>
            (node.negated[i] ? ' - ' : i > 0 ? ' + ' : '') +
            (node.negated[i] || startsWithSign(term) ? factor(term) : typeset(term)),
        )
        .join('');
    case 'product': {
      const side = (below: boolean): Syntax[] => node.factors.filter((_, i) => node.inverted[i] === below);
      return side(true).length > 0 ? `\\frac{${product(side(false))}}{${product(side(true))}}` : product(node.factors);
    }
    case 'power': {
      const base = typeset(node.base);
      const isPlain = node.base.type === 'name' || /^[\d.{,}]+$/.test(base);
      return `{${isPlain ? base : brackets(base)}}^{${typeset(node.exponent)}}`;
    }
    case 'call': {
      const args = node.args.map(typeset).join(argumentSeparator());
      if (node.name === 'sqrt') return `\\sqrt{${args}}`;
      return node.name === 'abs' ? `\\left|${args}\\right|` : `\\${node.name}${brackets(args)}`;
    }
  }
}

export function comparisonLatex({ left, relation, right }: Comparison): string {
  return `${latex(left)} ${RELATIONS[relation]} ${latex(right)}`;
}

function nameLatex(name: string): string {
  const [, stem = name, index = ''] = /^([^_\d]+)(?:_|(?=\d))(.+)$/.exec(name) ?? [];
  const word = (text: string): string => {
    if (GREEK.has(text)) return `{\\${text}}`;
    return /^([a-zα-ω]|\d+)$/i.test(text) ? text : `\\textit{${text.replaceAll('_', '\\_')}}`;
  };
  return index ? `${word(stem)}_{${word(index)}}` : word(stem);
}

function product(factors: Syntax[]): string {
  if (factors.length === 1) return typeset(factors[0]);
  return factors
    .map((item, i) => {
      const text = i === 0 && startsWithSign(item) ? typeset(item) : factor(item);
      if (i === 0) return text;
      const needsDot = /^\{*\d|^\\frac/.test(text) || runTogether(factors[i - 1], item);
      return `${needsDot ? ' \\cdot ' : '\\,'}${text}`;
    })
    .join('');
}

/** Letters side by side read as a product, but words read as one name. */
function runTogether(left: Syntax, right: Syntax): boolean {
  const second = right.type === 'power' ? right.base : right;
  if (left.type !== 'name' || second.type !== 'name') return false;
  return [left, second].some(({ name }) => nameLatex(name).startsWith('\\textit'));
}

function startsWithSign(node: Syntax): boolean {
  return node.type === 'sum' && node.terms.length === 1;
}

function factor(node: Syntax): string {
  return node.type === 'sum' ? brackets(typeset(node)) : typeset(node);
}

function brackets(text: string): string {
  return `\\left(${text}\\right)`;
}
