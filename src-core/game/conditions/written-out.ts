import { Graph, nodesOf, type Expr } from '../../formula/graph';
import { storedSample } from '../../sampling/sample';
import { indices } from '../../support/numbers';
import { formulasOf, LONGEST_OPENED_SUM, type Constraint, type Game } from '../model';
import type { Layout, Partition } from '../../sampling/layout';
import { informationIn } from './states';

/** The sample on which a game without shocks is solved. */
export const CERTAINTY = storedSample([], Float64Array.of(1));

/**
 * The extensive form: a game without shocks, with a variable for each information set. Its variables lie as in the layout,
 * so the first `variables.length` entries of a point mean the same in both games.
 */
export interface WrittenOut extends Game {
  /** Of each stated constraint. The shadow prices of a leader's copies add up to that of the constraint. */
  copies: ReadonlyMap<Constraint, Constraint[]>;
}

/** For a game that has been through `inEveryState`. The layout may have further variables after the game's. */
export function writtenOut(game: Game, layout: Layout): WrittenOut {
  const graph = new Graph(LONGEST_OPENED_SUM);
  const meansOf = conditionalMeans(graph, formulasOf(game), layout);
  const mean = (expr: Expr): Expr => meansOf(expr, layout.partitionBy([]))[0];
  const placesOf = (j: number): number[] =>
    indices(layout.partitions[j].probabilities.length).map((set) => layout.starts[j] + set);

  const copies = new Map<Constraint, Constraint[]>();
  const copiesOf = (constraint: Constraint): Constraint[] => {
    const { expr, shadowPrice } = constraint;
    const partition =
      shadowPrice === undefined ? layout.partitionBy(informationIn([expr], game)) : layout.partitions[shadowPrice];
    // With a follower's copy weighted by its probability, the shadow price is for each unit of that.
    const found = meansOf(expr, partition).map((copy, set) =>
      shadowPrice === undefined
        ? { ...constraint, expr: copy }
        : {
            ...constraint,
            expr: graph.scale(copy, partition.probabilities[set]),
            shadowPrice: layout.starts[shadowPrice] + set,
          },
    );
    copies.set(constraint, found);
    return found;
  };
  return {
    graph,
    uncertainty: { distributions: [], correlations: [] },
    variables: game.variables.flatMap(({ sees, ...variable }, j) =>
      sees ? placesOf(j).map((_, set) => ({ ...variable, name: `${variable.name} in state ${set + 1}` })) : variable,
    ),
    players: game.players.map(({ name, role, line, sense, objective, variables, constraints }) => ({
      name,
      role,
      line,
      sense,
      objective: mean(objective),
      variables: variables.flatMap(placesOf),
      constraints: constraints.flatMap(copiesOf),
    })),
    equilibrium: game.equilibrium.flatMap(({ variable, expr, line }) =>
      meansOf(expr, layout.partitions[variable]).map((copy, set) => ({
        variable: layout.starts[variable] + set,
        expr: copy,
        line,
      })),
    ),
    figures: game.figures.map((figure) => ({ ...figure, expr: mean(figure.expr) })),
    copies,
  };
}

/** Copies formulas into another graph state by state, and gives the mean of any of them over each set of a partition. */
export function conditionalMeans(
  graph: Graph,
  roots: readonly Expr[],
  layout: Layout,
): (expr: Expr, partition: Partition) => Expr[] {
  const { probabilities, shocks, partitions, starts } = layout;
  const states = indices(probabilities.length);
  const columns = new Map<Expr, Expr[]>();
  const copyOf = (node: Expr, state: number): Expr => columns.get(node)?.[node.random ? state : 0] ?? graph.zero;

  const meansOf = (expr: Expr, { setOf, probabilities: totals }: Partition): Expr[] => {
    const sets = Array.from(totals, () => new Map<Expr, number>());
    for (const state of states) {
      const [set, copy] = [sets[setOf[state]], copyOf(expr, state)];
      set.set(copy, (set.get(copy) ?? 0) + probabilities[state] / totals[setOf[state]]);
    }
    return sets.map((set) => (set.size === 1 ? [...set.keys()][0] : graph.linear([...set.keys()], [...set.values()])));
  };
  const inState = (node: Expr, state: number): Expr => {
    const { op, value, args } = node;
    if (op === 'constant') return graph.constant(value);
    if (op === 'shock') return graph.constant(shocks[value][state]);
    if (op === 'variable') return graph.variable(starts[value] + partitions[value].setOf[state]);
    if (op === 'mean') return meansOf(args[0], layout.partitionBy([]))[0];
    return graph.rebuild(
      node,
      args.map((arg) => copyOf(arg, state)),
    );
  };
  for (const node of nodesOf(roots))
    columns.set(node, node.random ? states.map((state) => inState(node, state)) : [inState(node, 0)]);
  return meansOf;
}
