import type { Syntax } from './syntax';

const number = (value: number): Syntax => ({ type: 'number', value });

function isNumber(node: Syntax, value: number): boolean {
  return node.type === 'number' && node.value === value;
}

/** A tidy formula without its leading minus, and whether it had one. */
function unsigned(node: Syntax): [size: Syntax, isNegative: boolean] {
  return node.type === 'sum' && node.terms.length === 1 ? [node.terms[0], true] : [node, false];
}

function signed(size: Syntax, isNegative: boolean): Syntax {
  return isNegative && !isNumber(size, 0) ? { type: 'sum', terms: [size], negated: [true] } : size;
}

/** The same function as one would write it by hand: with no factor or power of one, no term of zero, and no two signs in a row. */
export function tidy(node: Syntax): Syntax {
  switch (node.type) {
    case 'number':
    case 'name':
      return node;
    case 'sum':
      return tidySum(node.terms.map(tidy), node.negated);
    case 'product':
      return tidyProduct(node.factors.map(tidy), node.inverted);
    case 'power': {
      const [base, exponent] = [tidy(node.base), tidy(node.exponent)];
      if (isNumber(exponent, 0)) return number(1);
      return isNumber(exponent, 1) ? base : { type: 'power', base, exponent };
    }
    case 'call':
      return { ...node, args: node.args.map(tidy) };
  }
}

function tidySum(terms: Syntax[], negated: boolean[]): Syntax {
  const kept = terms.flatMap((term, k): [Syntax, boolean][] => {
    const [size, isNegative] = unsigned(term);
    if (isNumber(size, 0)) return [];
    const isTakenAway = isNegative !== negated[k];
    return size.type === 'sum' && !isTakenAway
      ? size.terms.map((inner, j) => [inner, size.negated[j]])
      : [[size, isTakenAway]];
  });
  if (kept.length === 0) return number(0);
  if (kept.length === 1) return signed(...kept[0]);
  return { type: 'sum', terms: kept.map(([term]) => term), negated: kept.map(([, isTakenAway]) => isTakenAway) };
}

function tidyProduct(factors: Syntax[], inverted: boolean[]): Syntax {
  const parts = factors.map(unsigned);
  const isNegative = parts.filter(([, hasMinus]) => hasMinus).length % 2 === 1;
  const kept = parts.flatMap(([size], k) => (isNumber(size, 1) ? [] : [{ size, isBelow: inverted[k] }]));
  const zeros = kept.filter(({ size }) => isNumber(size, 0));
  // A division by zero is a fault that the reader should see.
  if (zeros.length > 0 && zeros.every(({ isBelow }) => !isBelow)) return number(0);
  const first = kept.findIndex(({ isBelow }) => !isBelow);
  kept.unshift(...(first < 0 ? [{ size: number(1), isBelow: false }] : kept.splice(first, 1)));
  const size: Syntax =
    kept.length === 1
      ? kept[0].size
      : { type: 'product', factors: kept.map((part) => part.size), inverted: kept.map(({ isBelow }) => isBelow) };
  return signed(size, isNegative);
}
