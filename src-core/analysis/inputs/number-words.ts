import { tokensIn, type Token } from '../../scenario/names';
import { listed } from '../../support/suggest';

const ENDS_TERM = new Set(['+', '-', ',', '<=', '>=', '=']);
const ENDS_OPERAND = new Set(['number', 'name', ')']);

/** What each number in a formula does, in the order of the numbers: "constant part", "weight of carbon". */
export function numberRoles(formula: string): string[] {
  const tokens = tokensIn(formula);
  return tokens.flatMap(({ kind }, at) => (kind === 'number' ? [roleOf(tokens, at)] : []));
}

/** The same, with those that read alike told apart. */
export function numberWords(formula: string): string[] {
  const words = numberRoles(formula);
  const seen = new Map<string, number>();
  return words.map((text) => {
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return words.indexOf(text) === words.lastIndexOf(text) ? text : `${text} (no. ${seen.get(text) ?? 1})`;
  });
}

export function weightOf(name: string): string {
  return `weight of ${name}`;
}

function roleOf(tokens: Token[], at: number): string {
  const kindAt = (k: number): string => (k >= 0 && k < tokens.length ? tokens[k].kind : '');
  const isSign = (k: number): boolean => ['+', '-'].includes(kindAt(k)) && !ENDS_OPERAND.has(kindAt(k - 1));
  /** The first token outside the bracket, or outside the term, in one direction. */
  const edge = (from: number, step: 1 | -1, isTerm: boolean): number => {
    let [k, depth] = [from + step, 0];
    for (; kindAt(k) !== ''; k += step) {
      depth += step * (Number(kindAt(k) === '(') - Number(kindAt(k) === ')'));
      if (depth < 0 || (isTerm && depth === 0 && ENDS_TERM.has(kindAt(k)) && !isSign(k))) break;
    }
    return k;
  };
  const namesBetween = (from: number, to: number): string => {
    const inside = tokens.slice(from + 1, to).filter(({ kind }, k) => kind === 'name' && kindAt(from + k + 2) !== '(');
    return listed([...new Set(inside.map(({ text }) => text))], 3);
  };

  const [open, close] = [edge(at, -1, false), edge(at, 1, false)];
  const before = isSign(at - 1) ? at - 2 : at - 1;
  const caret = kindAt(before) === '^' ? before : kindAt(open - 1) === '^' ? open - 1 : undefined;
  if (caret !== undefined) {
    const base = namesBetween(kindAt(caret - 1) === ')' ? edge(caret - 1, -1, false) : caret - 2, caret);
    return base ? `exponent of ${base}` : 'exponent';
  }
  if (kindAt(at + 1) === '^')
    return kindAt(at + 2) === 'name' ? `number raised to ${tokens[at + 2].text}` : 'base of a power';

  const [from, to] = [edge(at, -1, true), edge(at, 1, true)];
  const names = namesBetween(from, to);
  if (kindAt(before) === '/') return names ? `divisor of ${names}` : 'divisor';
  if (names && kindAt(at + 1) === '/' && !namesBetween(from, at) && kindAt(at + 2) !== 'number') return 'numerator';
  if (names && kindAt(at + 2) === '(' && kindAt(at + 3) === 'number' && tokens[at + 3].text === '1') return 'level';
  if (names) return weightOf(names);
  if (open < 0) return 'constant part';
  const call = kindAt(open - 1) === 'name' ? tokens[open - 1].text : undefined;
  const beside = namesBetween(open, close);
  const isWholeArgument = ['(', ','].includes(kindAt(from)) && [')', ','].includes(kindAt(to));
  if (isWholeArgument && (call === 'min' || call === 'max'))
    return `${call === 'min' ? 'ceiling' : 'floor'}${beside && ` on ${beside}`}`;
  return beside ? `constant beside ${beside}` : call ? `number in ${call}` : 'constant part';
}
