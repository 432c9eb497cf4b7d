import { Evaluator } from '../formula/evaluate';
import { isKinkInVariables, nodesOf, type Expr } from '../formula/graph';
import { forEachPoint, type Sample } from '../sampling/sample';
import { functionsOf, mapExpressions, type Program } from './program';

/** Kinks inside a mean become pairs, one for each point, while there are at most this many. */
const MOST_LIFTED = 80;

/** Kinks whose place depends on both the decisions and the shocks, as in E[max(x − w, 0)]. */
export function randomKinks(program: Program): Expr[] {
  return nodesOf(functionsOf(program)).filter((node) => isKinkInVariables(node) && node.random);
}

export function canWriteOut(program: Program, sample: Sample): boolean {
  return randomKinks(program).length * sample.size <= MOST_LIFTED;
}

/** Replaces each mean by its sum over the sample's points. */
export function writeOutMeans(program: Program, sample: Sample): Program {
  const { graph } = program;
  return mapExpressions(program, (all) =>
    graph.rewrite(all, (node) => {
      if (node.op !== 'mean') return node;
      const terms: Expr[] = [];
      const weights: number[] = [];
      forEachPoint(sample, (shocks, weight) => {
        terms.push(
          ...graph.rewrite(node.args, (inner) => (inner.op === 'shock' ? graph.constant(shocks[inner.value]) : inner)),
        );
        weights.push(weight);
      });
      return graph.linear(terms, weights);
    }),
  );
}

/**
 * Rounds off each random kink over `share` of its spread at x. A sample average of kinks has no
 * curvature for Newton's method, though the expectation that it stands for has.
 */
export function roundKinks(program: Program, sample: Sample, x: Float64Array, share: number): Program {
  const { graph } = program;
  const square = (expr: Expr): Expr => graph.multiply(expr, expr);
  return mapExpressions(program, (all) =>
    graph.rewrite(all, (node) => {
      if (!isKinkInVariables(node) || !node.random) return node;
      const [a, b] = node.args;
      const gap = graph.subtract(a, b);
      const [mean, meanSquare] = new Evaluator([graph.mean(gap), graph.mean(square(gap))]).on(sample)(x);
      const width = share * (Math.sqrt(Math.max(0, meanSquare - mean * mean)) || Math.abs(mean) || 1);
      const rounded = graph.power(graph.add(square(gap), graph.constant(width * width)), graph.constant(0.5));
      return graph.linear([a, b, rounded], [0.5, 0.5, 0.5]);
    }),
  );
}

/** States max(a, b) exactly as a + s with 0 ≤ s ⟂ s + a − b ≥ 0, so that an optimum may sit on the kink. */
export function liftKinks(program: Program): Program {
  if (!nodesOf(functionsOf(program)).some(isKinkInVariables)) return program;
  const { graph } = program;
  const variables = [...program.variables];
  const pairs: Program['pairs'] = [];
  const lifted = mapExpressions(program, (all) =>
    graph.rewrite(all, (node) => {
      if (!isKinkInVariables(node) || node.random) return node;
      const excess = graph.variable(variables.length);
      pairs.push({ variable: variables.length, expr: graph.linear([excess, ...node.args], [1, 1, -1]) });
      variables.push({ name: `kink ${pairs.length}`, lower: 0, upper: Infinity, start: 0 });
      return graph.add(node.args[0], excess);
    }),
  );
  return { ...lifted, variables, pairs: [...lifted.pairs, ...pairs] };
}
