import { Evaluator } from '../../formula/evaluate';
import type { Expr } from '../../formula/graph';
import { withSmoothedKinks } from '../../formula/round-kinks';
import type { Sample } from '../../sampling/sample';
import { separatorFor, type Program, type Variable } from '../../smpec/program';
import { lazily, weaklyMemoised } from '../../support/memo';
import type { Game, Player } from '../model';
import { OwnGradients, type Seed } from './own-gradient';

/**
 * The followers' first-order conditions and the `equilibrium` pairs, in expectation. The variables are the game's, and
 * then a weight for each kink of each follower. All but the leaders' have a pair.
 */
export interface Conditions extends Pick<Program, 'graph' | 'uncertainty' | 'variables' | 'pairs'> {
  /** From a point in the game's variables, one in all of these. */
  complete: (x: ArrayLike<number>, sample: Sample) => Float64Array;
}

/** For a game that has been through `inEveryState`. */
export const conditionsOf = weaklyMemoised((game: Game): Conditions => {
  const { graph, uncertainty } = game;
  const separator = separatorFor(game);
  const followers = game.players.filter(({ role }) => role === 'follower');
  const lagrangians = followers.map((player) => lagrangianOf(game, player));
  const gradients = new OwnGradients(
    graph,
    separator,
    new Map(followers.flatMap((player, k) => player.variables.map((variable) => [variable, k] as const))),
    lagrangians.flat().map(({ expr }) => expr),
  );
  const variables: Variable[] = [...game.variables];
  const pairs: Program['pairs'] = [];
  const kinks: Program['pairs'] = [];

  followers.forEach((player, k) => {
    // The slope of max(a, b) is θ·∇a + (1 − θ)·∇b, with θ in [0, 1] complementary to b − a. On the kink any θ will do.
    const weightAt = ({ args: [a, b], random }: Expr): Expr => {
      if (random) return graph.apply('step', graph.subtract(a, b));
      const variable = variables.length;
      kinks.push({ variable, expr: graph.subtract(b, a) });
      variables.push({ name: `kink ${kinks.length} (${player.name})`, lower: 0, upper: 1, start: 0 });
      return graph.variable(variable);
    };
    const gradient = gradients.of(k, lagrangians[k], weightAt);
    for (const variable of player.variables) pairs.push({ variable, expr: gradient.get(variable) ?? graph.zero });
    for (const { shadowPrice, expr } of player.constraints)
      if (shadowPrice !== undefined)
        pairs.push({ variable: shadowPrice, expr: graph.scale(withSmoothedKinks(game, expr), player.sense) });
  });
  for (const { variable, expr } of game.equilibrium) pairs.push({ variable, expr: separator.expectation(expr) });

  const gaps = lazily(() => new Evaluator(kinks.map(({ expr }) => expr)));
  const complete = (given: ArrayLike<number>, sample: Sample): Float64Array => {
    const x = Float64Array.from(variables, (_, j) => (j < game.variables.length ? given[j] : 0));
    const weights = gaps().on(sample)(x);
    x.set(
      weights.map((gap) => (gap < 0 ? 1 : gap > 0 ? 0 : 0.5)),
      game.variables.length,
    );
    return x;
  };
  return { graph, uncertainty, variables, pairs: [...pairs, ...kinks], complete };
});

/** The terms of objective − Σ π·constraint, signed so that it is minimised. */
function lagrangianOf(game: Game, { sense, objective, constraints }: Player): Seed[] {
  const { graph } = game;
  const priced = constraints.flatMap(({ expr, shadowPrice }) =>
    shadowPrice === undefined
      ? []
      : { expr: withSmoothedKinks(game, expr), factor: graph.variable(shadowPrice), weight: -sense },
  );
  return [{ expr: withSmoothedKinks(game, objective), factor: graph.one, weight: sense }, ...priced];
}
