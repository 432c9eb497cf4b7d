import { ascending, grid, sumOf } from './numerics';

const TOKEN = /\d*\.?\d+(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|\S/giu;
/** Grid steps on which a change of branch is looked for. */
const KINK_STEPS = 128;

/** For each operation, its value and its derivative, from the operands a and b, their derivatives, and the value v. */
const RULES = {
  '+': (a, b, da, db) => [`${a} + ${b}`, `${da} + ${db}`],
  '-': (a, b, da, db) => [`${a} - ${b}`, `${da} - ${db}`],
  '*': (a, b, da, db) => [`${a} * ${b}`, `${times(da, b)} + ${times(db, a)}`],
  '/': (a, b, da, db, v) => [`${a} / ${b}`, `(${da} - ${times(db, v)}) / ${b}`],
  '^': (a, b, da, db, v) => [
    `${a} ** ${b}`,
    `${times(da, `${b} * ${a} ** (${b} - 1)`)} + ${times(db, `${v} * Math.log(${a})`)}`,
  ],
  min: (a, b, da, db) => [`Math.min(${a}, ${b})`, `${a} < ${b} ? ${da} : ${db}`, `${a} < ${b}`],
  max: (a, b, da, db) => [`Math.max(${a}, ${b})`, `${a} > ${b} ? ${da} : ${db}`, `${a} > ${b}`],
  abs: (a, _, da) => [`Math.abs(${a})`, `${a} < 0 ? -${da} : ${da}`, `${a} < 0`],
  exp: (a, _, da, __, v) => [`Math.exp(${a})`, times(da, v)],
  log: (a, _, da) => [`Math.log(${a})`, times(da, `1 / ${a}`)],
  sqrt: (a, _, da, __, v) => [`Math.sqrt(${a})`, times(da, `0.5 / ${v}`)],
  sin: (a, _, da) => [`Math.sin(${a})`, times(da, `Math.cos(${a})`)],
  cos: (a, _, da) => [`Math.cos(${a})`, times(da, `-Math.sin(${a})`)],
};

/** On a flat side the derivative is zero, even if the outer function's is infinite there. */
const times = (derivative, factor) => `(${derivative} === 0 ? 0 : ${derivative} * (${factor}))`;

/** Reads a formula by recursive descent, calling `leaf` and `apply` from the inside out. */
function read(text, leaf, apply) {
  const tokens = text.match(TOKEN);
  const take = (...wanted) => (wanted.includes(tokens[0]) ? tokens.shift() : undefined);
  const chain = (operand, operators) => () => {
    let left = operand();
    for (let operator; (operator = take(...operators));) left = apply(operator, left, operand());
    return left;
  };
  const signed = () => {
    const sign = take('-', '+');
    if (sign) return apply(sign, leaf('0'), signed());
    const base = atom();
    return take('^', '**') ? apply('^', base, signed()) : base;
  };
  const expression = chain(chain(signed, ['*', '/']), ['+', '-']);
  const bracketed = () => {
    const items = [expression()];
    while (take(',')) items.push(expression());
    take(')');
    return items;
  };
  const atom = () => {
    if (take('(')) return bracketed()[0];
    const word = tokens.shift();
    if (!take('(')) return leaf(word);
    const [name, items] = [word === 'ln' ? 'log' : word, bracketed()];
    return items.length === 1 ? apply(name, items[0], items[0]) : items.reduce((a, b) => apply(name, a, b));
  };
  return expression();
}

/**
 * Turns a formula into a maker of curves, one for each set of named values. A curve has a `value`, an exact `slope`,
 * and a `branch` that changes at each kink.
 */
export function compile(text, variable = '') {
  const names = [];
  const [values, slopes, switches] = [[], [], []];
  const leaf = (word) => {
    if (word === variable) return { v: 'x', d: '1' };
    if (!Number.isNaN(Number(word))) return { v: String(Number(word)), d: '0' };
    if (!names.includes(word)) names.push(word);
    return { v: `n${names.indexOf(word)}`, d: '0' };
  };
  const apply = (operation, a, b) => {
    const [v, d] = [`v${values.length}`, `d${values.length}`];
    const [value, slope, side] = RULES[operation](a.v, b.v, a.d, b.d, v);
    values.push(`const ${v} = ${value};`);
    if (a.d === '0' && b.d === '0') return { v, d: '0' };
    slopes.push(`const ${d} = ${slope};`);
    if (side) switches.push(`(${side} ? 'a' : 'b')`);
    return { v, d };
  };
  const result = read(String(text), leaf, apply);
  const make = new Function(
    ...names.map((_, k) => `n${k}`),
    `return {
      isSmooth: ${switches.length === 0},
      value(x) { ${values.join('')} return ${result.v}; },
      slope(x) { ${values.join('')} ${slopes.join('')} return ${result.d}; },
      branch(x) { ${values.join('')} return ${switches.join(' + ') || "''"}; },
    };`,
  );
  // States that agree on the names used share one curve, so that a mean over them reads it once.
  const curves = new Map();
  return (named) => {
    const inputs = names.map((name) => named[name] ?? { pi: Math.PI }[name]);
    const key = inputs.join();
    if (!curves.has(key)) curves.set(key, make(...inputs));
    return curves.get(key);
  };
}

export const evaluate = (entry, named) => (typeof entry === 'number' ? entry : compile(entry)(named).value(0));

export function kinksOf(curve, end) {
  const between = (a, b) => {
    if (curve.branch(a) === curve.branch(b)) return [];
    const middle = (a + b) / 2;
    return middle > a && middle < b ? [...between(a, middle), ...between(middle, b)] : [b];
  };
  if (curve.isSmooth || end === 0) return [];
  const points = grid(end, KINK_STEPS);
  return points.slice(1).flatMap((point, k) => between(points[k], point));
}

/** The expectation of a curve over some states, given that one of them occurs. */
export function meanCurve(states, curveOf) {
  const total = sumOf(states, (state) => state.probability);
  const weights = new Map();
  for (const state of states)
    weights.set(curveOf(state), (weights.get(curveOf(state)) ?? 0) + state.probability / total);
  const [curves, shares] = [[...weights.keys()], [...weights.values()]];
  const kinks = (end) => ascending(curves.flatMap((curve) => kinksOf(curve, end)));
  if (curves.length === 1) return { value: curves[0].value, slope: curves[0].slope, kinks };
  return {
    value: (x) => sumOf(curves, (curve, k) => shares[k] * curve.value(x)),
    slope: (x) => sumOf(curves, (curve, k) => shares[k] * curve.slope(x)),
    kinks,
  };
}
