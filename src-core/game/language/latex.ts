import { escaped, latex, nameLatex, RELATIONS, withSubscripts, type Style } from '../../formula/latex';
import { argumentSeparator } from '../../formula/readable';
import type { Name, Syntax } from '../../formula/syntax';
import { tidy } from '../../formula/tidy';
import {
  ALL_SHOCKS,
  loopsOf,
  type Attribute,
  type Form,
  type Head,
  type Indexes,
  type Loop,
  type Statement,
  type Term,
} from './syntax';

const SIGNS = { ...RELATIONS, '!=': '\\ne', '<': '<', '>': '>' };
/** In characters, roughly. A line cannot break within a fraction, a case or a group, so wider ones are set in line. */
const WIDEST = { unbroken: 30, group: 16 };
/** A space at which a line may break. */
const GAP = '\\quad\\allowbreak ';

const words = (text: string): string => `\\text{${escaped(text)}}`;
const widthOf = (tex: string): number => tex.replace(/\\char\d+/g, '.').replace(/\\[a-zA-Z]+|[\\{}_^ ]/g, '').length;

/** Of fixed sizes, since a line cannot break between brackets that stretch. */
function bracketed(tex: string, open = '(', close = ')'): string {
  if (tex.includes('\\begin{cases}')) return `\\Biggl${open}${tex}\\Biggr${close}`;
  const size = /\\sum|\\frac/.test(tex) ? '\\Big' : /[([]/.test(tex) ? '\\big' : undefined;
  const whole = size ? `${size}l${open}${tex}${size}r${close}` : `${open}${tex}${close}`;
  return widthOf(tex) <= WIDEST.group ? `{${whole}}` : whole;
}

/** Typesets statements from their syntax trees. Cells are upright, and other names in italics. */
export class Typesetter {
  private readonly forms = new Map<Name, string>();
  private readonly style: Style = {
    name: (node) => this.forms.get(node) ?? nameLatex(node.name),
    brackets: bracketed,
    power: (base, exponent) => `${base}^{${exponent}}`,
    fraction(above, below) {
      const isNarrow = Math.max(widthOf(above), widthOf(below)) <= WIDEST.unbroken;
      if (isNarrow) return `\\frac{${above}}{${below}}`;
      const side = (tex: string): string =>
        /^[\w.]+$|^\\text(it)?\{[^{}]*\}(_\{\w\})?$/.test(tex) ? tex : bracketed(tex);
      // The outer brackets keep a factor that follows from joining the divisor.
      return bracketed(`${side(above)}\\big/\\allowbreak ${side(below)}`, '[', ']');
    },
  };

  /** A column that shares one of these `names` gets a bar, as a given value does in a textbook. */
  constructor(private readonly names: ReadonlySet<string>) {}

  /** Without its keyword. Of a player it gives only the indexes. */
  statement(statement: Exclude<Statement, { type: 'faulty' }>): string {
    return this.parts(statement).filter(Boolean).join(GAP).replaceAll('\\,', '\\,\\allowbreak ');
  }

  private parts(statement: Exclude<Statement, { type: 'faulty' }>): string[] {
    if (statement.type === 'objective') return [this.term(statement.formula)];
    const { head } = statement;
    const range = head ? this.range(head.indexes) : '';
    switch (statement.type) {
      case 'player': {
        const { indexes } = statement.head;
        return [
          loopsOf(indexes).length < indexes.items.length ? this.keys(indexes).join(argumentSeparator()) : '',
          range,
        ];
      }
      case 'let':
        return [`${this.head(statement.head)} = ${this.term(statement.formula)}`, range];
      case 'choose':
        return [this.bounded(statement.head, statement.attributes), range, ...this.others(statement.attributes)];
      case 'constraint': {
        const tag = head ? `{(${withSubscripts(words(head.name.name), this.keys(head.indexes))})}` : '';
        return [`${this.term(statement.left)} ${SIGNS[statement.relation]} ${this.term(statement.right)}`, range, tag];
      }
      case 'equilibrium': {
        const { attributes } = statement;
        const [hasLower, hasUpper] = ['>=', '<='].map((sign) => attributes.some(({ type }) => type === sign));
        const sign = hasLower && hasUpper ? '' : ` ${hasLower ? '\\ge' : hasUpper ? '\\le' : '='} {0}`;
        const pair = `${this.bounded(statement.head, attributes, true)} \\;\\perp\\; ${this.term(statement.formula)}${sign}`;
        return [pair, range, ...this.others(attributes)];
      }
    }
  }

  private keys({ items }: Indexes): string[] {
    return items.map((item) => this.key('key' in item ? item.key : item.index));
  }

  private head({ name, indexes }: Head): string {
    return nameLatex(name.name, this.keys(indexes));
  }

  private bounded(head: Head, attributes: Attribute[], isPaired = false): string {
    const [lower, upper] = ['>=', '<='].map((sign) =>
      attributes
        .flatMap((one) => (one.type === sign && 'value' in one ? this.term(one.value) : []))
        .join(argumentSeparator()),
    );
    const name = this.head(head);
    if (lower && !upper && !isPaired) return `${name} \\ge ${lower}`;
    return [lower, name, upper].filter(Boolean).join(' \\le ');
  }

  private others(attributes: Attribute[]): string[] {
    return attributes.flatMap((one) => {
      if (one.type === 'after') {
        const seen = one.seen.map((term) =>
          term.type === 'name' && term.name === ALL_SHOCKS ? '\\text{the shocks}' : this.term(term),
        );
        return `\\text{after }${seen.join('\\text{ and }')}`;
      }
      return one.type === 'start' ? `\\text{starting at }${this.term(one.value)}` : [];
    });
  }

  private range(indexes: Indexes): string {
    const loops = loopsOf(indexes).map((loop) => `{${this.loop(loop)}}`);
    const each = loops.length > 0 ? `\\text{for }${loops.join(',\\;\\allowbreak ')}` : '';
    return indexes.condition ? `${each}\\;\\allowbreak\\text{if }${this.term(indexes.condition)}` : each;
  }

  private loop({ index, source }: Loop): string {
    const name = nameLatex(index.name);
    if (source.type === 'range')
      return `${name} = ${[this.term(source.from), '\\dots', this.term(source.to)].join(argumentSeparator())}`;
    return `${name} \\in ${words(source.table.name + (source.type === 'values' ? `.${source.column.name}` : ''))}`;
  }

  private key(term: Term): string {
    return term.type === 'text' ? words(term.value) : this.term(term);
  }

  private term(term: Term): string {
    return latex(this.arithmetic(term, false), this.style);
  }

  /** The term with a name in the place of each of the rules' own forms. A sum `isFollowed` by a factor or a power. */
  private arithmetic(term: Term, isFollowed: boolean): Syntax {
    switch (term.type) {
      case 'number':
      case 'name':
        return term;
      case 'sum':
        return {
          ...term,
          terms: term.terms.map((part) => this.arithmetic(part, isFollowed && isOnlyTerm(part, term.terms))),
        };
      case 'product': {
        const { factors, inverted } = term;
        const isLast = (k: number): boolean => inverted.lastIndexOf(inverted[k]) === k;
        return { ...term, factors: factors.map((part, k) => this.arithmetic(part, isFollowed || !isLast(k))) };
      }
      case 'power':
        return { ...term, base: this.arithmetic(term.base, true), exponent: this.arithmetic(term.exponent, false) };
      case 'call':
        return { ...term, args: term.args.map((part) => this.arithmetic(part, false)) };
      default: {
        const name: Name = { type: 'name', name: '', start: term.start, end: term.end };
        const tex = this.form(term);
        this.forms.set(name, isFollowed && (term.type === 'over' || tex.startsWith('\\begin')) ? bracketed(tex) : tex);
        return name;
      }
    }
  }

  private form(form: Form): string {
    const keys = 'keys' in form ? form.keys.map((key) => this.key(key)) : [];
    switch (form.type) {
      case 'text':
        return words(`“${form.value}”`);
      case 'member':
        return nameLatex(form.name.name, keys);
      case 'cell': {
        const { row, column } = form;
        const name = this.names.has(column.name) ? `\\text{$\\overline{${words(column.name)}}$}` : words(column.name);
        return withSubscripts(
          name,
          (row.type === 'member' ? row.keys : [row]).map((key) => this.key(key)),
        );
      }
      case 'over':
        return this.over(form);
      case 'if':
        return this.cases(form);
      case 'E':
        return `\\mathbb{E}${bracketed(this.term(form.of), '[', ']')}`;
      case 'cvar':
        return `\\operatorname{CVaR}_{${this.term(form.tail)}}${bracketed(this.term(form.of), '[', ']')}`;
      case 'shadow':
        return `\\text{shadow}${bracketed(withSubscripts(words(form.name.name), keys))}`;
      case 'previous':
      case 'next':
        return `\\text{${form.type}}${bracketed(this.term(form.of))}`;
      case 'not':
        return `\\text{not }${bracketed(this.term(form.of))}`;
      case 'compare':
        return `${this.term(form.left)} ${SIGNS[form.sign]} ${this.term(form.right)}`;
      case 'and':
      case 'or':
        return form.parts
          .map((part) => (part.type === 'and' || part.type === 'or' ? bracketed(this.term(part)) : this.term(part)))
          .join(`\\text{ ${form.type} }\\allowbreak `);
    }
  }

  private over({ name, body, indexes }: Form & { type: 'over' }): string {
    const { condition } = indexes;
    const tests = condition?.type === 'and' ? condition.parts : condition ? [condition] : [];
    const loops = loopsOf(indexes);
    const [{ index, source }] = loops;
    const limits =
      name === 'sum' && loops.length === 1 && !condition && source.type === 'range'
        ? `_{${nameLatex(index.name)} = ${this.term(source.from)}}^{${this.term(source.to)}}`
        : `_{\\substack{${[...loops.map((loop) => this.loop(loop)), ...tests.map((test) => this.term(test))].map((line) => `{\\vphantom{(}${line}}`).join('\\\\')}}}`;
    const summand = tidy(this.arithmetic(body, false));
    const tex = latex(summand, this.style);
    if (name !== 'sum') return `\\${name}${limits}${bracketed(tex, '\\lbrace ', '\\rbrace ')}`;
    return `\\sum${limits}${summand.type === 'sum' ? bracketed(tex) : ` ${tex}`}`;
  }

  private cases(form: Form & { type: 'if' }): string {
    const rows: [value: string, condition: string][] = [];
    let rest: Term = form;
    for (; rest.type === 'if'; rest = rest.otherwise)
      rows.push([this.term(rest.then), `\\text{if }${this.term(rest.condition)}`]);
    rows.push([this.term(rest), '\\text{otherwise}']);
    const [values, conditions] = [0, 1].map((k) => Math.max(...rows.map((row) => widthOf(row[k]))));
    // KaTeX builds a taller brace with a style attribute, which the window's content security policy forbids.
    const isLow = rows.length === 2 && !/\\sum|\\begin|\\frac.*\\frac|\\min_|\\max_/.test(rows.join());
    if (isLow && values + conditions <= WIDEST.unbroken)
      return `\\begin{cases}${rows.map(([value, condition]) => `{${value}} & ${condition}`).join('\\\\')}\\end{cases}`;
    return bracketed(
      rows.map((row) => row.join('\\;\\allowbreak ')).join(';\\;\\allowbreak '),
      '\\lbrace ',
      '\\rbrace ',
    );
  }
}

/** Tidying drops the zeros beside it, and the brackets with them. */
function isOnlyTerm(term: Term, terms: Term[]): boolean {
  return terms.every((other) => other === term || (other.type === 'number' && other.value === 0));
}
