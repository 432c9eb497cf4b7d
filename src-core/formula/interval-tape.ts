import { ANYTHING, between, plus, scaled, times, type Interval } from '../support/interval';
import { nodesOf, UNARY, type Expr } from './graph';
import { NOTHING, raise, Tape } from './tape';

const UNDEFINED: Interval = { low: NaN, high: NaN };

/**
 * Encloses the values that expressions take over a range of their one variable, or over a box of several. An enclosure is NaN where
 * the expression may be undefined. Rounding is not directed, so bounds hold to a few units in the last place.
 */
export class IntervalTape extends Tape {
  private readonly ranges = Array.from(this.slots, (value): Interval => ({ low: value, high: value }));

  get size(): number {
    return this.steps.length;
  }

  enclose(
    box: Interval | Interval[],
    shocks: ArrayLike<number> = NOTHING,
    means: readonly Interval[] = [],
  ): Interval[] {
    const { ranges, starts, operands, weights, steps, targets, outputSlots } = this;
    let nextMean = 0;
    for (let i = 0; i < steps.length; i++) {
      const node = steps[i];
      const at = starts[i];
      let range: Interval;
      if (node.op === 'sum') {
        range = { low: node.value, high: node.value };
        for (let j = at; j < starts[i + 1]; j++) {
          const { low, high } = ranges[operands[j]];
          range.low += weights[j] * (weights[j] > 0 ? low : high);
          range.high += weights[j] * (weights[j] > 0 ? high : low);
        }
      } else if (node.op === 'variable') range = Array.isArray(box) ? box[node.value] : box;
      else if (node.op === 'shock') range = { low: shocks[node.value], high: shocks[node.value] };
      else if (node.op === 'mean') range = means[nextMean++];
      else range = operate(node, ranges[operands[at]], ranges[operands[starts[i + 1] - 1]]);
      ranges[targets[i]] = Array.isArray(box) ? withinDoubles(node, range, ranges[operands[at]]) : range;
    }
    const enclosures: Interval[] = [];
    for (let i = 0; i < outputSlots.length; i++) enclosures.push(ranges[outputSlots[i]]);
    return enclosures;
  }
}

/** The enclosure of any node, worked out when first asked for. `given` has those of the variables and shocks, and may have others. */
export function rangesFrom(given: (node: Expr) => Interval | undefined): (node: Expr) => Interval {
  const known = new Map<Expr, Interval>();
  const read = (node: Expr): Interval => known.get(node) ?? UNDEFINED;
  function combined(node: Expr): Interval {
    const { op, args, weights, value } = node;
    if (op === 'constant' || op === 'sum')
      return args.reduce((total, arg, k) => plus(total, scaled(read(arg), weights[k])), between(value, value));
    return op === 'mean' ? read(args[0]) : operate(node, read(args[0]), read(args[args.length - 1]));
  }
  return (root) => {
    if (!known.has(root))
      for (const node of nodesOf([root], (inner) => !known.has(inner)))
        if (!known.has(node)) known.set(node, given(node) ?? combined(node));
    return read(root);
  };
}

/** A box may reach far out, where an end that has overflowed or underflowed would claim too much. */
function withinDoubles({ op }: Expr, range: Interval, argument: Interval): Interval {
  const { low, high } = range;
  if (low === Infinity) return { low: Number.MAX_VALUE, high };
  if (high === -Infinity) return { low, high: -Number.MAX_VALUE };
  const hasUnderflowed = high === 0 && (op === 'exp' || (op === 'power' && argument.high > 0));
  return hasUnderflowed ? { low, high: Number.MIN_VALUE } : range;
}

function operate({ op, args }: Expr, a: Interval, b: Interval): Interval {
  switch (op) {
    case 'product':
      return args[0] === args[1] ? fixedPower(a, 2) : times(a, b);
    case 'gate':
      return b.low === 0 && b.high === 0 ? b : times(a, b);
    case 'power':
      return b.low === b.high ? fixedPower(a, b.low) : exponential(times(b, logarithm(a)));
    case 'max':
      return { low: Math.max(a.low, b.low), high: Math.max(a.high, b.high) };
    case 'exp':
      return exponential(a);
    case 'log':
      return logarithm(a);
    case 'step':
      return { low: UNARY.step(a.low), high: UNARY.step(a.high) };
    case 'sin':
      return cosine(scaled(a, 1, -Math.PI / 2));
    case 'cos':
      return cosine(a);
    default:
      return ANYTHING;
  }
}

function exponential({ low, high }: Interval): Interval {
  return { low: Math.exp(low), high: Math.exp(high) };
}

function logarithm({ low, high }: Interval): Interval {
  return low >= 0 ? { low: Math.log(low), high: Math.log(high) } : UNDEFINED;
}

function fixedPower({ low, high }: Interval, exponent: number): Interval {
  const ends = between(raise(low + 0, exponent), raise(high + 0, exponent));
  if (!(low < 0 && high >= 0) || Number.isNaN(ends.low)) return ends;
  if (exponent < 0) return UNDEFINED;
  return exponent % 2 === 0 ? { low: 0, high: ends.high } : ends;
}

function cosine({ low, high }: Interval): Interval {
  if (Number.isNaN(low + high)) return UNDEFINED;
  const passes = (angle: number): boolean => Math.ceil((low - angle) / (2 * Math.PI)) * 2 * Math.PI + angle <= high;
  if (high - low >= 2 * Math.PI) return { low: -1, high: 1 };
  const ends = between(Math.cos(low), Math.cos(high));
  return { low: passes(Math.PI) ? -1 : ends.low, high: passes(0) ? 1 : ends.high };
}
