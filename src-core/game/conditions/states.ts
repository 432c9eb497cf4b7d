import { nodesOf, type Expr, type Graph } from '../../formula/graph';
import { gaussSample } from '../../sampling/quadrature';
import { forEachPoint } from '../../sampling/sample';
import { heldShocks, selectShocks, type Uncertainty } from '../../sampling/shocks';
import { stateCount } from '../../sampling/strata';
import { separatorFor } from '../../smpec/program';
import { hasRecourse, type Game, type GameVariable } from '../model';

/** Values of some shocks, by their indexes. */
export type State = ReadonlyMap<number, number>;

/** The shocks that a formula names outside any mean, in rising order. */
export function openShocksIn(roots: readonly Expr[]): number[] {
  return nodesOf(roots, ({ random }) => random)
    .filter(({ op }) => op === 'shock')
    .map(({ value }) => value)
    .sort((a, b) => a - b);
}

/** The shocks that are seen by the variables which the formulas name outside any mean. */
export function seenBy(roots: readonly Expr[], variableAt: (index: number) => Pick<GameVariable, 'sees'>): number[] {
  const variables = nodesOf(roots, ({ random }) => random).filter(({ op }) => op === 'variable');
  return [...new Set(variables.flatMap(({ value }) => variableAt(value).sees ?? []))];
}

/** All the shocks on which the formulas' values depend, in rising order. */
export function informationIn(
  roots: readonly Expr[],
  { variables }: { variables: readonly Pick<GameVariable, 'sees'>[] },
): number[] {
  return [...new Set([...openShocksIn(roots), ...seenBy(roots, (j) => variables[j])])].sort((a, b) => a - b);
}

/** Splitting a mean lets a sample be averaged once. With recourse nothing can be, and one whole mean ties the states least. */
export function expectationIn(game: Game): (expr: Expr) => Expr {
  if (hasRecourse(game)) return (expr) => game.graph.mean(expr);
  const separator = separatorFor(game);
  return (expr) => separator.expectation(expr);
}

/** The formula in one state. A mean within it stays what it is. */
export function inState(graph: Graph, expr: Expr, state: State): Expr {
  const valueOf = (node: Expr): Expr | undefined => {
    const value = node.op === 'shock' ? state.get(node.value) : undefined;
    return value === undefined ? undefined : graph.constant(value);
  };
  return graph.substitute([expr], valueOf, ({ random }) => random)[0];
}

/** Every possible combination of some discrete shocks, taken as independent, unless there are more than `most`. */
export function discreteStatesOf(
  { distributions, tables }: Uncertainty,
  named: number[],
  most: number,
): { state: State; probability: number }[] | undefined {
  const shocks = selectShocks({ distributions, tables, correlations: [] }, named);
  if (stateCount(shocks, shocks.used) > most) return undefined;
  const states: { state: State; probability: number }[] = [];
  const held = heldShocks(shocks);
  forEachPoint(gaussSample(shocks, 0), (point, probability) => {
    if (probability > 0) states.push({ state: new Map(held.map((shock) => [shock, point[shock]])), probability });
  });
  return states;
}
