import type { Name, Relation, Syntax } from '../../formula/syntax';
import type { Span } from '../../support/errors';
import { weaklyMemoised } from '../../support/memo';

/** As in `after shocks`. */
export const ALL_SHOCKS = 'shocks';

export type Comparator = Relation | '!=' | '<' | '>';

/** What the rules add to arithmetic. Each span covers the whole form, in offsets of `Rules.text`. */
export type Form = Span &
  (
    | { type: 'text'; value: string }
    /** `q[f, t]`, or a table's row as in `nodes[p.node]`. */
    | { type: 'member'; name: Name; keys: Term[] }
    /** The column's span includes its quotes, if it has any. */
    | { type: 'cell'; row: Term; column: Name }
    | { type: 'over'; name: 'sum' | 'min' | 'max'; body: Term; indexes: Indexes }
    | { type: 'if'; condition: Term; then: Term; otherwise: Term }
    | { type: 'previous' | 'next' | 'E' | 'not'; of: Term }
    | { type: 'cvar'; of: Term; tail: Term }
    | { type: 'shadow'; name: Name; keys: Term[] }
    | { type: 'compare'; left: Term; sign: Comparator; right: Term }
    | { type: 'and' | 'or'; parts: Term[] }
  );

/** A formula, a key or a condition. Which of them may stand where is checked when the rules are expanded. */
export type Term = Syntax<Form>;
export type FormOf<Type extends Form['type']> = Form & { type: Type };

export type Source =
  | { type: 'rows'; table: Name }
  | { type: 'values'; table: Name; column: Name }
  | { type: 'range'; from: Term; to: Term };

/** `f in firms`. */
export interface Loop {
  index: Name;
  source: Source;
}

/** What stands in a declaration's brackets, or after `for`. Only a declaration has plain keys, as in `q[f, t in hours]`. */
export interface Indexes extends Span {
  items: (Loop | { key: Term })[];
  condition?: Term;
}

/** A declared name. Without brackets its indexes have no items. */
export interface Head {
  name: Name;
  indexes: Indexes;
}

/** Its span is that of its sign or word. */
export type Attribute = Span & ({ type: '>=' | '<=' | 'start'; value: Term } | { type: 'after'; seen: Term[] });

export type Body =
  | { type: 'let'; head: Head; formula: Term }
  | { type: 'player'; head: Head; role: 'leader' | 'follower' }
  | { type: 'choose'; head: Head; attributes: Attribute[] }
  | { type: 'objective'; sense: 'maximize' | 'minimize'; formula: Term }
  | { type: 'constraint'; head?: Head; left: Term; relation: Relation; right: Term }
  | { type: 'equilibrium'; head: Head; attributes: Attribute[]; formula: Term }
  /** One that could not be read: what its keyword began, and its name if it got that far. */
  | { type: 'faulty'; meant?: Exclude<Body['type'], 'faulty'>; name?: Name; message: string; at: Span };

/** Its span runs from its keyword to its last token. Lines count from 1. */
export type Statement = Body & Span & { line: number; lastLine: number; keyword: Span; label?: string };
export type StatementOf<Type extends Body['type']> = Extract<Statement, { type: Type }>;

export interface Rules {
  /** The lines, joined by "\n". */
  text: string;
  /** The offset at which each line begins. */
  lineStarts: number[];
  statements: Statement[];
}

/** Its type, or for a faulty one the type that its keyword began. */
export function meaning(statement: Statement): Statement['type'] | undefined {
  return statement.type === 'faulty' ? statement.meant : statement.type;
}

export function loopsOf({ items }: Indexes): Loop[] {
  return items.filter((item) => 'index' in item);
}

/** The keys, the ends of ranges and the condition. */
export function termsOf({ items, condition }: Indexes): Term[] {
  const terms = items.flatMap((item) =>
    'key' in item ? [item.key] : item.source.type === 'range' ? [item.source.from, item.source.to] : [],
  );
  return condition ? [...terms, condition] : terms;
}

/** The terms directly inside a term. */
export function partsOf(term: Term): readonly Term[] {
  switch (term.type) {
    case 'number':
    case 'name':
    case 'text':
      return [];
    case 'sum':
      return term.terms;
    case 'product':
      return term.factors;
    case 'power':
      return [term.base, term.exponent];
    case 'call':
      return term.args;
    case 'member':
    case 'shadow':
      return term.keys;
    case 'cell':
      return [term.row];
    case 'over':
      return [term.body, ...termsOf(term.indexes)];
    case 'if':
      return [term.condition, term.then, term.otherwise];
    case 'cvar':
      return [term.of, term.tail];
    case 'compare':
      return [term.left, term.right];
    case 'and':
    case 'or':
      return term.parts;
    default:
      return [term.of];
  }
}

/** The bare names in a term, other than the indexes of its own sums. */
export const freeNames = weaklyMemoised((term: Term): ReadonlySet<string> => {
  if (term.type === 'name') return new Set([term.name]);
  const names = new Set(partsOf(term).flatMap((part) => [...freeNames(part)]));
  if (term.type !== 'over') return names;
  // The end of a range may name an outer index that the same sum then takes over.
  const inRanges = termsOf({ ...term.indexes, condition: undefined }).map(freeNames);
  for (const { index } of loopsOf(term.indexes))
    if (!inRanges.some((used) => used.has(index.name))) names.delete(index.name);
  return names;
});

/** From a term's first name to its last. Plain numbers have no place of their own. */
export function spanOf(term: Term): Span | undefined {
  if ('start' in term) return term;
  const spans = partsOf(term).flatMap((part) => spanOf(part) ?? []);
  return spans.length === 0 ? undefined : { start: spans[0].start, end: spans[spans.length - 1].end };
}
