import { marked } from '../support/notation';
import { withoutLongNumbers } from '../support/numerals';
import { argumentSeparator } from './readable';
import type { Comparison, Name, Relation, Syntax } from './syntax';
import { tidy } from './tidy';

const GREEK = new Set(
  'alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega'.split(' '),
);
export const RELATIONS: Record<Relation, string> = { '<=': '\\le', '>=': '\\ge', '=': '=' };

/** What a larger language sets in its own way. */
export interface Style {
  name: (node: Name) => string;
  brackets: (tex: string) => string;
  power: (base: string, exponent: string) => string;
  fraction: (above: string, below: string) => string;
}

const PLAIN: Style = {
  name: ({ name }) => nameLatex(name),
  brackets: (tex) => `\\left(${tex}\\right)`,
  power: (base, exponent) => `{${base}}^{${exponent}}`,
  fraction: (above, below) => `\\frac{${above}}{${below}}`,
};

/** Typesets from the checked syntax tree, so nothing that a user wrote can act as a TeX command. */
export function latex(node: Syntax, style = PLAIN): string {
  return typeset(tidy(node), style);
}

function typeset(node: Syntax, style: Style): string {
  switch (node.type) {
    case 'number':
      // In braces a comma is not punctuation, and takes no space after it.
      return marked(String(withoutLongNumbers(node.value)))
        .replace(',', '{,}')
        .replace(/e\+?(-?\d+)$/, ' \\times 10^{$1}');
    case 'name':
      return style.name(node);
    case 'sum':
      return node.terms
        .map(
          (term, i) =>
            (node.negated[i] ? ' - ' : i > 0 ? ' + ' : '') +
            (node.negated[i] || startsWithSign(term) ? factor(term, style) : typeset(term, style)),
        )
        .join('');
    case 'product': {
      const side = (below: boolean): Syntax[] => node.factors.filter((_, i) => node.inverted[i] === below);
      return side(true).length > 0
        ? style.fraction(product(side(false), style), product(side(true), style))
        : product(node.factors, style);
    }
    case 'power': {
      const base = typeset(node.base, style);
      const isPlain = node.base.type === 'name' || /^[\d.{,}]+$/.test(base);
      return style.power(isPlain ? base : style.brackets(base), typeset(node.exponent, style));
    }
    case 'call': {
      const args = node.args.map((arg) => typeset(arg, style)).join(argumentSeparator());
      if (node.name === 'sqrt') return `\\sqrt{${args}}`;
      return node.name === 'abs' ? `\\left|${args}\\right|` : `\\${node.name}${style.brackets(args)}`;
    }
  }
}

export function comparisonLatex({ left, relation, right }: Comparison): string {
  return `${latex(left)} ${RELATIONS[relation]} ${latex(right)}`;
}

/** Any text, for TeX's text mode. All but letters and digits go by their codes. */
export function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{Nd} ]/gu, (character) => `{\\char${character.codePointAt(0) ?? 32}}`);
}

/** `keys` are typeset already, and join any subscript that the name has itself. */
export function nameLatex(name: string, keys: string[] = []): string {
  const [, stem = name, index = ''] = /^([^_\d]+)(?:_|(?=\d))(.+)$/.exec(name) ?? [];
  const word = (text: string): string => {
    if (GREEK.has(text)) return `{\\${text}}`;
    return /^([a-zα-ω]|\d+)$/i.test(text) ? text : `\\textit{${escaped(text)}}`;
  };
  return withSubscripts(word(stem), index ? [word(index), ...keys] : keys);
}

export function withSubscripts(tex: string, keys: string[]): string {
  return keys.length > 0 ? `${tex}_{${keys.join(argumentSeparator())}}` : tex;
}

function product(factors: Syntax[], style: Style): string {
  if (factors.length === 1) return typeset(factors[0], style);
  const texts = factors.map((item, i) => (i === 0 && startsWithSign(item) ? typeset : factor)(item, style));
  return texts
    .map((text, i) => {
      if (i === 0) return text;
      // Letters side by side read as a product, but words read as one name.
      const second = factors[i].type === 'power' ? factors[i].base : factors[i];
      const areNames = factors[i - 1].type === 'name' && second.type === 'name';
      const runTogether = areNames && [texts[i - 1], text].some((name) => /^\{?\\text/.test(name));
      return `${/^\{*\d|^\\frac/.test(text) || runTogether ? ' \\cdot ' : '\\,'}${text}`;
    })
    .join('');
}

function startsWithSign(node: Syntax): boolean {
  return node.type === 'sum' && node.terms.length === 1;
}

function factor(node: Syntax, style: Style): string {
  return node.type === 'sum' ? style.brackets(typeset(node, style)) : typeset(node, style);
}
