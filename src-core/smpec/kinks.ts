import { isKinkInVariables, nodesOf, type Expr } from '../formula/graph';
import { randomKinksIn } from '../formula/round-kinks';
import { forEachPoint, type Sample } from '../sampling/sample';
import { functionsOf, mapExpressions, type Program } from './program';

/** Kinks inside a mean become pairs, one for each point: so many for a whole search, and so many for its last steps. */
export const MOST_LIFTED = { search: 80, finish: 1000 };

export function canWriteOut(program: Program, sample: Sample, most = MOST_LIFTED.search): boolean {
  return randomKinksIn(functionsOf(program)).length * sample.size <= most;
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
      const definition = graph.subtract(node, node.args[0]);
      variables.push({ name: `kink ${pairs.length}`, lower: 0, upper: Infinity, start: 0, definition });
      return graph.add(node.args[0], excess);
    }),
  );
  return { ...lifted, variables, pairs: [...lifted.pairs, ...pairs] };
}
