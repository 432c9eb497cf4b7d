import { NAME } from '../formula/tokens';
import type { Span } from '../support/errors';

/* A formula in outcomes has names that no other formula could, such as `firms.North Sea.profit` and `q[A,3]`. */

const OPERATOR = String.raw`\-−–+*×·/^),<>=≤≥`;
const NAME_IN_FORMULA = new RegExp(
  [
    '"[^"]*"',
    // A number, so that the e of 1e3 is no name.
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`,
    String.raw`owners\.(?:(?!\.\w+\s*[${OPERATOR}]).)+?\.sales\.[^${OPERATOR}]*[^${OPERATOR}\s]`,
    String.raw`(?:firms|owners|markets|places|routes|tables)\..+?\.${NAME}(?:#\d+)?(?=\s*(?:$|[${OPERATOR}]))`,
    String.raw`${NAME}(?:\.${NAME}|\.\d+|\[[^\]]*\])*(?:#\d+)?`,
  ].join('|'),
  'gu',
);

/** The outcomes and inputs that a formula names, even a half-typed one. Any of them may stand in double quotes. */
export function idsIn(formula: string): (Span & { id: string })[] {
  return [...formula.matchAll(NAME_IN_FORMULA)].flatMap(({ 0: text, index: start, groups }) => {
    const end = start + text.length;
    const isCall = /^\w+$/.test(text) && /^\s*\(/.test(formula.slice(end, end + 20));
    return groups?.number || isCall ? [] : { id: text.startsWith('"') ? text.slice(1, -1) : text, start, end };
  });
}

/** As a formula must write it. */
export function idInFormula(id: string): string {
  return idsIn(id).at(0)?.id === id ? id : `"${id}"`;
}

/** `change` gives the text that takes an id's place, or nothing to leave it as it is written. */
export function withIdsReplaced(formula: string, change: (id: string) => string | undefined): string {
  return idsIn(formula).reduceRight((text, { id, start, end }) => {
    const changed = change(id);
    return changed === undefined ? text : text.slice(0, start) + changed + text.slice(end);
  }, formula);
}
