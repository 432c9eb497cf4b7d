import { nodesOf, type Expr } from './graph';

/** In the variables, for every value of the shocks. Both holds for what is affine. */
interface Shape {
  isConvex: boolean;
  isConcave: boolean;
}

const AFFINE: Shape = { isConvex: true, isConcave: true };
const UNKNOWN: Shape = { isConvex: false, isConcave: false };

/** Whether the way an expression is built shows it to be concave, as a minimum of straight lines is. Its expectation then is too. */
export function isBuiltConcave(root: Expr): boolean {
  const shapes = new Map<Expr, Shape>();
  const shapeOf = (node: Expr): Shape => shapes.get(node) ?? AFFINE;
  const isAffine = (node: Expr): boolean => shapeOf(node).isConvex && shapeOf(node).isConcave;
  function combined({ op, args, weights }: Expr): Shape {
    const [a, b] = args;
    if (op === 'variable') return AFFINE;
    if (op === 'sum')
      return {
        isConvex: args.every((arg, k) => shapeOf(arg)[weights[k] > 0 ? 'isConvex' : 'isConcave']),
        isConcave: args.every((arg, k) => shapeOf(arg)[weights[k] > 0 ? 'isConcave' : 'isConvex']),
      };
    if (op === 'max') return { isConvex: shapeOf(a).isConvex && shapeOf(b).isConvex, isConcave: false };
    if (op === 'product') return a.hasVariables !== b.hasVariables && isAffine(a) && isAffine(b) ? AFFINE : UNKNOWN;
    const isSquare = op === 'power' && b.op === 'constant' && b.value === 2 && isAffine(a);
    return isSquare ? { isConvex: true, isConcave: false } : UNKNOWN;
  }
  for (const node of nodesOf([root])) if (node.hasVariables) shapes.set(node, combined(node));
  return shapeOf(root).isConcave;
}
