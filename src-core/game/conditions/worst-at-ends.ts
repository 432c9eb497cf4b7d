import { nodesOf, type Expr } from '../../formula/graph';
import type { Interval } from '../../support/interval';

/** How a formula varies with one shock, whatever values the variables and the other shocks have. */
interface Shape {
  isMonotone: boolean;
  isConvex: boolean;
  isConcave: boolean;
}

const UNKNOWN: Shape = { isMonotone: false, isConvex: false, isConcave: false };

/** Whether the way a formula is built shows it to be largest at one end of a shock's range: it is monotone or convex in it. */
export function isLargestAtAnEnd(root: Expr, shock: number, rangeOf: (node: Expr) => Interval): boolean {
  const shapes = new Map<Expr, Shape>();
  const shapeOf = (node: Expr): Shape => shapes.get(node) ?? { isMonotone: true, isConvex: true, isConcave: true };
  const signed = ({ isMonotone, isConvex, isConcave }: Shape, { low, high }: Interval): Shape => ({
    isMonotone,
    isConvex: (isConvex || high <= 0) && (isConcave || low >= 0),
    isConcave: (isConcave || high <= 0) && (isConvex || low >= 0),
  });

  function combined({ op, args, weights }: Expr): Shape {
    const varying = args.filter((arg) => shapes.has(arg));
    const inner = shapeOf(varying[0]);
    const isAffine = inner.isConvex && inner.isConcave;
    const isMonotone = varying.length === 1 && inner.isMonotone;
    if (op === 'sum') {
      const terms = args.map((arg, k) => signed(shapeOf(arg), { low: weights[k], high: weights[k] }));
      const [isConvex, isConcave] = [terms.every((term) => term.isConvex), terms.every((term) => term.isConcave)];
      return { isMonotone: isMonotone || (isConvex && isConcave), isConvex, isConcave };
    }
    if (op === 'max') return { isMonotone, isConvex: varying.every((arg) => shapeOf(arg).isConvex), isConcave: false };
    if (op === 'exp') return { isMonotone, isConvex: inner.isConvex, isConcave: false };
    if (op === 'log') return { isMonotone, isConvex: false, isConcave: inner.isConcave };
    if (varying.length > 1) return UNKNOWN;
    const other = args[0] === varying[0] ? args[1] : args[0];
    if (op === 'product') return signed(inner, rangeOf(other));
    if (op !== 'power') return UNKNOWN;
    if (other === args[0]) return { isMonotone, isConvex: isAffine, isConcave: false };
    const { low, high } = rangeOf(other);
    const isWhole = other.op === 'constant' && Number.isInteger(low);
    // Any other power is defined only for a base that is not negative.
    if (isWhole && !(rangeOf(args[0]).low >= 0))
      return {
        isMonotone: isMonotone && low % 2 === 1,
        isConvex: isAffine && low > 0 && low % 2 === 0,
        isConcave: false,
      };
    return {
      isMonotone,
      isConvex: isAffine && (low >= 1 || high <= 0),
      isConcave: inner.isConcave && low >= 0 && high <= 1,
    };
  }

  for (const node of nodesOf([root], ({ random }) => random)) {
    if (node.op === 'shock' && node.value === shock) shapes.set(node, shapeOf(node));
    else if (node.random && node.args.some((arg) => shapes.has(arg))) shapes.set(node, combined(node));
  }
  return shapeOf(root).isMonotone || shapeOf(root).isConvex;
}
