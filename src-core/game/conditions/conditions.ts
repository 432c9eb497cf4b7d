import { minIndex } from 'd3-array';
import { Evaluator } from '../../formula/evaluate';
import { isKinkInVariables, nodesOf, type Expr } from '../../formula/graph';
import { withSmoothedKinks } from '../../formula/round-kinks';
import type { Sample } from '../../sampling/sample';
import type { Complementarity } from '../../smpec/complementarity/system';
import { separatorFor, type Program, type Variable } from '../../smpec/program';
import { lazily, weaklyMemoised } from '../../support/memo';
import { rangesIn } from '../check/own-problem';
import { formulasOf, type Game, type Player } from '../model';
import { withEpigraphs } from './epigraphs';
import { OwnGradients } from './own-gradient';

/**
 * The followers' first-order conditions and the `equilibrium` pairs, in expectation. The variables are the game's, and
 * then those that state the followers' kinks. All but the leaders' have a pair.
 */
export interface Conditions extends Complementarity {
  /** From a point in the game's variables, a start in all of these. */
  complete: (x: ArrayLike<number>, sample: Sample) => Float64Array;
}

/** A follower's problem in expectation. Its Lagrangian, to be minimised, is sense·(objective − Σ π·expr). */
interface FollowerProblem extends Pick<Player, 'name' | 'sense' | 'objective' | 'variables'> {
  rows: Row[];
  /** Among the variables and rows: each epigraph's height, and the rows that hold it above its pieces. */
  kinks: { height: number; floors: Row[] }[];
}

interface Row {
  expr: Expr;
  shadowPrice: number;
}

/** Adds a variable, with the formula that starts it, and gives its index. */
type AddVariable = (variable: Omit<Variable, 'start'>, start: Expr) => number;

const RELATION_SIGNS = { '<=': 1, '>=': -1, '=': 0 };

/** For a game that has been through `inEveryState`. */
export const conditionsOf = weaklyMemoised((game: Game): Conditions => {
  const { graph, uncertainty } = game;
  const separator = separatorFor(game);
  const variables: Variable[] = [...game.variables];
  const starts: Expr[] = [];
  const add: AddVariable = (variable, start) => {
    starts.push(start);
    return variables.push({ ...variable, start: 0 }) - 1;
  };

  const followers = followerProblems(game, add);
  const gradients = new OwnGradients(
    graph,
    separator,
    new Map(followers.flatMap((follower, k) => follower.variables.map((variable) => [variable, k] as const))),
    followers.flatMap(({ objective, rows }) => [objective, ...rows.map(({ expr }) => expr)]),
  );
  const pairs: Program['pairs'] = [];
  const pressures: { expr: Expr; floors: Row[] }[] = [];
  followers.forEach(({ name, sense, objective, rows, kinks, variables: own }, k) => {
    // The slope of max(a, b) is θ·∇a + (1 − θ)·∇b, with θ in [0, 1] complementary to b − a. On the kink any θ will do.
    const weightAt = ({ args: [a, b], random }: Expr): Expr => {
      const side = graph.apply('step', graph.subtract(a, b));
      if (random) return side;
      const variable = add({ name: `side ${starts.length + 1} (${name})`, lower: 0, upper: 1 }, side);
      pairs.push({ variable, expr: graph.subtract(b, a) });
      return graph.variable(variable);
    };
    const priced = rows.map(({ expr, shadowPrice }) => ({ expr, factor: graph.variable(shadowPrice), weight: -sense }));
    const gradient = gradients.of(k, [{ expr: objective, factor: graph.one, weight: sense }, ...priced], weightAt);
    for (const variable of own) pairs.push({ variable, expr: gradient.get(variable) ?? graph.zero });
    for (const { shadowPrice, expr } of rows) pairs.push({ variable: shadowPrice, expr: graph.scale(expr, sense) });
    for (const { height, floors } of kinks)
      pressures.push({ expr: graph.scale(gradient.get(height) ?? graph.zero, sense), floors });
  });
  for (const { variable, expr } of game.equilibrium) pairs.push({ variable, expr: separator.expectation(expr) });

  const startsOn = lazily(() => new Evaluator(starts));
  const pressuresOn = lazily(
    () => new Evaluator(pressures.flatMap(({ expr, floors }) => [expr, ...floors.map((floor) => floor.expr)])),
  );
  const complete = (given: ArrayLike<number>, sample: Sample): Float64Array => {
    const x = Float64Array.from(variables, (_, j) => (j < game.variables.length ? given[j] : 0));
    x.set(startsOn().on(sample)(x), game.variables.length);
    // The highest piece bears all of a kink's cost. Without that price on it, Newton's method would leave an equilibrium.
    const values = pressuresOn().on(sample)(x);
    let at = 0;
    for (const { floors } of pressures) {
      const [price, ...gaps] = values.subarray(at, (at += 1 + floors.length));
      x[floors[Math.max(0, minIndex(gaps))].shadowPrice] = price || 0;
    }
    return x;
  };
  // The slope of a logarithm has a value where the logarithm has none.
  const domain = gradients.logarithms.map((node) => graph.mean(node));
  return { graph, uncertainty, variables, pairs, domain, complete };
});

function followerProblems(game: Game, add: AddVariable): FollowerProblem[] {
  const { graph } = game;
  const separator = separatorFor(game);
  const inExpectation = (expr: Expr): Expr => separator.expectation(withSmoothedKinks(game, expr));
  const hasKinks = nodesOf(formulasOf({ ...game, equilibrium: [], figures: [] })).some(isKinkInVariables);
  const rangeOf = rangesIn(game);

  return game.players.flatMap(({ name, role, sense, objective, constraints, variables }) => {
    if (role === 'leader') return [];
    const formulas = [
      { expr: inExpectation(objective), sign: sense },
      ...constraints.map(({ expr, relation }) => ({ expr: inExpectation(expr), sign: RELATION_SIGNS[relation] })),
    ];
    const own = new Set(variables);
    let count = 0;
    const { exprs, epigraphs } = hasKinks
      ? withEpigraphs(graph, formulas, {
          isOwn: (j) => own.has(j),
          rangeOf,
          newVariable: (kink) =>
            graph.variable(add({ name: `kink ${++count} (${name})`, lower: -Infinity, upper: Infinity }, kink)),
        })
      : { exprs: formulas.map(({ expr }) => expr), epigraphs: [] };
    const [lower, upper] = sense > 0 ? [0, Infinity] : [-Infinity, 0];
    const kinks = epigraphs.map(({ variable, pieces }, e) => ({
      height: variable.value,
      floors: pieces.map((piece, k) => ({
        expr: graph.subtract(variable, piece),
        shadowPrice: add({ name: `piece ${k + 1} of kink ${e + 1} (${name})`, lower, upper }, graph.zero),
      })),
    }));
    const rows = constraints.flatMap(({ shadowPrice }, k) =>
      shadowPrice === undefined ? [] : { expr: exprs[k + 1], shadowPrice },
    );
    const [heights, floors] = [kinks.map(({ height }) => height), kinks.flatMap((kink) => kink.floors)];
    return {
      name,
      sense,
      objective: exprs[0],
      variables: [...variables, ...heights],
      rows: [...rows, ...floors],
      kinks,
    };
  });
}
