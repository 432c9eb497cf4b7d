import { nodesOf, type Expr } from '../formula/graph';
import { Tape } from '../formula/tape';
import { isLarge } from '../linear/size';
import { memoised } from '../support/memo';
import { clamp } from '../support/numbers';
import { functionsOf, mapExpressions, type Program } from './program';

/**
 * The square of a sum of n variables has n² second derivatives. So each long sum inside something curved gets a variable
 * of its own, and an equality that defines it, which is only one long row.
 */
export function liftLongSums(program: Program): Program {
  if (!nodesOf(functionsOf(program)).some((node) => isCurved(node) && node.args.some(isLongSum))) return program;
  const { graph } = program;
  const variables = [...program.variables];
  const starts = variables.map(({ start, lower, upper }) => clamp(start, lower, upper));
  const sums: Expr[] = [];

  const totalOf = memoised((sum: Expr): Expr => {
    const [value] = new Tape([sum]).run(starts);
    const start = Number.isFinite(value) ? value : 0;
    const total = graph.variable(variables.length);
    sums.push(sum);
    starts.push(start);
    variables.push({ name: `sum ${sums.length}`, lower: -Infinity, upper: Infinity, start });
    return total;
  });
  const shortened = (node: Expr): Expr => {
    if (!isLongSum(node)) return node;
    const part = (isWanted: boolean, constant: number): Expr =>
      graph.linear(
        node.args,
        node.weights.map((weight, k) => (isDecided(node.args[k]) === isWanted ? weight : 0)),
        constant,
      );
    return graph.add(totalOf(part(true, 0)), part(false, node.value));
  };

  const lifted = mapExpressions(program, (all) =>
    graph.rewrite(all, (node) => (isCurved(node) ? graph.rebuild(node, node.args.map(shortened)) : node)),
  );
  const definitions = sums.map((sum) => ({ expr: graph.subtract(totalOf(sum), sum), isEquality: true }));
  return { ...lifted, variables, constraints: [...lifted.constraints, ...definitions] };
}

function isCurved({ op, args }: Expr): boolean {
  return op === 'product' ? args.every((arg) => arg.hasVariables) : op !== 'sum' && op !== 'mean';
}

function isDecided({ hasVariables, random }: Expr): boolean {
  return hasVariables && !random;
}

function isLongSum({ op, args }: Expr): boolean {
  return op === 'sum' && isLarge(args.length) && isLarge(args.filter(isDecided).length);
}
