import { Dependence } from '../../formula/dependence';
import type { Expr, Graph } from '../../formula/graph';
import { withHiddenStarts } from '../../smpec/long-sums';
import type { Program } from '../../smpec/program';
import type { Interval } from '../../support/interval';
import { lazily, memoised } from '../../support/memo';
import { rangesIn } from '../check/own-problem';

/** max(a, b, …) stands as a variable that is at least each of them. */
export interface Epigraph {
  variable: Expr;
  pieces: Expr[];
}

/**
 * Restates the kinks that a player wants low, as a cost or against a limit, by their epigraphs. A piecewise linear problem
 * then has linear conditions. Each formula comes with the sign that makes less of it better, or 0 to leave it as it is.
 */
export function withEpigraphs(
  graph: Graph,
  formulas: { expr: Expr; sign: number }[],
  context: {
    isOwn: (variable: number) => boolean;
    rangeOf: (node: Expr) => Interval;
    newVariable: (kink: Expr) => Expr;
    /** Whether a new variable can differ by state, and so stand for a kink within a mean. */
    isByState?: boolean;
  },
): { exprs: Expr[]; epigraphs: Epigraph[] } {
  const roots = formulas.map(({ expr }) => expr);
  const dependence = lazily(() => new Dependence(roots, context.isOwn));
  const isKinked = (node: Expr): boolean => hasKink(node) && dependence().degree(node) === 2;
  const epigraphs: Epigraph[] = [];

  const piecesOf = (node: Expr): Expr[] =>
    node.op === 'max' && dependence().degree(node) > 0 ? node.args.flatMap(piecesOf) : [restated(node, 1)];
  const restate = (node: Expr, sign: number): Expr => {
    const { op, args, weights } = node;
    if (op === 'sum')
      return graph.rebuild(
        node,
        args.map((arg, k) => restated(arg, sign * Math.sign(weights[k]))),
      );
    if (op === 'mean' && context.isByState) return graph.mean(restated(args[0], sign));
    if (op === 'product' && args.some((arg) => dependence().degree(arg) === 0)) {
      const [factor, rest] = isKinked(args[0]) ? [args[1], args[0]] : args;
      const { low, high } = context.rangeOf(factor);
      return graph.multiply(factor, restated(rest, low >= 0 ? sign : high <= 0 ? -sign : 0));
    }
    if (op !== 'max' || sign < 0) return node;
    const epigraph = { pieces: [...new Set(piecesOf(node))], variable: context.newVariable(node) };
    epigraphs.push(epigraph);
    return epigraph.variable;
  };
  const [lowered, raised] = [1, -1].map((sign) => memoised((node: Expr) => restate(node, sign)));
  const restated = (node: Expr, sign: number): Expr =>
    sign === 0 || !isKinked(node) ? node : sign > 0 ? lowered(node) : raised(node);
  return { exprs: formulas.map(({ expr, sign }) => restated(expr, sign)), epigraphs };
}

/** The same for a whole program. A convex problem then stays convex, which it would not with pairs. */
export function inEpigraphForm(program: Program): Program {
  const { graph } = program;
  const variables = [...program.variables];
  const { exprs, epigraphs } = withEpigraphs(
    graph,
    [program.objective, ...program.constraints.map(({ expr }) => expr)].map((expr, r) => ({
      expr,
      sign: r === 0 ? program.sense : program.constraints[r - 1].isEquality ? 0 : 1,
    })),
    {
      isOwn: () => true,
      rangeOf: rangesIn(program),
      newVariable: (definition) =>
        graph.variable(variables.push({ name: 'kink', lower: -Infinity, upper: Infinity, start: 0, definition }) - 1),
    },
  );
  const floors = epigraphs.flatMap(({ variable, pieces }) =>
    pieces.map((piece) => ({ expr: graph.subtract(piece, variable), isEquality: false })),
  );
  const constraints = program.constraints.map((own, r) => ({ ...own, expr: exprs[r + 1] }));
  return {
    ...program,
    variables: withHiddenStarts(variables),
    objective: exprs[0],
    constraints: [...constraints, ...floors],
  };
}

const kinked = new WeakMap<Expr, boolean>();

/** Whether sums, products and means lead down to a kink. */
function hasKink(node: Expr): boolean {
  const { op, args, hasVariables } = node;
  if (!hasVariables || (op !== 'sum' && op !== 'product' && op !== 'mean')) return hasVariables && op === 'max';
  let found = kinked.get(node);
  if (found === undefined) kinked.set(node, (found = args.some(hasKink)));
  return found;
}
