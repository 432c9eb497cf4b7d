import { Evaluator } from '../formula/evaluate';
import { nodesOf, type Expr } from '../formula/graph';
import { Tape } from '../formula/tape';
import { isLarge } from '../linear/size';
import type { Sample } from '../sampling/sample';
import { clamp } from '../support/numbers';
import { functionsOf, mapExpressions, type Program, type Variable } from './program';

/** A long sum that stands in this many places is worth a variable even where nothing is curved. */
const MANY_USES = 3;
/** In a graph that shares its long sums, those of this share of that length already fill a sparse factor. */
const WHERE_SPARSE = 1 / 4;

/**
 * The square of a sum of n variables has n² second derivatives, and n functions that share it have n² slopes. So each such
 * sum gets a variable of its own, and an equality that defines it, which is only one long row.
 */
export function liftLongSums(program: Program): Program {
  const { graph } = program;
  const wanted = sumsToLift(program);
  if (wanted.size === 0) return program;
  const variables = [...program.variables];
  const totals = new Map<Expr, Expr>();
  const shortened = (node: Expr): Expr => {
    const part = (isWanted: boolean, constant: number): Expr =>
      graph.linear(
        node.args,
        node.weights.map((weight, k) => (isDecided(node.args[k]) === isWanted ? weight : 0)),
        constant,
      );
    const definition = part(true, 0);
    let total = totals.get(definition);
    if (!total) {
      totals.set(definition, (total = graph.variable(variables.length)));
      variables.push({ name: `sum ${totals.size}`, lower: -Infinity, upper: Infinity, start: 0, definition });
    }
    return graph.add(total, part(false, node.value));
  };

  const lifted = mapExpressions(program, (all) => {
    const done = new Map<Expr, Expr>();
    const lookUp = (node: Expr): Expr => done.get(node) ?? node;
    for (const node of nodesOf(all)) {
      const rebuilt = graph.rebuild(node, node.args.map(lookUp));
      done.set(node, wanted.has(node) && rebuilt.op === 'sum' ? shortened(rebuilt) : rebuilt);
    }
    return all.map(lookUp);
  });
  const definitions = [...totals].map(([sum, total]) => ({ expr: graph.subtract(total, sum), isEquality: true }));
  return { ...lifted, variables: withHiddenStarts(variables), constraints: [...lifted.constraints, ...definitions] };
}

/** The variables, with each hidden one started at the value that it stands for. Without a sample a mean has none. */
export function withHiddenStarts(variables: Variable[], sample?: Sample): Variable[] {
  const starts = variables.map(({ start, lower, upper }) => clamp(start, lower, upper));
  return variables.map((variable, j) => {
    const { definition } = variable;
    if (!definition) return variable;
    const [value] = sample ? new Evaluator([definition]).on(sample)(starts) : new Tape([definition]).run(starts);
    return { ...variable, start: (starts[j] = Number.isFinite(value) ? value : 0) };
  });
}

function sumsToLift(program: Program): Set<Expr> {
  const longest = program.graph.longestOpened * (isLarge(program.variables.length) ? WHERE_SPARSE : 1);
  const isLong = (terms: number): boolean => isLarge(terms) || terms > longest;
  const isLongSum = ({ op, args }: Expr): boolean =>
    op === 'sum' && isLong(args.length) && isLong(args.filter(isDecided).length);
  const roots = functionsOf(program);
  const nodes = nodesOf(roots);
  const wanted = new Set<Expr>();
  if (!nodes.some(isLongSum)) return wanted;

  // Being inside something curved counts as many uses.
  const uses = new Map<Expr, number>();
  const add = (node: Expr, count: number): unknown => uses.set(node, (uses.get(node) ?? 0) + count);
  for (const root of roots) add(root, 1);
  for (const node of nodes.reverse()) {
    const count = uses.get(node) ?? 0;
    if (count >= MANY_USES && isLongSum(node)) wanted.add(node);
    for (const arg of node.args) add(arg, isCurved(node) ? MANY_USES : wanted.has(node) ? 1 : count);
  }
  return wanted;
}

function isCurved({ op, args }: Expr): boolean {
  return op === 'product' ? args.every((arg) => arg.hasVariables) : op !== 'sum' && op !== 'mean';
}

function isDecided({ hasVariables, random }: Expr): boolean {
  return hasVariables && !random;
}
