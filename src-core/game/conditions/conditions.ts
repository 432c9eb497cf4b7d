import { isKinkInVariables, nodesOf, type Expr } from '../../formula/graph';
import { withSmoothedKinks } from '../../formula/round-kinks';
import type { Sample } from '../../sampling/sample';
import type { Complementarity } from '../../smpec/complementarity/system';
import { separatorFor, type Program } from '../../smpec/program';
import { weaklyMemoised } from '../../support/memo';
import { rangesIn } from '../check/own-problem';
import { formulasOf, hasRecourse, type Constraint, type Game, type GameVariable, type Player } from '../model';
import { Layout } from '../../sampling/layout';
import { completion, type Pressure, type Reading } from './complete';
import { withEpigraphs } from './epigraphs';
import { OwnGradients } from './own-gradient';
import { withoutRiskWeights } from './risk-weights';
import { informationIn } from './states';
import { CERTAINTY } from './written-out';

/**
 * The followers' first-order conditions and the `equilibrium` pairs. The variables are the game's, and then those that
 * state the followers' kinks. All but the leaders' and the held ones have a pair. Without recourse the formulas are
 * expectations. With it they are one state's, and each counts in expectation given what its variable sees.
 */
export interface Conditions extends Complementarity {
  variables: GameVariable[];
  /** From a point in the game's variables, a start in all of these. */
  complete: (x: ArrayLike<number>, sample: Sample) => Float64Array;
  /** Of all these variables. Without recourse it has one state, however large the sample is. */
  layoutOn: (sample: Sample) => Layout;
  /** The same game in all these variables, with the followers' kinks as constraints. */
  inEpigraphForm: Game;
}

/** Its Lagrangian, to be minimised, is sense·(objective − Σ π·expr). */
interface Follower extends Player {
  constraints: Row[];
  /** Among the variables and constraints: each epigraph's height, and the rows that hold it above its pieces. */
  kinks: { height: number; floors: Row[] }[];
}

type Row = Constraint & { shadowPrice: number };

/** Adds a variable that sees all that a `kink` depends on, with the formula that starts it, and gives its index. */
type AddVariable = (variable: Omit<GameVariable, 'start'>, kink: Expr, start: Expr) => number;

const RELATION_SIGNS = { '<=': 1, '>=': -1, '=': 0 };

/** For a game that has been through `inEveryState`. */
export const conditionsOf = weaklyMemoised((game: Game): Conditions => {
  const { graph, uncertainty } = game;
  const isStaged = hasRecourse(game);
  const separator = separatorFor(game);
  const variables = [...game.variables];
  const starts: Reading[] = [];
  const add: AddVariable = (variable, kink, start) => {
    const sees = kink.random ? informationIn([kink], { variables }) : undefined;
    graph.markRecourse(variables.length, sees !== undefined);
    starts.push({ variable: variables.length, expr: start });
    return variables.push({ ...variable, start: 0, ...(sees && { sees }) }) - 1;
  };

  const lifted = followersOf(game, add);
  const followers = [...lifted.values()];
  const gradients = new OwnGradients(
    graph,
    // One state's adjoint goes all the way down, so that only the rules' own means tie the states together.
    (node, total) => (!isStaged ? separator.expectation(total) : node.op === 'mean' ? graph.mean(total) : total),
    new Map(followers.flatMap((follower, k) => follower.variables.map((variable) => [variable, k] as const))),
    followers.flatMap(({ objective, constraints }) => [objective, ...constraints.map(({ expr }) => expr)]),
  );
  const pairs: Program['pairs'] = [];
  const pressures: Pressure[] = [];
  followers.forEach(({ name, line, sense, objective, constraints: rows, kinks, variables: own }, k) => {
    // The slope of max(a, b) is θ·∇a + (1 − θ)·∇b, with θ in [0, 1] complementary to b − a. On the kink any θ will do.
    const weightAt = (kink: Expr): Expr => {
      const [a, b] = kink.args;
      const side = graph.apply('step', graph.subtract(a, b));
      if (kink.random && !isStaged) return side;
      const share = {
        name: `side ${starts.length + 1} (${name})`,
        role: 'equilibrium',
        line,
        lower: 0,
        upper: 1,
      } as const;
      const variable = add(share, kink, side);
      pairs.push({ variable, expr: graph.subtract(b, a) });
      return graph.variable(variable);
    };
    const priced = rows.map(({ expr, shadowPrice }) => ({ expr, factor: graph.variable(shadowPrice), weight: -sense }));
    const gradient = gradients.of(k, [{ expr: objective, factor: graph.one, weight: sense }, ...priced], weightAt);
    for (const variable of own) pairs.push({ variable, expr: gradient.get(variable) ?? graph.zero });
    for (const { shadowPrice, expr } of rows) pairs.push({ variable: shadowPrice, expr: graph.scale(expr, sense) });
    for (const { height, floors } of kinks)
      pressures.push({
        price: { variable: height, expr: graph.scale(gradient.get(height) ?? graph.zero, sense) },
        floors: floors.map(({ shadowPrice, expr }) => ({ variable: shadowPrice, expr })),
      });
  });
  for (const { variable, expr } of game.equilibrium)
    pairs.push({ variable, expr: isStaged ? expr : separator.expectation(expr) });

  const layouts = weaklyMemoised((sample: Sample) => new Layout(variables, sample));
  const layoutOn = (sample: Sample): Layout => layouts(isStaged ? sample : CERTAINTY);
  return {
    graph,
    uncertainty,
    variables,
    pairs,
    rescaled: withoutRiskWeights({ graph, uncertainty, variables, pairs }, followers),
    // The slope of a logarithm has a value where the logarithm has none.
    domain: gradients.logarithms.map((node) => graph.mean(node)),
    complete: completion(game.variables.length, starts, pressures, isStaged ? layoutOn : undefined),
    layoutOn,
    inEpigraphForm: { ...game, variables, players: game.players.map((player) => lifted.get(player) ?? player) },
  };
});

function followersOf(game: Game, add: AddVariable): Map<Player, Follower> {
  const { graph } = game;
  const isStaged = hasRecourse(game);
  const separator = separatorFor(game);
  const prepared = (expr: Expr): Expr => (isStaged ? expr : separator.expectation(withSmoothedKinks(game, expr)));
  const hasKinks = nodesOf(formulasOf({ ...game, equilibrium: [], figures: [] })).some(isKinkInVariables);
  const rangeOf = rangesIn(game);

  const lift = (player: Player): Follower => {
    const { name, line, sense, objective, constraints, variables } = player;
    const formulas = [
      { expr: prepared(objective), sign: sense },
      ...constraints.map(({ expr, relation }) => ({ expr: prepared(expr), sign: RELATION_SIGNS[relation] })),
    ];
    const own = new Set(variables);
    const free = { role: 'choice', line, lower: -Infinity, upper: Infinity } as const;
    let count = 0;
    const { exprs, epigraphs } = hasKinks
      ? withEpigraphs(graph, formulas, {
          isOwn: (j) => own.has(j),
          rangeOf,
          newVariable: (kink) => graph.variable(add({ ...free, name: `kink ${++count} (${name})` }, kink, kink)),
          isByState: isStaged,
        })
      : { exprs: formulas.map(({ expr }) => expr), epigraphs: [] };
    const price = { ...free, role: 'shadow-price', [sense > 0 ? 'lower' : 'upper']: 0 } as const;
    const kinks = epigraphs.map(({ variable, pieces }, e) => ({
      height: variable.value,
      floors: pieces.map((piece, k): Row => ({
        line,
        expr: graph.subtract(variable, piece),
        relation: '>=',
        shadowPrice: add({ ...price, name: `piece ${k + 1} of kink ${e + 1} (${name})` }, variable, graph.zero),
      })),
    }));
    const rows = constraints.flatMap(({ shadowPrice, ...row }, k) =>
      shadowPrice === undefined ? [] : { ...row, expr: exprs[k + 1], shadowPrice },
    );
    return {
      ...player,
      objective: exprs[0],
      variables: [...variables, ...kinks.map(({ height }) => height)],
      constraints: [...rows, ...kinks.flatMap(({ floors }) => floors)],
      kinks,
    };
  };
  return new Map(game.players.filter(({ role }) => role === 'follower').map((player) => [player, lift(player)]));
}
